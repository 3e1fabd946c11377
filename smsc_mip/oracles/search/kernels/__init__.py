"""A kernel for each structure: its incremental state as plain loops, for Numba to compile.

A kernel is a module with a NamedTuple `Data` and these functions. Depth d is the state with d items
added to the set that `build` was given.

    build(structure, chosen, depth)    the Data, with room for that depth; runs in Python
    gain_work(structure)               the work of one item's gain; runs in Python
    push(data, depth, item)            makes the state at a depth, and gives its value
    gains(data, depth, items, out)     writes what each item would add

A structure made of rows has these too, for the bound of `multipliers`:

    multipliers(structure, incumbent)  a first multiplier for each row, and its greatest value
    row_work(structure)                the work of `relax` for each row, whatever the items
    floors(data, depth, out)           writes each row's value
    relax(data, depth, items, multipliers, out)  writes what each item adds above the multipliers
    steer(data, depth, items, multipliers, out)  adds how fast that falls as each multiplier rises

`VECTORISED` lists the functions that may add in any order, and so in vector registers.
`READ_ONLY` lists the fields of `Data` that threads may share. Each gets a copy of the others.
"""

from types import ModuleType

from smsc_mip import structures
from smsc_mip.oracles.search.kernels import (
    assignment,
    concave_of_sums,
    dense_rows,
    log_det,
    pairwise,
    partition,
    sparse_rows,
)
from smsc_mip.structures.benefits import DenseBenefits

_KERNELS: dict[type, ModuleType] = {
    structures.Assignment: assignment,
    structures.ConcaveOfSums: concave_of_sums,
    structures.Linear: pairwise,
    structures.LogDet: log_det,
    structures.MaxOfRows: sparse_rows,
    structures.Pairwise: pairwise,
    structures.Partition: partition,
}


def kernel_for(f: structures.Structure) -> ModuleType | None:
    if isinstance(f, structures.MaxOfRows) and isinstance(f.benefits, DenseBenefits):
        return dense_rows
    return next((kernel for kind, kernel in _KERNELS.items() if isinstance(f, kind)), None)
