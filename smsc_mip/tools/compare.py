"""Every method on one problem: what each promises, what it achieves and what it costs."""

import math
import time
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, cast

from smsc_mip.arguments import label_list, number, plain, positive
from smsc_mip.constraints import Constraint
from smsc_mip.core.start import StartOption, start_labels
from smsc_mip.errors import InputError, unknown_name
from smsc_mip.methods.api import maximize, solve
from smsc_mip.objectives.base import Objective, aligned, labels_of, require_objective
from smsc_mip.objectives.facility_location import CostSaving
from smsc_mip.results import CoverResult, Result, Status
from smsc_mip.results.comparison import Answer, Comparison
from smsc_mip.tolerances import cover_floor

GREEDY_RATIO = 1 - 1 / math.e
EXACT = "Exact"
STOPS = {Status.TIME_LIMIT: "Out of time", Status.INTERRUPTED: "Interrupted"}


@dataclass(frozen=True)
class Recipe:
    """How a row is solved: by a method of `solve`, or by maximising "f" or "g" alone."""

    method: str
    eps: float = 0.0
    greedy: bool = False


SFM_RECIPES = {"Greedy(f)": Recipe("f", greedy=True), EXACT: Recipe("f")}
SMSC_RECIPES = {
    "Greedy(f)": Recipe("f", greedy=True),
    "Greedy(g)": Recipe("g", greedy=True),
    "Approx(Gr)": Recipe("bisection", 1 / math.e, greedy=True),
    "Approx(0.8)": Recipe("bisection", 0.2),
    "Approx(0.99)": Recipe("bisection", 0.01),
    "Lagrangian": Recipe("lagrangian", 0.01),
    EXACT: Recipe("direct"),
}


def compare(
    f: Objective,
    g: Objective | None = None,
    k: int | None = None,
    beta: float | None = None,
    oracle: Any = "auto",
    *,
    methods: Iterable[str] | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    progress: Any = False,
    threads: int = 1,
    tee: bool = False,
    start: StartOption = None,
    include: Iterable[Hashable] = (),
    exclude: Iterable[Hashable] = (),
    constraints: Iterable[Constraint] = (),
) -> Comparison:
    """Run several methods on one problem, and grade each against the exact optimum.

    The problem is that of `solve` or, without g and beta, that of `maximize`.

    Args:
        f: The objective to maximise.
        g: The cover, which is a second objective that must stay near its own best.
        k: How many items to choose. It may be None where `constraints` limit the size.
        beta: The share of its own optimum that g must reach, from 0 to 1.
        oracle: What does the solving in all but the greedy rows, as for `maximize`. It cannot be
            "greedy", and your own `Oracle` cannot serve the exact row under a cover.
        methods: The names of the rows to run, which by default are all. "Greedy(f)" and "Greedy(g)"
            run greedy on one function alone. "Approx(Gr)", "Approx(0.8)" and "Approx(0.99)" are the
            bisection on greedy, with eps = 0.2 and with eps = 0.01. "Lagrangian" is the Lagrangian
            search, and "Exact" is the optimum. Without g there are only "Greedy(f)" and "Exact".
        time_limit: Seconds for the whole call. That or Ctrl-C ends it with the rows so far.
        seed: The seed of every random choice.
        progress: True shows a status line. Or give a function, which gets each `Progress`.
        threads: The most threads that the search or the solver may use.
        tee: True prints the log of the search or the solver.
        start: An allowed set to start from, as labels or as an earlier result. It goes to the exact
            row alone, so that the others show what their methods find unaided.
        include: The labels of items that must be chosen.
        exclude: The labels of items that must not be chosen.
        constraints: A list of `Budget`, `Quota` and linear constraints, as for `maximize`.

    Returns:
        A row for each method, with what it promises, what it achieved and the work that it took.

    Raises:
        InputError: An argument cannot be used. The message says which, and why.
        InfeasibleError: No set meets the side constraints.
        NotSubmodularError: A function of your own was seen not to be monotone and submodular.
        SolverError: A solver is missing or failed, or the run stopped before it had any set.

    Examples:
        >>> f = sm.Modular({"a": 9, "b": 6, "c": 1})
        >>> g = sm.Modular({"a": 1, "b": 3, "c": 4})
        >>> rows = sm.compare(f, g, k=1, beta=0.5, methods=["Greedy(f)", "Exact"])
        >>> [(row.method, row.value, row.cover_met) for row in rows]
        [('Greedy(f)', 9.0, False), ('Exact', 6.0, True)]
    """
    started = time.perf_counter()
    unlimited = time_limit is None or time_limit == math.inf
    deadline = math.inf if unlimited else started + positive(time_limit, "time_limit")
    if g is not None:
        g = aligned(require_objective(g, "g"), require_objective(f, "f"), "f and g")
        beta = number(beta, "beta", high=1)
    elif beta is not None:
        raise InputError("beta is a share of g's optimum, so it needs g")
    if oracle == "greedy":
        raise InputError("compare sets greedy beside an exact oracle, so oracle cannot be 'greedy'")
    recipes = _chosen(SFM_RECIPES if g is None else SMSC_RECIPES, methods)
    options = {  # listed, since every row reads them
        "seed": seed,
        "progress": progress,
        "threads": threads,
        "tee": tee,
        "include": label_list(include, "include"),
        "exclude": label_list(exclude, "exclude"),
        "constraints": list(constraints) if isinstance(constraints, Iterator) else constraints,
    }
    first = start_labels(start, labels_of(require_objective(f, "f")))
    contest = _Contest(f, g, k, beta or 0.0, oracle, options, first)
    status = contest.run_all(recipes, deadline)
    return Comparison(
        answers=tuple(
            contest.answer(name, recipes[name]) for name in recipes if name in contest.done
        ),
        status=status,
        k=plain(k),
        beta=beta,
        cover_optimum=contest.cover_optimum,
        notes=tuple(contest.notes),
        seconds=time.perf_counter() - started,
    )


