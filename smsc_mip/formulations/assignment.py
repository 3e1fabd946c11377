"""Bipartite matching, whose LP is exact once the items are fixed."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from pyomo.core import ConstraintList

from smsc_mip.formulations.expressions import add_variables, dot, total
from smsc_mip.formulations.registry import Formulation
from smsc_mip.structures import Assignment


def decomposed(f: Assignment, block: Any, x: Sequence[Any]) -> Formulation:
    items, rows = f.by_item.nonzero()
    pairs = add_variables(block, "paired", np.ones(len(items)))
    of_item, of_row = defaultdict(list), defaultdict(list)
    for pair, item, row in zip(pairs, items.tolist(), rows.tolist(), strict=True):
        of_item[item].append(pair)
        of_row[row].append(pair)
    block.once = ConstraintList()
    for item, own in of_item.items():
        block.once.add(total(own) <= x[item])
    for own in of_row.values():
        block.once.add(total(own) <= 1)
    return Formulation(dot(f.by_item[items, rows], pairs))
