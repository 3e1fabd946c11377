"""Choose between the search and branch-and-cut, from structure, size and the root LP."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from smsc_mip.core.hunt import Hunt
from smsc_mip.core.problem import Problem
from smsc_mip.oracles.engine import Engine
from smsc_mip.oracles.mip.oracle import MipOracle
from smsc_mip.oracles.search.engine import SearchEngine

if TYPE_CHECKING:
    from smsc_mip.oracles.mip.engine import MipEngine


class AutoEngine(Engine):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.name = "search"
        self._search = SearchEngine(problem)

    @cached_property
    def _mip(self) -> "MipEngine":
        from smsc_mip.oracles.mip.engine import MipEngine

        return MipEngine(self.problem, MipOracle())

    def work(self, hunt: Hunt) -> Iterator[float]:
        from smsc_mip.core.watched import unwatched
        from smsc_mip.objectives.facility_location import BestOfChosen

        if self.problem.rules.n > 70 and all(
            isinstance(unwatched(f), BestOfChosen) for f in self.problem.functions[0]._leaves()
        ):
            self.name = "highs"
            hunt.tolerance = self._mip.tolerance
            yield from self._mip.work(hunt)
        else:
            yield from self._search.work(hunt)
