"""Additive objectives."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from smsc_mip.arguments import label_list
from smsc_mip.arrays import indicator
from smsc_mip.data.frames import item_labels
from smsc_mip.data.vectors import read_vector
from smsc_mip.errors import InputError
from smsc_mip.labels import Labels
from smsc_mip.objectives.base import Structured
from smsc_mip.structures import Linear


class Modular(Structured):
    """The sum of the chosen items' weights, given as a mapping, a Series or an array."""

    def __init__(self, weights: Any, *, items: Iterable[Hashable] | None = None) -> None:
        labels, values = read_vector(weights, "weights")
        if items is not None:
            own = None if isinstance(labels, range) else labels
            labels = item_labels(own, len(labels), items, "weights")
        super().__init__(labels, Linear(values))


class Overlap(Modular):
    """How many of the chosen items are in `target`."""

    def __init__(self, target: Iterable[Hashable], items: Iterable[Hashable]) -> None:
        own = Labels(items)
        listed = label_list(target, "target")
        if isinstance(target, Mapping) or (len(listed) == len(own) > 2 and {*listed} <= {0, 1}):
            raise InputError("target must list labels; for a flag on each item, use Modular")
        Structured.__init__(self, own, Linear(indicator(own.locate(listed, "target"), len(own))))
