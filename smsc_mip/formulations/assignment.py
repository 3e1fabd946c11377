"""Bipartite matching, whose LP is exact once the items are fixed."""

from collections import defaultdict
from typing import Any

import numpy as np

from smsc_mip.formulations.expressions import (
    ItemVariables,
    add_rows,
    add_set,
    add_variables,
    dot,
    total,
)
from smsc_mip.formulations.registry import Formulation
from smsc_mip.structures import Assignment


def decomposed(f: Assignment, block: Any, x: ItemVariables) -> Formulation:
    rows, items = f.by_item.T.nonzero()
    index = add_set(block, "pairs", list(zip(x.clients(rows), x.items(items), strict=True)))
    pairs = add_variables(block, "paired", np.ones(len(items)), index)
    of_item, of_row = defaultdict(list), defaultdict(list)
    for pair, item, row in zip(pairs, items.tolist(), rows.tolist(), strict=True):
        of_item[item].append(pair)
        of_row[row].append(pair)
    clients = add_set(block, "clients", x.clients(np.unique(rows)))
    add_rows(block, "once", clients, (total(own) <= 1 for own in of_row.values()))
    useful = add_set(block, "useful", x.items(np.unique(items)))
    add_rows(block, "if_chosen", useful, (total(of_item[j]) <= x[j] for j in sorted(of_item)))
    return Formulation(dot(f.by_item[items, rows], pairs))
