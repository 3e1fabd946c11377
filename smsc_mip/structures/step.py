"""Find the grid on which some numbers lie, so that a gap narrower than it counts as closed."""

import math

import numpy as np

from smsc_mip.arrays import Floats

_SAMPLE = 256
_BLOCK = 4_000_000  # longer arrays are taken in parts, since the test copies its values


def common_step(values: Floats) -> float:
    """The largest number found that divides all the nonnegative values, or 0.

    Tries whole numbers, decimals of up to ten significant digits, and the least value itself.
    """
    sample = values[:: max(1, len(values) // _SAMPLE)]
    if len(sample) < len(values) and not common_step(sample):
        return 0.0  # which spares most large matrices a pass over all their entries
    if len(values) > _BLOCK:
        parts = (values[first : first + _BLOCK] for first in range(0, len(values), _BLOCK))
        steps = [common_step(part) for part in parts if part.any()]
        return joint_step(*steps)
    values = values[values > 0]
    if not len(values):
        return 1.0
    largest, least, sample = float(values.max()), float(values.min()), sample[sample > 0]
    if largest == math.inf:
        return 0.0
    sample = np.append(sample, least)
    decimal = 10.0 ** (math.floor(math.log10(largest)) - 9)
    for unit, slack in ((1.0, 0.0), (decimal, 1e-15), (least, 1e-15)):
        if least < unit / 2 or largest >= unit * (1e11 if slack else 2.0**53):
            continue
        divisor = _divisor(sample, unit, slack)
        if divisor == 1 and not slack:
            divisor = int(np.array_equal(values, np.rint(values)))
        elif divisor:
            divisor = _divisor(values, unit, slack)
        if divisor:
            return divisor * unit
    return 0.0


def _divisor(values: Floats, unit: float, slack: float) -> int:
    """The greatest common divisor of the values in units, or 0 if they are not whole."""
    ratios = values / unit
    rounded = np.rint(ratios)
    if (np.abs(ratios - rounded) > slack * ratios).any():
        return 0
    return int(np.gcd.reduce(rounded.astype(np.int64)))


def joint_step(*steps: float) -> float:
    """The step of a sum of terms that have these steps: 0 unless every term has one."""
    return common_step(np.array(steps)) if all(0 < step < math.inf for step in steps) else 0.0
