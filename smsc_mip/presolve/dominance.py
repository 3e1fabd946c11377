"""Drop the items that no set needs, because another can always take their place.

Item i dominates j if it is at least as good in every row of every function, in every linear
weight, and in every side constraint. A set with j and without i is then no worse for the swap.
In a set with both, j adds nothing to a row that takes its best entry. But it may be needed to make
up the size, and it counts in whatever is summed. So j goes only if it also has as many substitutes,
as good in all that is summed, as a set has places. One of those is always outside the set.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from smsc_mip.arrays import Floats, Indices, Mask, indicator, parts_of, runs
from smsc_mip.core.problem import CanonicalProblem
from smsc_mip.presolve import parameters
from smsc_mip.presolve.table import Table, entries_in, entries_of, table_of
from smsc_mip.structures import Linear, Outer, Structure, Sum

#: Substitutes are sought among the items that are best in what is summed: so many, and k more.
_SUBSTITUTES = 1000
#: An item's rows are compared in turns, each with this many times more, as most rivals fail early.
_GROWTH = 4


def undominated(problem: CanonicalProblem) -> Indices:
    """The free items that stay. All do, unless every term is linear or is made of rows."""
    feasible = problem.feasible
    places = feasible.most - len(feasible.include)
    terms = [term for function in problem.functions for term in _terms(function.inner)]
    for costs in problem.costs:  # stacked with other terms, savings have lost their costs
        if costs and len(costs.parts) + len(costs.rest) > 1:
            terms += [part for _, part in costs.parts]
    tables = [table for term in terms if (table := table_of(term))]
    weights = [term.weights for term in terms if isinstance(term, Linear)]
    if not places or not tables or len(tables) + len(weights) < len(terms):
        return feasible.free

    merits = np.vstack([*weights, -feasible.costs])  # a column for each item; more is better
    stays, spare = feasible.is_free.copy(), _best_in(merits, feasible.free, _SUBSTITUTES + places)
    present, left = stays | (indicator(feasible.include, feasible.n) > 0), len(feasible.free)
    additive = any(table.additive for table in tables)
    for item, dominators in _dominated(problem, tables, merits, present, stays):
        own = merits[:, [item]]
        if dominators is not None and not present[dominators].any():
            continue  # it is the last of some equal items
        if dominators is not None and additive:
            substitutes = int(stays[dominators].sum())
        elif len(merits):
            as_good = (merits[:, spare] >= own).all(axis=0)
            substitutes = int((as_good & stays[spare] & (spare != item)).sum())
        else:
            substitutes = left - 1
        # Where the size is free, an item that adds nothing can just be left out.
        idle = feasible.k is None and (own <= 0).all() and (dominators is None or not additive)
        if substitutes >= (1 if idle else places):
            stays[item], present[item], left = False, False, left - 1
    return np.flatnonzero(stays)


def _terms(function: Structure) -> list[Structure]:
    """Sums, caps and curves all rise, so a swap that harms no term within them does no harm."""
    if isinstance(function, Sum):
        return [inner for _, term in function.terms for inner in _terms(term)]
    return _terms(function.inner) if isinstance(function, Outer) else [function]


def _best_in(merits: Floats, items: Indices, count: int) -> Indices:
    if len(items) <= count or not len(merits):
        return items
    ranks = merits[:, items].argsort(axis=1).argsort(axis=1).min(axis=0)
    return items[np.argsort(-ranks)[:count]]


def _dominated(
    problem: CanonicalProblem, tables: Sequence[Table], merits: Floats, present: Mask, stays: Mask
) -> Iterator[tuple[int, Indices | None]]:
    """Items with those that dominate them, or with None if they do nothing for any row.

    A sample comes first, and the rest only if the caller has dropped some of it.
    """
    suspects = problem.feasible.free[::-1]  # of equal items, the first should stay
    suspects = suspects[~np.isin(suspects, problem.known_items())]
    every = 1 + len(suspects) // parameters.SAMPLE
    sample, rest = suspects[::every], np.delete(suspects, slice(None, None, every))
    width = max(table.width for table in tables)
    allowance: float = parameters.COMPARISONS_PER_ENTRY * sum(entries_in(t.leaf) for t in tables)
    for items in (sample, *(rest[part] for part in parts_of(len(rest), width))):
        comparison = _Comparison(problem, tables, items, allowance)
        owners, rivals, useless = comparison.dominators(merits, present)
        ends = np.searchsorted(owners, np.arange(len(items) + 1))
        for place in np.flatnonzero(useless | (np.diff(ends) > 0)).tolist():
            problem.run.check()
            yield int(items[place]), None if useless[place] else rivals[slice(*ends[place:][:2])]
        if (allowance := comparison.allowance) < 0 or (items is sample and stays[sample].all()):
            return


class _Comparison:
    """Some items against all the others. It finds no dominator once its allowance is spent."""

    def __init__(
        self, problem: CanonicalProblem, tables: Sequence[Table], items: Indices, allowance: float
    ) -> None:
        self.run, self.tables, self.items, self.allowance = problem.run, tables, items, allowance
        #: For each table, the items' entries as (place in `items`, row, entry).
        self.entries = [entries_of(table.columns(items).T) for table in tables]

    def dominators(self, merits: Floats, present: Mask) -> tuple[Indices, Indices, Mask]:
        """Sorted pairs of a place in `items` and a dominator; and the items without any entry."""
        owners, rivals, useless = self._rivals()
        kept = present[rivals] & (rivals != self.items[owners])
        for merit in merits:
            kept &= merit[rivals] >= merit[self.items[owners]]
        owners, rivals = owners[kept], rivals[kept]
        for table, entries in zip(self.tables, self.entries, strict=True):
            owners, rivals = self._survivors(table, entries, owners, rivals)
        order = np.argsort(owners, kind="stable")
        return owners[order], rivals[order], useless

    def _rivals(self) -> tuple[Indices, Indices, Mask]:
        """For each item, those that are as good in one of its rows: a short row, or its best."""
        size = len(self.items)
        fewest, source = np.full(size, np.inf), np.full(size, -1)
        row, entry = np.zeros(size, dtype=np.intp), np.zeros(size)
        for index, (table, (places, rows, entries)) in enumerate(
            zip(self.tables, self.entries, strict=True)
        ):
            lengths = table.row_lengths[rows]
            order = np.lexsort((-table.sign * entries, lengths, places))
            firsts = order[np.diff(places[order], prepend=-1) > 0]
            firsts = firsts[lengths[firsts] < fewest[places[firsts]]]
            own = places[firsts]
            fewest[own], source[own] = lengths[firsts], index
            row[own], entry[own] = rows[firsts], entries[firsts]
        pairs = [np.zeros((2, 0), dtype=np.intp)]
        for index in np.unique(source[source >= 0]).tolist():
            table, own = self.tables[index], np.flatnonzero(source == index)
            places, rivals, entries = table.row_entries(row[own])
            kept = table.as_good(entries, entry[own][places])
            pairs.append(np.array([own[places[kept]], rivals[kept]]))
        owners, rivals = np.hstack(pairs)
        return owners, rivals, source < 0

    def _survivors(
        self,
        table: Table,
        entries: tuple[Indices, Indices, Floats],
        owners: Indices,
        rivals: Indices,
    ) -> tuple[Indices, Indices]:
        """The pairs in which the rival is as good in every row of this table."""
        places, rows, values = entries
        starts = np.searchsorted(places, np.arange(len(self.items) + 1))
        lengths, count = np.diff(starts), 1
        while len(owners) and len(places):
            count *= _GROWTH
            taken = np.minimum(count, lengths[owners])
            self.allowance -= taken.sum()
            if self.allowance < 0:
                return owners[:0], rivals[:0]
            kept = np.ones(len(owners), dtype=bool)
            for part in parts_of(len(owners), count):
                self.run.check()
                pairs = np.repeat(np.arange(part.start, part.stop), taken[part])
                own, steps = owners[pairs], runs(0 * taken[part], taken[part])
                # Rows from all over the column, since neighbouring rows tend to agree.
                at = starts[own] + steps * lengths[own] // taken[pairs]
                kept[pairs[~table.as_good(table.at(rows[at], rivals[pairs]), values[at])]] = False
            owners, rivals = owners[kept], rivals[kept]
            if count >= lengths[owners].max(initial=0):
                break
        return owners, rivals
