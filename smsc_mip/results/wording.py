"""Numbers in sentences, rounded so that they claim no more than is true."""

import math
from collections.abc import Callable

_PERCENT_DIGITS = 3  # significant ones
_NOISE = 1e-12  # 0.07 is stored as a little more, which is no reason to say 7.01%
_WHOLE = (1e9, 1e15)  # Ten digits leave no decimals from here, and a float has every unit to there.


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def figure(value: float) -> str:
    """Ten significant digits, or all those of a large whole number such as a city's total cost."""
    return f"{value:.0f}" if _WHOLE[0] <= abs(value) < _WHOLE[1] else f"{value:.10g}"


def at_most(share: float) -> str:
    """A percentage, rounded up."""
    return _percent(share * (1 - _NOISE), math.ceil)


def at_least(share: float) -> str:
    """A percentage, rounded down."""
    return _percent(share * (1 + _NOISE), math.floor)


def percent(share: float) -> str:
    """A percentage that is 0% or 100% only if it is exactly so."""
    if 0 < share < 0.001:
        return "under 0.1%"
    return "over 99.9%" if 0.999 < share < 1 else f"{round(100 * share, 1):g}%"


def _percent(share: float, rounded: Callable[[float], int]) -> str:
    if not 0 < share < math.inf:
        return f"{100 * share:g}%"
    unit = 10.0 ** (math.floor(math.log10(100 * share)) + 1 - _PERCENT_DIGITS)
    return f"{rounded(100 * share / unit) * unit:g}%"
