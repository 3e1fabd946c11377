"""One run of a benchmark, and the row that records it."""

import hashlib
import json
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial

from smsc_mip.bench.findings import findings
from smsc_mip.bench.isolation import run_isolated
from smsc_mip.bench.journal import Row
from smsc_mip.bench.machine import describe_machine
from smsc_mip.bench.profiles import Profile
from smsc_mip.bench.sources import Source
from smsc_mip.bench.warm_up import warm_up
from smsc_mip.core.progress import Progress
from smsc_mip.errors import InfeasibleError, InputError
from smsc_mip.files import Problem
from smsc_mip.files.sources import matched
from smsc_mip.methods import maximize, min_cover, solve
from smsc_mip.results import MinCoverResult, Result

_GRACE_SECONDS = 5.0  # for a solve to notice its time limit and return, before it is killed


@dataclass(frozen=True)
class Job:
    source: Source
    profile: Profile
    eps: float
    seed: int
    time_limit: float
    memory_limit: float
    threads: int = 1
    tee: bool = False

    @property
    def key(self) -> str:
        """Equal for two runs only if one's row can stand for the other."""
        facts: list[object] = [self.settings(), self.source.digest, self.profile.facts()]
        if self.threads > 1 or self.tee:  # release 0.1 had neither, and its runs are to resume
            facts += [self.threads, self.tee]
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
        "threads": run.threads,
        "backend": run.profile.backend,
        "status": outcome.failure,
        "seconds": outcome.seconds,
        "peak_mb": round(outcome.peak_mb, 1),
        "message": " ".join(outcome.message.split()),
        **(outcome.answer or {}),
        **run.source.published_columns(),
        "log": outcome.log if run.tee else None,
        "finished": datetime.now(UTC).isoformat(timespec="seconds"),
        **describe_machine(),
    }


def _prepare(run: Job) -> Callable[[], Row]:
    problem, oracle, reports = run.source.load(), run.profile.oracle(), list[Progress]()
    start = (
        problem.start if run.profile.start is None else matched(run.profile.start, problem.f.items)
    )
    call = partial(
        _call_for(problem, run.profile), eps=run.eps, oracle=oracle, time_limit=run.time_limit,
        seed=run.seed, threads=run.threads, tee=run.tee, start=start, **problem.side_constraints(),
    )  # fmt: skip
    warm_up(oracle, run.threads)

    def note(report: Progress) -> None:
        if not reports or (report.phase, report.value) != (reports[-1].phase, reports[-1].value):
            reports.append(report)

    def timed() -> Row:
        began = time.perf_counter()
        try:
            result = call(progress=note)
        except InfeasibleError as error:
            return {"status": "infeasible", "message": str(error)}
        return {"seconds": time.perf_counter() - began, **findings(result, problem, reports)}

    return timed


def _call_for(problem: Problem, profile: Profile) -> Callable[..., Result | MinCoverResult]:
    if problem.functions:
        raise InputError("a problem with several [[f]] is for smsc maximin, not for a benchmark")
    if problem.g is not None:
        if problem.beta is None:
            raise InputError("a problem with g needs beta")
        usual = "direct" if len(problem.covers) > 1 else "bisection"
        method = profile.method or problem.method or usual
        return partial(solve, problem.f, problem.g, problem.k, problem.beta, method=method)
    goal = (problem.share, problem.target, problem.costs)
    if problem.k is None and any(part is not None for part in goal):
        return partial(min_cover, problem.f, *goal)
    return partial(maximize, problem.f, problem.k)
