"""What is left at a node often falls into regions that share no row. Only k ties them together."""

from collections.abc import Generator

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from smsc_mip.arrays import Floats, Indices
from smsc_mip.oracles.location.layout import ITEMS, PLACES, ROUNDING, ROW_ROUNDING, ROWS, Reduced

_BATCH = 500  # regions solved between looks at the clock


class Regions:
    """The connected components of a reduced problem, by the numbering of `Reduced`."""

    def __init__(self, left: Reduced) -> None:
        self.left, rows, n = left, left.sizes[ROWS], left.sizes[ITEMS]
        self.starts = left.starts[: rows + 1]
        self.items, self.values = left.items[: self.starts[-1]], left.values[: self.starts[-1]]
        firsts = self.items[self.starts[:-1]]
        links = np.ones(len(self.items), bool), self.items, self.starts
        by_row = sparse.csr_array(links, shape=(rows, n)).tocoo()
        graph = sparse.csr_array((by_row.data, (firsts[by_row.row], by_row.col)), shape=(n, n))
        self.count, self.of_item = connected_components(graph, directed=False)
        self.of_row = self.of_item[firsts]

    @property
    def enumeration_work(self) -> float:
        """How many entries `optimum` would look at."""
        items, rows = (np.bincount(of, minlength=self.count) for of in (self.of_item, self.of_row))
        sharing = (len(self.of_item) + self.count) * self.left.sizes[PLACES]
        return float(((rows + items) * np.exp2(items.clip(max=100))).sum() + sharing)

    def optimum(self, work: float) -> Generator[float, None, tuple[float, Indices]]:
        """A bound on goal 0 that is exact but for rounding, and a set that reaches it.

        Every subset of each region is tried. Dynamic programming then shares out the places.
        On the way, this yields `work` for each region, in batches.
        """
        left, places = self.left, self.left.sizes[PLACES]
        shape = len(self.of_row), len(self.of_item)
        by_item = sparse.csr_array((self.values, self.items, self.starts), shape=shape).tocsc()
        totals, choices = np.append(left.constants[0], np.full(places, -np.inf)), []
        members = self._members(self.of_item), self._members(self.of_row)
        for region, (items, rows) in enumerate(zip(*members, strict=True)):
            if region % _BATCH == 0:
                yield work * min(_BATCH, self.count - region)
            worths = self._worths(by_item, items, rows)
            sizes = np.bitwise_count(np.arange(len(worths)))
            subsets = [
                np.where(sizes == size, worths, -np.inf).argmax() if size else 0
                for size in range(min(places, len(items)) + 1)
            ]
            options = np.full((len(subsets), places + 1), -np.inf)
            for size, subset in enumerate(subsets):
                if sizes[subset] == size:  # otherwise no subset of this size meets the demands
                    options[size, size:] = totals[: places + 1 - size] + worths[subset]
            totals = options.max(axis=0)
            choices.append((items, np.array(subsets)[options.argmax(axis=0)]))
        chosen: list[int] = []
        for items, subsets_by_total in reversed(choices if totals[places] > -np.inf else []):
            subset = subsets_by_total[places - len(chosen)]
            chosen.extend(items[subset >> np.arange(len(items)) & 1 > 0])
        size = abs(left.constants[0]) + np.abs(left.linear[0, : shape[1]]).sum()
        size += self.values[self.starts[:-1]].sum()
        margin = (ROUNDING + ROW_ROUNDING * len(left.bases)) * size
        return float(totals[places] + margin), np.array(chosen, np.intp)

    def _members(self, regions: Indices) -> list[Indices]:
        """The items or the rows of each region in rising order, given the region of each."""
        ends = np.bincount(regions, minlength=self.count).cumsum()
        return np.split(np.argsort(regions, kind="stable"), ends[:-1])

    def _worths(self, by_item: sparse.csc_array, items: Indices, rows: Indices) -> Floats:
        """The region's worth with each subset of its items; −∞ where a row's demand is not met."""
        best = np.empty((2 ** len(items), len(rows)))
        linear = np.zeros(len(best))
        best[0] = self.left.lowest[rows]
        for bit, item in enumerate(items):
            entries = slice(by_item.indptr[item], by_item.indptr[item + 1])
            column = np.full(len(rows), -np.inf)
            column[np.searchsorted(rows, by_item.indices[entries])] = by_item.data[entries]
            np.maximum(best[: 2**bit], column, out=best[2**bit : 2 ** (bit + 1)])
            linear[2**bit : 2 ** (bit + 1)] = linear[: 2**bit] + self.left.linear[0, item]
        return np.asarray(best.sum(axis=1) + linear)
