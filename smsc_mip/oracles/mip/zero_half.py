"""{0, ½}-cuts: add up whole-number rows, halve, and round down. They close most of a covering gap.

The arithmetic is on small whole numbers, so a cut is exactly valid for every 0/1 solution.
"""

import numpy as np
from scipy import sparse

from smsc_mip.arrays import Floats, Mask
from smsc_mip.core.program import Program, Rows

_MOST_CUTS = 50
_MOST_ENTRIES = 400  # a denser cut slows the LP by more than it helps
_MOST_SUMS = 2000
_MOST_SLACK = 0.3
_MOST_CELLS = 20_000_000
_LEAST_VIOLATION = 0.05


class ZeroHalf:
    """Applies to a program with binary columns beyond its n items, as covering rows have."""

    def __init__(self, program: Program, n: int) -> None:
        self._binary = program.integer & (program.lower >= 0) & (program.upper <= 1)
        self.applies = bool(self._binary[n:].any())

    def cuts(self, rows: Rows, z: Floats) -> Rows:
        return _violated(_whole_rows(rows, self._binary), z)


def _whole_rows(rows: Rows, binary: Mask) -> Rows:
    """The rows with small whole coefficients on binary columns alone, and a whole upper side."""
    matrix = rows.matrix.copy()
    odd_ones = (matrix.data != np.rint(matrix.data)) | (np.abs(matrix.data) > 100)
    matrix.data = (odd_ones | ~binary[matrix.indices]).astype(float)
    small = np.abs(rows.upper) < 1e6
    return rows[(matrix.sum(axis=1) == 0) & small & (rows.upper == np.rint(rows.upper))]


def _violated(rows: Rows, z: Floats) -> Rows:
    """Cuts that the point breaks, the deepest first."""
    high = z > 0.5  # these columns are measured from their upper bound
    distance = np.abs(z - high)
    fractional = np.flatnonzero(distance > 1e-6)
    slack = rows.upper - rows.matrix @ z
    useful = np.flatnonzero((slack < _MOST_SLACK) & (abs(rows.matrix) @ (distance > 1e-6) > 0))
    if not 0 < len(useful) * (len(useful) + len(fractional)) < _MOST_CELLS:
        return rows[:0]
    useful = useful[np.lexsort((np.diff(rows.matrix.indptr)[useful], slack[useful].round(6)))]
    rows, fractional = rows[useful], fractional[np.argsort(-distance[fractional], kind="stable")]
    sums = _odd_sums(
        rows.matrix[:, fractional].toarray() % 2 > 0,
        (rows.upper - rows.matrix @ high) % 2 > 0,
        np.append(distance[fractional], np.maximum(0.0, slack[useful])),
    )
    picks = sparse.csr_array(sums, dtype=float)
    matrix = picks @ rows.matrix
    raised = matrix.copy()  # an odd coefficient is made even by x ≤ 1 or by −x ≤ 0
    raised.data = (matrix.data % 2) * high[matrix.indices]
    matrix.data = np.floor((matrix.data + raised.data) / 2)
    matrix.eliminate_zeros()
    cuts = Rows.at_most(matrix, np.floor((picks @ rows.upper + raised.sum(axis=1)) / 2))
    violation = matrix @ z - cuts.upper
    depth = violation / np.sqrt(1 + (matrix * matrix).sum(axis=1))
    order = np.argsort(-depth, kind="stable")
    wanted = (violation > _LEAST_VIOLATION) & (np.diff(matrix.indptr) <= _MOST_ENTRIES)
    return cuts[order[wanted[order]][:_MOST_CUTS]]


def _odd_sums(parities: Mask, odd: Mask, costs: Floats) -> Mask:
    """Small sets of rows with an odd side, whose odd columns and slacks cost less than 1 in all.

    This is Gaussian elimination modulo 2, the dearest columns first.
    """
    count, columns = parities.shape
    table = np.packbits(np.hstack([parities, np.eye(count, dtype=bool)]), axis=1)
    unused, found = np.ones(count, dtype=bool), []
    dear = np.packbits(costs > 0.2)  # a sum with three of these is not worth weighing
    for column in range(columns):
        holders = np.flatnonzero((table[:, column // 8] & (128 >> column % 8) > 0) & unused)
        if len(holders):
            pivot, rest = holders[0], holders[1:]
            unused[pivot] = False
            table[rest] ^= table[pivot]
            odd[rest] ^= odd[pivot]
            sums = table[rest[odd[rest]]]
            found.append(sums[np.bitwise_count(sums & dear).sum(axis=1) < 3])
    sums = np.vstack([*found, table[:0]])
    sums = sums[np.argsort(np.bitwise_count(sums).sum(axis=1), kind="stable")[:_MOST_SUMS]]
    bits = np.unpackbits(sums, axis=1, count=len(costs)) > 0
    cheap = bits[bits @ costs < 1 - 2 * _LEAST_VIOLATION, columns:]
    return cheap[list({members.tobytes(): at for at, members in enumerate(cheap)}.values())]
