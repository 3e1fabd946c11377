"""Numbers and labels as the report shows them."""

import math
from collections.abc import Hashable

from smsc_mip.results.printing import printable

_LONGEST_LABEL = 120  # keeps the page small, whatever the labels are


def number(value: float, digits: int = 6) -> str:
    """A number with all its whole digits, in groups of three."""
    if math.isnan(value):
        return ""
    if value and not 1e-4 <= abs(value) < 1e15:
        return f"{value:.{digits}g}"
    return f"{value:,.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value + 0.0:,.{digits}g}"


def shortened(label: Hashable, longest: int = _LONGEST_LABEL) -> str:
    text = printable(str(label))
    return text if len(text) <= longest else f"{text[: longest - 1]}…"
