"""Coordinates from a GeoDataFrame or a GeoSeries, whose CRS says what they measure."""

from typing import Any

import numpy as np
import pandas as pd

from smsc_mip.arguments import plain
from smsc_mip.errors import InputError, warn

WGS84 = "EPSG:4326"
#: A projection that stretches lengths by more than this share is not one made for measuring.
_MOST_DISTORTION = 0.1


def geometry_of(data: Any) -> Any:
    """The GeoSeries in the data, or None."""
    if isinstance(data, pd.Series):
        return data if hasattr(type(data), "crs") else None
    if isinstance(data, pd.DataFrame) and hasattr(type(data), "crs"):
        return getattr(data, "geometry", None)  # absent where no column is set as the geometry
    return None


def holds_points(geometry: Any) -> bool:
    """Is each geometry that is not missing a point?"""
    return bool((geometry.geom_type.dropna() == "Point").all())


def point_coordinates(geometry: Any, name: str, *, degrees: bool) -> pd.DataFrame:
    """Columns lat and lon if `degrees` are wanted, or else x and y."""
    if (wrong := np.asarray(geometry.isna() | geometry.is_empty)).any():
        raise InputError(
            f"{name} has no geometry in row {plain(geometry.index[wrong.argmax()])!r}; "
            "find its place, or leave the row out"
        )
    if (wrong := np.asarray(geometry.geom_type != "Point")).any():
        raise InputError(
            f"{name} has a {geometry.geom_type.iloc[wrong.argmax()]} in row "
            f"{plain(geometry.index[wrong.argmax()])!r}, not a point. Choose a point for each "
            "shape, as with frame.set_geometry(frame.representative_point())"
        )
    if not degrees:
        return pd.DataFrame({"x": geometry.x, "y": geometry.y})
    if geometry.crs is not None:
        geometry = geometry.to_crs(WGS84)
    return pd.DataFrame({"lat": geometry.y, "lon": geometry.x})


def metres_per_unit(crs: Any) -> float:
    """The length of one unit of a projected CRS."""
    return float(crs.axis_info[0].unit_conversion_factor)


def warn_of_distortion(geometry: Any, name: str) -> None:
    """Warn where a map projection, such as Web Mercator, is far from true to scale."""
    from pyproj import Proj

    projection = Proj(geometry.crs)
    centre = projection(geometry.x.median(), geometry.y.median(), inverse=True)
    factors = projection.get_factors(*centre)
    scale = max(factors.meridional_scale, factors.parallel_scale, key=lambda s: abs(s - 1))
    if np.isfinite(scale) and abs(scale - 1) > _MOST_DISTORTION:
        warn(
            f"the CRS of {name}, {geometry.crs.name}, shows lengths there at {scale:.2f} times "
            'their true size. Set metric="haversine" for metres on the ground, or '
            'metric="euclidean" to measure on the map'
        )