def _chosen(recipes: dict[str, Recipe], methods: Iterable[str] | None) -> dict[str, Recipe]:
    names = list(recipes) if methods is None else label_list(methods, "methods")
    if not names:
        raise InputError(f"methods must name at least one of {', '.join(recipes)}")
    for name in names:
        if name not in recipes:
            raise unknown_name("method", name, recipes)
    return {name: recipe for name, recipe in recipes.items() if name in names}


@dataclass
class _Contest:
    """One problem, and the results on it so far."""

    f: Objective
    g: Objective | None
    k: int | None
    beta: float
    oracle: Any
    options: dict[str, Any]
    start: list[Hashable] | None
    done: dict[str, Result] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def exact(self) -> Result | None:
        result = self.done.get(EXACT)
        return result if result and result.status is Status.OPTIMAL else None

    @property
    def cover_optimum(self) -> float | None:
        return cast(float, self.exact.cover_best) if isinstance(self.exact, CoverResult) else None

    def run_all(self, recipes: dict[str, Recipe], deadline: float) -> Status:
        """The quick rows go first and the yardstick next, so that an early stop leaves the most."""
        for name in sorted(recipes, key=lambda name: (not recipes[name].greedy, name != EXACT)):
            status = Status.TIME_LIMIT
            try:
                if (left := deadline - time.perf_counter()) > 0:
                    self.done[name] = self.run(recipes[name], left if left < math.inf else None)
                    status = self.done[name].status
            except KeyboardInterrupt:
                status = Status.INTERRUPTED
            except InputError as refusal:
                if not (recipes[name].greedy and self.options["constraints"] and EXACT in recipes):
                    raise
                self.notes.append(f"{name} did not run: {refusal}")  # others' faults recur in EXACT
                continue
            if status in STOPS:
                self.notes.append(f"{STOPS[status]} at {name}, so this comparison is partial.")
                return status
        return Status.OPTIMAL if self.exact else Status.HEURISTIC

    def run(self, recipe: Recipe, time_limit: float | None) -> Result:
        oracle = "greedy" if recipe.greedy else self.oracle
        common = {"eps": recipe.eps, "oracle": oracle, "time_limit": time_limit, **self.options}
        if not recipe.greedy and recipe.method in ("f", "direct"):
            common["start"] = self.start
        if self.g is None or recipe.method == "f":
            return maximize(self.f, self.k, **common)
        if recipe.method == "g":
            return maximize(self.g, self.k, **common)
        return solve(self.f, self.g, self.k, self.beta, method=recipe.method, **common)

    def answer(self, name: str, recipe: Recipe) -> Answer:
        """A result as a row, graded against the exact optimum if that was proven."""
        result = self.done[name]
        value = self.f(result.selected) if recipe.method == "g" else result.value
        cover_value = self.g(result.selected) if self.g else None
        met, g_ratio = getattr(result, "cover_met", None), None
        if self.g and cover_value is not None and self.cover_optimum is not None:
            met = cover_value >= cover_floor(self.beta, self.cover_optimum, self.g.step)
            g_ratio = _ratio(cover_value, self.beta * self.cover_optimum)
        f_guarantee, g_guarantee = self.promises(recipe, result)
        return Answer(
            method=name,
            status=result.status,
            value=value,
            cost=self.f.cost(result.selected) if isinstance(self.f, CostSaving) else None,
            f_ratio=_ratio(value, self.exact.value) if self.exact else None,
            f_guarantee=f_guarantee,
            cover_value=cover_value,
            g_ratio=g_ratio,
            g_guarantee=g_guarantee,
            cover_met=met,
            oracle_calls=getattr(result, "oracle_calls", 1),
            evaluations=result.evaluations,
            solver_runs=result.solver_runs,
            seconds=result.seconds,
            selected=result.selected,
        )

    def promises(self, recipe: Recipe, result: Result) -> tuple[float | None, float | None]:
        """The least f and g ratios that the run guarantees."""
        if isinstance(result, CoverResult):
            return result.guarantee or (None, None)
        if not recipe.greedy:
            return (1.0 if result.status is Status.OPTIMAL else None), None
        if result.status in STOPS or self.options["constraints"]:
            return None, None
        if recipe.method == "g":
            return None, _ratio(GREEDY_RATIO, self.beta)
        return GREEDY_RATIO, None


def _ratio(part: float, whole: float) -> float | None:
    return part / whole if whole else None
