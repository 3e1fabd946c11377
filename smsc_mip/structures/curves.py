"""Rising concave curves: the named ones, caps, and the user's own, which need no derivative."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from smsc_mip.arrays import Floats
from smsc_mip.errors import InputError, unknown_name

_SECANT = 1e-5  # relative width of a secant: its bend and its rounding then both err by about 1e-10
_ROUNDING = 5e-16  # of the difference of two heights, relative to the larger


@dataclass(frozen=True)
class Curve:
    """`slope` is the derivative at positive loads, where it is known."""

    function: Callable[[Floats], Any]
    slope: Callable[[Floats], Floats] | None = field(default=None, compare=False)
    #: The height at which a curve that is min(t, cap) turns flat.
    cap: float | None = None

    def height(self, loads: Floats) -> Floats:
        if self.slope:
            return np.asarray(self.function(loads))
        with np.errstate(all="ignore"):  # a curve such as 1 / (1 + 1 / t) is right at 0 as well
            heights = np.asarray(self.function(np.array(loads, dtype=float).ravel()))
        if heights.shape != (np.size(loads),) or heights.dtype.kind not in "biuf":
            raise InputError("the curve must take a NumPy array, and give a number for each entry")
        return heights.astype(float, copy=False).reshape(np.shape(loads))

    def tangents(self, loads: Floats, top: float) -> tuple[Floats, Floats, Floats, Floats]:
        """Lines above the curve from 0 to `top`, which all but touch it at the given loads.

        Gives their intercepts, their slopes, the part of each intercept that is a safety margin,
        and the loads from which the curve is no steeper than its line.
        """
        heights, positive = self.height(loads), np.where(loads > 0, loads, top)
        if self.slope:
            slopes = self.slope(positive)
            return np.maximum(0.0, heights - slopes * loads), slopes, 0 * loads, loads
        width = _SECANT * positive
        around = positive + np.multiply.outer(np.arange(-1, 3), width)
        near = self.height(np.minimum(around, top))
        before, slopes, after = np.diff(near, axis=0) / width
        noise = _ROUNDING * near[-1] / width
        bulge = width * np.maximum(0.0, np.minimum(before - slopes, slopes - after))
        slopes, margins = np.maximum(slopes, 0.0) + noise, bulge + 2 * noise * positive
        margins *= loads > 0
        return heights - slopes * loads + margins, slopes, margins, loads * (1 + _SECANT)


def cap_curve(cap: float) -> Curve:
    """min(t, cap)."""
    return Curve(_Capped(cap), _Capped(cap).slope, cap)


@dataclass(frozen=True)
class _Capped:
    cap: float

    def __call__(self, loads: Floats) -> Floats:
        return np.minimum(loads, self.cap)

    def slope(self, loads: Floats) -> Floats:
        return (loads < self.cap).astype(float)


# The named curves are plain functions, so that objectives made of them can be pickled.
def _sqrt_slope(loads: Floats) -> Floats:
    return 0.5 / np.sqrt(loads)


def _log1p_slope(loads: Floats) -> Floats:
    return 1 / (1 + loads)


def _exp(loads: Floats) -> Floats:
    return -np.expm1(-loads)


def _exp_slope(loads: Floats) -> Floats:
    return np.exp(-loads)


def _share(loads: Floats) -> Floats:
    return loads / (1 + loads)


def _share_slope(loads: Floats) -> Floats:
    return (1 / (1 + loads)) ** 2


CURVES = {
    "sqrt": Curve(np.sqrt, _sqrt_slope),
    "log1p": Curve(np.log1p, _log1p_slope),
    "exp": Curve(_exp, _exp_slope),
    "min": cap_curve(1.0),
    "share": Curve(_share, _share_slope),
}


def curve_for(given: object) -> Curve:
    """The curve that a name or a function stands for."""
    if callable(given):
        return Curve(given)
    if not isinstance(given, str) or given not in CURVES:
        raise unknown_name("concave function", given, CURVES)
    return CURVES[given]
