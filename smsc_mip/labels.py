"""Items' labels, and their positions."""

from collections.abc import Hashable, Iterable

from smsc_mip.arguments import distinct_labels, label_list, some
from smsc_mip.arrays import Indices, indices
from smsc_mip.errors import InputError


class Labels(tuple[Hashable, ...]):
    """A tuple of distinct labels that can look them up."""

    positions: dict[Hashable, int]

    def __new__(cls, items: Iterable[Hashable]) -> "Labels":
        if isinstance(items, Labels):
            return items
        if not (positions := distinct_labels(items, "the items")):
            raise InputError("an objective needs at least one item")
        labels = super().__new__(cls, positions)
        labels.positions = positions
        return labels

    def locate(self, labels: Iterable[Hashable], name: str) -> Indices:
        """The sorted positions of some labels, each once."""
        found = set()
        for label in label_list(labels, name):
            position = self.positions.get(label)
            if position is None or isinstance(label, bool) != isinstance(self[position], bool):
                raise InputError(
                    f"{name} names {label!r}, which is not an item; items: {some(self)}"
                )
            found.add(position)
        return indices(sorted(found))

    def at(self, positions: Iterable[int]) -> tuple[Hashable, ...]:
        return tuple(self[position] for position in positions)
