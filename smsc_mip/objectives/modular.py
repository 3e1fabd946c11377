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
    """The sum of the chosen items' weights.

    Args:
        weights: Each item's weight, as a mapping or a Series by label, or as a list or an array.
        items: Labels for the weights, if they have none. By default they are 0, 1, 2 and so on.

    Raises:
        InputError: A weight is negative or not finite, or `items` does not match the weights.

    Examples:
        >>> sm.Modular({"a": 3, "b": 5, "c": 4})(["a", "c"])
        7.0
    """

    def __init__(self, weights: Any, *, items: Iterable[Hashable] | None = None) -> None:
        labels, values = read_vector(weights, "weights")
        if items is not None:
            own = None if isinstance(labels, range) else labels
            labels = item_labels(own, len(labels), items, "weights")
        super().__init__(labels, Linear(values))


class Overlap(Modular):
    """The number of chosen items that are in a target set.

    Args:
        target: The labels of the items that count.
        items: The labels of all the items, such as `f.items` of another objective.

    Raises:
        InputError: A label in `target` is not among the items, or `target` is a flag for each item.

    Examples:
        >>> sm.Overlap(["a", "b"], items=["a", "b", "c"])(["b", "c"])
        1.0
    """

    def __init__(self, target: Iterable[Hashable], items: Iterable[Hashable]) -> None:
        own = Labels(items)
        listed = label_list(target, "target")
        if isinstance(target, Mapping) or (len(listed) == len(own) > 2 and {*listed} <= {0, 1}):
            raise InputError("target must list labels; for a flag on each item, use Modular")
        Structured.__init__(self, own, Linear(indicator(own.locate(listed, "target"), len(own))))
