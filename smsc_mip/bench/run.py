"""One run of a benchmark, and the row that records it."""

import hashlib
import json
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from functools import partial
from typing import Any

import numpy as np

from smsc_mip.bench.isolation import run_isolated
from smsc_mip.bench.journal import Row
from smsc_mip.bench.machine import describe_machine
from smsc_mip.bench.profiles import Profile
from smsc_mip.bench.sources import Source
from smsc_mip.bench.warm_up import warm_up
from smsc_mip.core.feasible_set import feasible_set
from smsc_mip.errors import InfeasibleError, InputError
from smsc_mip.files import Problem
from smsc_mip.methods.api import maximize, solve
from smsc_mip.objectives.base import labels_of
from smsc_mip.results import CoverResult, Result, Status

_GRACE_SECONDS = 5.0  # for a solve to notice its time limit and return, before it is killed


@dataclass(frozen=True)
class Job:
    source: Source
    profile: Profile
    eps: float
    seed: int
    time_limit: float
    memory_limit: float

    @property
    def key(self) -> str:
        """Equal for two runs only if one's row can stand for the other."""
        facts = [self.settings(), self.source.digest, asdict(self.profile)]
        text = json.dumps(facts, sort_keys=True, default=str)
        return hashlib.sha256(text.encode()).hexdigest()[:16]

    def settings(self) -> Row:
        return {
            "instance": self.source.name,
            "profile": self.profile.name,
            "eps": self.eps,
            "seed": self.seed,
            "time_limit": self.time_limit,
            "memory_limit": self.memory_limit,
        }


def measure(run: Job) -> Row:
    """Carry out a run in a process of its own. However that ends, the answer is a row."""
    patience = 1.1 * run.time_limit + _GRACE_SECONDS
    outcome = run_isolated(partial(_prepare, run), seconds=patience, megabytes=run.memory_limit)
    return {
        "key": run.key,
        **run.settings(),
        "backend": run.profile.backend,
        "status": outcome.failure,
        "seconds": outcome.seconds,
        "peak_mb": round(outcome.peak_mb, 1),
        "message": " ".join(outcome.message.split()),
        **(outcome.answer or {}),
        "published_cost": run.source.published_cost,
        "finished": datetime.now(UTC).isoformat(timespec="seconds"),
        **describe_machine(),
    }


def _prepare(run: Job) -> Callable[[], Row]:
    problem, oracle = run.source.load(), run.profile.oracle()
    common = {"eps": run.eps, "oracle": oracle, "time_limit": run.time_limit, "seed": run.seed}
    common |= problem.side_constraints()
    if problem.functions:
        raise InputError("a problem with several [[f]] is for smsc maximin, not for a benchmark")
    call: Callable[..., Result] = partial(maximize, problem.f, problem.k)
    if problem.g is not None:
        if problem.beta is None:
            raise InputError("a problem with g needs beta")
        usual = "direct" if len(problem.covers) > 1 else "bisection"
        method = run.profile.method or problem.method or usual
        call = partial(solve, problem.f, problem.g, problem.k, problem.beta, method=method)
    warm_up(oracle)

    def timed() -> Row:
        start = time.perf_counter()
        try:
            result = call(**common)
        except InfeasibleError as error:
            return {"status": "infeasible", "message": str(error)}
        return {"seconds": time.perf_counter() - start, **_findings(result, problem)}

    return timed


def _findings(result: Result, problem: Problem) -> Row:
    """The result's claims, beside what the problem itself says of its selection."""
    f, constraints = problem.f, problem.side_constraints()
    rules = feasible_set(labels_of(f), problem.k, **constraints)
    allowed = bool(rules.allows(labels_of(f).locate(result.selected, "selected")))
    names = ("status", "oracle", "bound", "gap", "cost", "cost_bound", "solver_runs", "evaluations")
    row: dict[str, Any] = {name: getattr(result, name) for name in names}
    row |= {"value": f(result.selected), "reported": result.value, "allowed": allowed}
    row["selected"] = json.dumps(result.to_dict()["selected"], ensure_ascii=False)
    promise = {Status.OPTIMAL: 1.0, Status.WITHIN_GAP: 1 - result.eps}.get(result.status, 0.0)
    if not isinstance(result, CoverResult):
        return {**row, "feasible": allowed, "promise": promise}
    if result.status != Status.OPTIMAL:
        promise = result.guarantee[0] if result.guarantee else 0.0
    row |= {"method": result.method, "cover_met": result.cover_met}
    if len(problem.covers) == 1:
        row["cover_value"] = problem.covers[0](result.selected)
        row["cover_needed"] = np.multiply(result.beta, result.cover_best).item()
    return {**row, "feasible": allowed and result.cover_met is True, "promise": promise}
