"""The three entry points: their arguments are checked here, and the work is done elsewhere."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from smsc_mip.arguments import number
from smsc_mip.constraints import Constraint
from smsc_mip.core.progress import ProgressOption
from smsc_mip.core.run import Run
from smsc_mip.core.start import StartOption
from smsc_mip.errors import InputError, unknown_name
from smsc_mip.methods.bisection import bisection
from smsc_mip.methods.context import SolveContext, canonical_problem, checked_eps
from smsc_mip.methods.direct import direct
from smsc_mip.methods.epsilon_constraint import epsilon_constraint
from smsc_mip.methods.lagrangian import lagrangian
from smsc_mip.methods.reporting import cover_result, sfm_result
from smsc_mip.objectives.base import Objective
from smsc_mip.oracles import OracleOption
from smsc_mip.results import CoverResult, Frontier, Result

METHODS = {"bisection": bisection, "direct": direct, "lagrangian": lagrangian}


def maximize(
    f: Objective,
    k: int | None = None,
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
) -> Result:
    """Choose k items worth at least 1 − eps of the most that f can be, with a bound to prove it.

    A time limit, in seconds, or Ctrl-C returns the best set and bound so far, which is never worth
    less than `start`: the labels of an allowed set, or an earlier result. `threads` is the most
    that the search or the solver may use, and `tee=True` prints their log.
    """
    with Run(time_limit, seed, progress, threads, tee) as run:
        problem = canonical_problem(f, [], k, run, include, exclude, constraints, start)
        context = SolveContext(problem, oracle, checked_eps(eps))
        with run.until_stopped():
            context.presolve()
            context.best_in_costs(0, context.eps)
        return sfm_result(context)


def solve(
    f: Objective,
    g: Objective | Sequence[Objective],
    k: int | None = None,
    beta: float | Sequence[float] | None = None,
    eps: float = 0.01,
    method: str = "bisection",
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
) -> CoverResult:
    """Choose k items that maximise f while g is at least beta times its own optimum.

    "bisection" is the paper's Algorithm 3, which may fall a little short on both f and g.
    "direct" always meets the constraint, and takes a list of covers with one beta or a list.
    "lagrangian" has no guarantee. The other arguments are those of `maximize`. The answer is worth
    at least as much as `start`, unless the run shows that set to miss a cover. A time limit is
    shared between OPT_g and f. If OPT_g stays unproven, the best g seen stands in for it, and
    `cover_met` may be None.
    """
    if not isinstance(method, str) or method not in METHODS:
        raise unknown_name("method", method, METHODS)
    several = isinstance(g, Sequence)
    covers = list(g) if isinstance(g, Sequence) else [g]
    if not covers:
        raise InputError("g is an empty list; without a cover, use maximize")
    if len(covers) > 1 and method != "direct":
        raise InputError(f'several covers need method="direct", not {method!r}')
    betas = checked_betas(beta, len(covers)) if several else [number(beta, "beta", high=1)]
    with Run(time_limit, seed, progress, threads, tee) as run:
        problem = canonical_problem(f, covers, k, run, include, exclude, constraints, start)
        context = SolveContext(problem, oracle, checked_eps(eps), betas)
        context.presolve()
        return cover_result(context, METHODS[method](context), method, several)


def frontier(
    f: Objective,
    g: Objective,
    k: int | None = None,
    eps: float = 0.0,
    oracle: OracleOption = "auto",
    *,
    betas: Iterable[float] | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    progress: ProgressOption = False,
    threads: int = 1,
    tee: bool = False,
    start: StartOption = None,
    include: Iterable[Hashable] = (),
    exclude: Iterable[Hashable] = (),
    constraints: Iterable[Constraint] = (),
) -> Frontier:
    """Every nondominated pair (f, g), with a set that attains it, or those that `betas` select.

    With eps > 0 there are fewer points: for each true one, some point has at least its g and
    1 − eps of its f. After a time limit or Ctrl-C, `points` are still proven, and `unproven` holds
    the best sets found beyond them.
    """
    thresholds = None if betas is None else tuple(sorted(set(checked_betas(betas))))
    with Run(time_limit, seed, progress, threads, tee) as run:
        problem = canonical_problem(f, [g], k, run, include, exclude, constraints, start)
        context = SolveContext(problem, oracle, checked_eps(eps))
        context.presolve()
        return epsilon_constraint(context, thresholds)


def checked_betas(betas: Any, count: int | None = None) -> list[float]:
    """A list of thresholds. Where `count` are needed, one number stands for them all."""
    if count and isinstance(betas, set | frozenset):
        raise InputError("beta goes with the covers in order, so it cannot be a set")
    if not isinstance(betas, Iterable) or isinstance(betas, str):
        betas = [betas] * (count or 1)
    listed = [number(beta, "beta", high=1) for beta in betas]
    if not listed or len(listed) != (count or len(listed)):
        raise InputError(f"{len(listed)} values of beta were given; {count or 'some'} are needed")
    return listed
