"""A concave, piecewise linear table just above a curve. Building it checks the curve."""

from typing import NamedTuple

import numpy as np

from smsc_mip.arrays import Floats
from smsc_mip.errors import InputError, NotSubmodularError
from smsc_mip.structures.curves import Curve
from smsc_mip.tolerances import VIOLATION

_FINEST = 44  # 2**(52 − 44) knots to each doubling of the load: an error of about 1e-6
_MOST_KNOTS = 2**14  # wide ranges get coarser knots, so that the table stays in the cache
_TINY = 1e-280  # clear of subnormal numbers, whose bits are spaced differently
_NOISE = 1e-14  # of a curve such as 1 − exp(−t) near 0, relative to its greatest height
_ROUNDING = 4e-16


class Envelope(NamedTuple):
    """From `knots[i]` to the next knot, the height is heights[i] + slopes[i]·(t − knots[i]).

    After 0, the knots are the floats whose last `shift` bits are zero, so a load's own bits give
    its piece: i = (bits >> shift) − offset, or 0 if that is negative.
    """

    knots: Floats
    heights: Floats
    slopes: Floats
    shift: int
    offset: int


def envelope(curve: Curve, least: float, top: float, nothing_below: bool) -> Envelope:
    """Covers the loads up to `top`. `nothing_below` promises none between 0 and `least`."""
    if not top < 1e300:
        raise InputError("the loads under a curve add up to more than 1e300")
    ends = np.maximum([min(least, top), top], _TINY).view(np.int64).tolist()
    shift = _FINEST
    while (ends[1] >> shift) - (ends[0] >> shift) > _MOST_KNOTS:
        shift += 1
    codes = np.arange((ends[0] >> shift) - 2, (ends[1] >> shift) + 3, dtype=np.int64)
    knots = np.append(0.0, (codes << shift).view(np.float64))
    inside = knots[:-2]  # the last two lie beyond the range, where the curve may be anything
    loads = np.minimum(top, np.append(inside, top) if top > inside[-1] * (1 + 1e-6) else inside)
    heights = _heights(curve, loads)
    if not curve.slope and top >= _TINY:
        _require_rising_and_concave(loads, heights)
    heights = heights[: len(inside)]

    # Within a piece, the curve lies under the extended chords of both its neighbours.
    widths, chords = np.diff(inside), np.diff(heights) / np.diff(inside)
    bends = np.append(np.abs(np.minimum(0.0, np.diff(chords))), np.inf)
    with np.errstate(divide="ignore", over="ignore"):
        bulges = widths[1:] / (1 / bends[:-1] + 1 / bends[1:])
    bulges = np.concatenate([[0.0, 0.0], bulges, [0.0, 0.0, 0.0]])
    heights = np.append(heights, heights[-1] + chords[-1] * (knots[-2:] - inside[-1]))
    heights = np.maximum.accumulate(heights + np.maximum(bulges[:-1], bulges[1:]))
    if not nothing_below or least < _TINY:
        heights[0] = heights[1]
    heights = _hull(knots, heights) * (1 + _ROUNDING)
    slopes = np.append(np.maximum(0.0, np.diff(heights) / np.diff(knots)), 0.0)
    if not np.isfinite(slopes + heights).all():
        raise InputError(f"the curve is too steep near 0 for loads as small as {least:g}")
    return Envelope(knots, heights, slopes, shift, int(codes[0]) - 1)


def _heights(curve: Curve, loads: Floats) -> Floats:
    try:
        heights = curve.height(loads)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"the curve must work on NumPy arrays, as numpy.sqrt and numpy.minimum do: {error}"
        ) from error
    if not (usable := (heights >= 0) & (heights < np.inf)).all():
        place = usable.argmin()
        raise InputError(
            f"the curve is {heights[place]:g} at {loads[place]:g}; it must be finite and "
            f"nonnegative from 0 to {loads[-1]:g}, which the data can reach"
        )
    return heights


def _require_rising_and_concave(loads: Floats, heights: Floats) -> None:
    reach = f"it must rise and be concave from 0 to {loads[-1]:g}, which the data can reach"
    highest = np.maximum.accumulate(heights)
    slack = VIOLATION * highest + _NOISE * highest[-1]
    if (falls := highest - heights > slack).any():
        low = int(falls.argmax())
        high = int(heights[:low].argmax())
        raise NotSubmodularError(
            f"the curve falls from {heights[high]:.10g} at {loads[high]:.6g} "
            f"to {heights[low]:.10g} at {loads[low]:.6g}; {reach}"
        )
    if (sags := (_hull(loads, heights) - heights - slack)).max() > 0:
        raise NotSubmodularError(f"the curve bends upward near {loads[sags.argmax()]:.6g}; {reach}")


def _hull(knots: Floats, heights: Floats) -> Floats:
    """The least concave function above the points, at each knot."""
    widths = np.diff(knots)
    chords = np.diff(heights) / widths
    if (np.diff(chords) <= 0).all():
        return heights
    from scipy.optimize import isotonic_regression

    corners = isotonic_regression(chords, weights=widths, increasing=False).blocks
    return np.asarray(np.maximum(heights, np.interp(knots, knots[corners], heights[corners])))
