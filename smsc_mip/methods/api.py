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
    """Choose the k items on which f is largest, and prove how good the choice is.

    A time limit or Ctrl-C returns the best set so far, with a bound that still holds.

    Args:
        f: The objective to maximise, such as a `Coverage` or a `FacilityLocation`.
        k: How many items to choose. It may be None where `constraints` limit the size.
        eps: The relative gap to accept, from 0 to below 1. The answer is worth at least 1 − eps
            times the optimum, so 0 asks for the optimum itself.
        oracle: What does the solving. "auto" picks between "search", a tree search, and "highs", a
            branch-and-cut on HiGHS. "gurobi", "scip", "cbc" and "glpk" use those solvers. "greedy"
            is quick, but ignores `eps` and proves little. You may also pass a Pyomo solver, a
            `MipOracle` or your own `Oracle`.
        time_limit: Seconds for the whole call, after which the best answer so far is returned.
        seed: The seed of every random choice.
        progress: True shows a status line. Or give a function, which gets each `Progress`.
        threads: The most threads that the search or the solver may use.
        tee: True prints the log of the search or the solver.
        start: An allowed set to start from, as labels or as an earlier result. The answer is never
            worth less than this set.
        include: The labels of items that must be chosen.
        exclude: The labels of items that must not be chosen.
        constraints: A list of further rules. Each is a `Budget`, a `Quota`, or a function such as
            `lambda x: x["a"] <= x["b"]`. The function gets a 0/1 Pyomo variable for each label, and
            returns a linear constraint or a list of them.

    Returns:
        The `selected` labels, their `value`, a proven upper `bound` on the optimum, and a `status`.

    Raises:
        InputError: An argument cannot be used. The message says which, and why.
        InfeasibleError: No set meets the side constraints.
        NotSubmodularError: A function of your own was seen not to be monotone and submodular.
        SolverError: A solver is missing or failed, or the run stopped before it had any set.

    Examples:
        >>> f = sm.Coverage({"mill": [1, 2, 3], "park": [3, 4], "farm": [4, 5]})
        >>> best = sm.maximize(f, k=2)
        >>> best.selected, best.value, best.bound
        (('mill', 'farm'), 5.0, 5.0)
        >>> sm.maximize(f, k=2, include=["park"]).selected
        ('mill', 'park')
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
    """Choose k items that maximise f, while g reaches at least the share beta of its own best.

    The function g is called the cover. The constraint is g ≥ beta × OPT_g, where OPT_g is the most
    that g can be on any allowed set. The default method may miss it slightly, so read the result's
    `cover_met`, or use `method="direct"`.

    A time limit or Ctrl-C returns the best set so far. The time is shared between finding OPT_g and
    maximising f. If OPT_g stays unproven, the best g seen stands in for it, and `cover_met` may be
    None.

    Args:
        f: The objective to maximise.
        g: The cover, which is an objective on the same items. The direct method also takes a list.
        k: How many items to choose. It may be None where `constraints` limit the size.
        beta: The share of OPT_g that g must reach, from 0 to 1. It must be given. For a list of
            covers, give one number for them all or a list with one for each.
        eps: The relative gap to accept. 0 asks for the optimum. It must be below 1, and below 0.5
            for the bisection.
        method: "bisection" is the paper's Algorithm 3, which may fall short on both f and g by a
            share of about 3 × eps. "direct" meets the constraint, and applies eps to f alone.
            "lagrangian" searches for a weight λ in f + λg, and has no guarantee.
        oracle: What does the solving. It is "auto", "search", "highs", "greedy", "gurobi", "scip",
            "cbc", "glpk", a Pyomo solver, a `MipOracle` or your own `Oracle`. The direct method
            takes neither "greedy" nor your own.
        time_limit: Seconds for the whole call, after which the best answer so far is returned.
        seed: The seed of every random choice.
        progress: True shows a status line. Or give a function, which gets each `Progress`.
        threads: The most threads that the search or the solver may use.
        tee: True prints the log of the search or the solver.
        start: An allowed set to start from, as labels or as an earlier result. The answer has at
            least this set's f, unless the run shows that the set misses a cover.
        include: The labels of items that must be chosen.
        exclude: The labels of items that must not be chosen.
        constraints: A list of `Budget`, `Quota` and linear constraints, as for `maximize`.

    Returns:
        The `selected` labels, f as `value`, g as `cover_value`, and what is proven about them.

    Raises:
        InputError: An argument cannot be used. The message says which, and why.
        InfeasibleError: No set meets the side constraints, or all the covers together.
        NotSubmodularError: A function of your own was seen not to be monotone and submodular.
        SolverError: A solver is missing or failed, or the run stopped before it had any set.

    Examples:
        >>> f = sm.Modular({"a": 8, "b": 4, "c": 2, "d": 1})
        >>> g = sm.Modular({"a": 0, "b": 0, "c": 3, "d": 2})
        >>> best = sm.solve(f, g, k=2, beta=0.5, eps=0, method="direct")
        >>> best.selected, best.value, best.cover_value, best.cover_met
        (('a', 'c'), 10.0, 3.0, True)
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
    """Find every best trade-off between f and g, each with a set that attains it.

    A pair of values (f, g) is on the frontier if no allowed set is better in one and at least as
    good in the other. After a time limit or Ctrl-C, the result's `points` are still proven, and its
    `unproven` holds the best sets found beyond them.

    Args:
        f: The objective to maximise.
        g: The second objective, on the same items.
        k: How many items to choose. It may be None where `constraints` limit the size.
        eps: The relative gap to accept in f. Above 0 there are fewer points. For each true point,
            some point then has at least its g and 1 − eps times its f.
        oracle: What does the solving, as for `maximize`, but not "greedy" or your own `Oracle`.
        betas: Shares of the best g, each from 0 to 1. If they are given, only the best point that
            reaches each share is found.
        time_limit: Seconds for the whole call, after which the best answer so far is returned.
        seed: The seed of every random choice.
        progress: True shows a status line. Or give a function, which gets each `Progress`.
        threads: The most threads that the search or the solver may use.
        tee: True prints the log of the search or the solver.
        start: An allowed set to start from, as labels or as an earlier result.
        include: The labels of items that must be chosen.
        exclude: The labels of items that must not be chosen.
        constraints: A list of `Budget`, `Quota` and linear constraints, as for `maximize`.

    Returns:
        The points, in order of rising g and falling f.

    Raises:
        InputError: An argument cannot be used. The message says which, and why.
        InfeasibleError: No set meets the side constraints.
        NotSubmodularError: A function of your own was seen not to be monotone and submodular.
        SolverError: A solver is missing or failed, or the run stopped before it had any set.

    Examples:
        >>> f = sm.Modular({"a": 9, "b": 6, "c": 1})
        >>> g = sm.Modular({"a": 1, "b": 3, "c": 4})
        >>> [(point.value, point.cover_value) for point in sm.frontier(f, g, k=1)]
        [(9.0, 1.0), (6.0, 3.0), (1.0, 4.0)]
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
