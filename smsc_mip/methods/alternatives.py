"""The best sets in order: each solve adds a row that keeps later sets apart from its own."""

from collections.abc import Hashable, Iterable

from smsc_mip.arguments import whole
from smsc_mip.arrays import Indices
from smsc_mip.constraints import Constraint
from smsc_mip.core.progress import ProgressOption
from smsc_mip.core.run import Run
from smsc_mip.core.start import StartOption
from smsc_mip.errors import InfeasibleError, InputError
from smsc_mip.methods.context import SolveContext, canonical_problem, checked_eps
from smsc_mip.methods.series import SolveSeries, require_own_oracle
from smsc_mip.objectives.base import Objective
from smsc_mip.oracles import OracleOption
from smsc_mip.oracles.approximate import NoSetFoundError
from smsc_mip.results import Alternatives, Result, Status


def alternatives(
    f: Objective,
    k: int | None = None,
    count: int = 5,
    differ: int = 1,
    eps: float = 0.0,
    oracle: OracleOption = "auto",
    *,
    time_limit: float | None = None,
    seed: int = 0,
    progress: ProgressOption = False,
    threads: int = 1,
    tee: bool = False,
    start: StartOption = None,
    include: Iterable[Hashable] = (),
    exclude: Iterable[Hashable] = (),
    constraints: Iterable[Constraint] = (),
) -> Alternatives:
    """List the best sets in order, or the best that differ enough from each other.

    There are fewer than `count` if no more exist, if greedy finds no more, or if the run was
    stopped before it had seen so many.

    Args:
        f: The objective to maximise.
        k: How many items each set holds. It may be None where `constraints` limit the size.
        count: How many sets to find.
        differ: Each set holds at least this many items that any one earlier set lacks.
        eps: The relative gap to accept for each set. 0 asks for the optimum.
        oracle: What does the solving, as for `maximize`, but not an `Oracle` of your own.
        time_limit: Seconds for all the sets together, after which those found so far are returned.
        seed: The seed of every random choice.
        progress: True shows a status line. Or give a function, which gets each `Progress`.
        threads: The most threads that the search or the solver may use.
        tee: True prints the log of the search or the solver.
        start: An allowed set to start from, as labels or as an earlier result.
        include: The labels of items that must be chosen.
        exclude: The labels of items that must not be chosen.
        constraints: A list of `Budget`, `Quota` and linear constraints, as for `maximize`.

    Returns:
        The results in order of falling value. Each is the best set that the earlier ones leave.

    Raises:
        InputError: `count` is below 1, `differ` is not from 1 to k, or another argument is wrong.
        InfeasibleError: No set meets the side constraints.
        NotSubmodularError: A function of your own was seen not to be monotone and submodular.
        SolverError: A solver is missing or failed, or the run stopped before it had any set.

    Examples:
        >>> plans = sm.alternatives(sm.Modular([8, 4, 2, 1]), k=2, count=3, differ=2)
        >>> [plan.selected for plan in plans]
        [(0, 1), (2, 3)]
    """
    count, differ = whole(count, "count", 1), whole(differ, "differ", 1)
    with Run(time_limit, seed, progress, threads, tee) as run:
        problem = canonical_problem(f, [], k, run, include, exclude, constraints, start)
        if (k := problem.feasible.k) is not None and differ > k:
            raise InputError(f"differ = {differ} is more than k = {k}, the size of a whole set")
        context = SolveContext(problem, oracle, checked_eps(eps))
        require_own_oracle(context, "alternatives")
        context.presolve(dominance=False)
        ranking = _Ranking(context, differ)
        fields = ranking.fields(ranking.best(count))
        if context.oracle == "greedy" and len(fields["results"]) < count:
            fields["status"] = run.stopped or Status.HEURISTIC  # more may exist
        return Alternatives(**fields, k=k, differ=differ, asked=count)


class _Ranking(SolveSeries):
    def __init__(self, context: SolveContext, differ: int) -> None:
        super().__init__(context)
        self._differ, self._everything = differ, context.problem.feasible
        self._found: list[tuple[Indices, Result]] = []

    def best(self, count: int) -> list[Result]:
        with self.run.until_stopped():
            try:
                while len(self._found) < count:
                    self._record(self.solve())
            except (InfeasibleError, NoSetFoundError):
                if not self._found:
                    raise
        # After a stop, the sets seen so far follow, each with the bound that was proved.
        while (
            self.run.stopped and len(self._found) < count and (self.problem.pool or not self._found)
        ):
            self._record(self.result())
        self.context.review()
        return [result for _, result in self._found]

    def _record(self, result: Result) -> None:
        """Keep a result, and pose the next problem.

        A set that beats earlier ones, as eps allows, is instead the start for the first of them.
        """
        chosen, found = self.problem.items.locate(result.selected, "the set"), self._found
        place = len(found)
        while place and self._merit(chosen, result) > self._merit(*found[place - 1]):
            place -= 1
        with self.run.patiently():
            if place == len(found):
                self.pose(self.problem.feasible.apart_from(chosen, self._differ), narrower=True)
                if self.context.engine.fixed_eps is None and self._everything.k is not None:
                    self.problem.greedy[0] = chosen  # a few swaps from it beat a new run of greedy
                found.append((chosen, result))
                return
            del found[place:]
            feasible = self._everything
            for earlier, _ in found:
                feasible = feasible.apart_from(earlier, self._differ)
            self.pose(feasible)
            self.problem.start = chosen
            self.problem.evaluate(chosen)

    def _merit(self, chosen: Indices, result: Result) -> tuple[float, float]:
        costs = self.problem.costs[0]
        return -costs.loss(chosen) if costs else 0.0, result.value
