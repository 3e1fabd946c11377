"""The set that the caller gives a run to start from."""

from collections import Counter
from collections.abc import Hashable, Iterable
from typing import TypeAlias

import numpy as np

from smsc_mip.arguments import some
from smsc_mip.arrays import Indices
from smsc_mip.core.feasible_set import FeasibleSet
from smsc_mip.data.labels import selection
from smsc_mip.errors import InputError
from smsc_mip.labels import Labels
from smsc_mip.results import Result

StartOption: TypeAlias = Iterable[Hashable] | Result | None


def start_labels(start: StartOption, items: Labels) -> list[Hashable] | None:
    """The labels in `start`, which may be an earlier result."""
    if start is None:
        return None
    return selection(getattr(start, "selected", start), items, "start")


def checked_start(start: StartOption, items: Labels, feasible: FeasibleSet) -> Indices | None:
    """The positions of an allowed set. For any other, the error says which rule it breaks."""
    if (labels := start_labels(start, items)) is None:
        return None
    chosen = items.locate(labels, "start")
    if repeated := [label for label, count in Counter(labels).items() if count > 1]:
        raise InputError(f"start names {some(repeated)} more than once")
    if len(chosen) != (feasible.k or max(1, len(chosen))):
        size = "at least one is needed" if feasible.k is None else f"k = {feasible.k}"
        raise InputError(f"start holds {len(chosen)} item{'s' * (len(chosen) != 1)}, but {size}")
    if len(lacking := np.setdiff1d(feasible.include, chosen)):
        raise InputError(f"start lacks {some(items.at(lacking.tolist()))}, which is in include")
    if len(barred := np.setdiff1d(chosen[~feasible.is_free[chosen]], feasible.include)):
        raise InputError(f"start holds {some(items.at(barred.tolist()))}, which is in exclude")
    for name, slack in zip(feasible.names, feasible.slack(chosen).tolist(), strict=True):
        if slack < 0:
            raise InputError(f"start breaks {name}, by {-slack:.6g}")
    return chosen
