"""Quick ways to write Pyomo variables, sums and rows from arrays, indexed by the user's labels."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from pyomo.core import Constraint, Set, Var
from pyomo.core.base.indexed_component import normalize_index
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from smsc_mip.arrays import Floats, Indices
from smsc_mip.core.run import Run


class ItemVariables(list[Any]):
    """The items' binary variables, as a builder gets them. Each look at one reads the clock.

    A model that people read is `labelled`: it knows the labels of the items and of the clients.
    """

    def __init__(
        self,
        variables: Iterable[Any],
        run: Run,
        items: Sequence[Hashable] | None = None,
        clients: Sequence[Hashable] | None = None,
    ) -> None:
        super().__init__(variables)
        self.run, self.labelled, self._items, self._clients = run, items is not None, items, clients

    def __getitem__(self, item: Any) -> Any:
        self.run.check()
        return super().__getitem__(item)

    def items(self, positions: Indices) -> list[Hashable]:
        """Some items' labels, or else their positions."""
        return _at(self._items, positions)

    def clients(self, rows: Indices) -> list[Hashable]:
        """Some clients' labels, or else their positions."""
        return _at(self._clients, rows)


def _at(labels: Sequence[Hashable] | None, positions: Indices) -> list[Hashable]:
    listed: list[Any] = positions.tolist()
    return listed if labels is None else [labels[position] for position in listed]


def dot(coefficients: Iterable[float], variables: Iterable[Any]) -> Any:
    pairs = zip(map(float, coefficients), variables, strict=True)
    return LinearExpression([MonomialTermExpression(pair) for pair in pairs if pair[0]])


def total(variables: Iterable[Any]) -> Any:
    return LinearExpression(list(variables))


def add_set(block: Any, name: str, labels: Sequence[Hashable]) -> Any:
    """Give a block an index set that holds the labels as they are."""
    sizes = {len(label) if isinstance(label, tuple) else 1 for label in labels}
    with _unflattened(labels) as flat:
        dimension = sizes.pop() if len(sizes) == 1 and flat else None
        block.add_component(name, Set(initialize=list(labels), dimen=dimension))
    return block.component(name)


@contextmanager
def _unflattened(labels: Iterable[Hashable]) -> Iterator[bool]:
    """Pyomo flattens nested tuples, and takes ("a",) for "a". Only a global switch stops that.

    Gives whether the labels are flat already, in which case the switch is not touched.
    """
    tuples = (label for label in labels if isinstance(label, tuple))
    if all(len(own) > 1 and tuple not in map(type, own) for own in tuples):
        yield True
        return
    before, normalize_index.flatten = normalize_index.flatten, False
    try:
        yield False
    finally:
        normalize_index.flatten = before


def add_variables(block: Any, name: str, upper: Floats, index: Any = None) -> list[Any]:
    """Give a block a continuous variable from 0 to each upper bound. One alone needs no index."""
    if index is None and len(upper) != 1:
        index = range(len(upper))
    block.add_component(name, Var(bounds=(0, 1)) if index is None else Var(index, bounds=(0, 1)))
    variables = list(block.component(name).values())
    for variable, top in zip(variables, upper.tolist(), strict=True):
        if top != 1:
            variable.setub(top)
    return variables


def add_rows(block: Any, name: str, index: Any, relations: Iterable[Any]) -> None:
    """Give a block a constraint for each member of an index set."""
    block.add_component(name, rows := Constraint(index))
    with _unflattened(index):
        for label, relation in zip(index, relations, strict=True):
            rows[label] = relation
