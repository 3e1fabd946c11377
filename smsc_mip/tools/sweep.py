"""One solve for each β, side by side."""

import os
import pickle
from collections.abc import Callable, Hashable, Iterable, Iterator
from concurrent.futures import Executor
from functools import partial

import cloudpickle

from smsc_mip.arguments import label_list, number
from smsc_mip.constraints import Constraint
from smsc_mip.errors import InputError
from smsc_mip.methods.api import solve
from smsc_mip.objectives import Objective
from smsc_mip.oracles import OracleOption
from smsc_mip.results import CoverResult, Status
from smsc_mip.tools.executors import run_all


def sweep(
    f: Objective,
    g: Objective,
    k: int | None,
    betas: Iterable[float],
    eps: float = 0.01,
    method: str = "bisection",
    oracle: OracleOption = "auto",
    *,
    executor: Executor | None = None,
    workers: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    progress: bool = False,
    include: Iterable[Hashable] = (),
    exclude: Iterable[Hashable] = (),
    constraints: Iterable[Constraint] = (),
) -> list[CoverResult]:
    """The results of `solve` for each β, in the order of `betas`. `time_limit` is for each solve.

    They run on `executor`, which may be a Dask client, or else on `workers` spawned processes: by
    default, one per core.
    Ctrl-C, or a solve that comes back interrupted, stops the sweep. The list then holds only the
    solves that finished, and each one's `beta` says which it is.
    """
    shares = _checked(betas)
    if executor is not None and workers is not None:
        raise InputError("give either executor or workers, but not both")
    call = partial(
        solve, f, g, k, eps=eps, method=method, oracle=oracle, time_limit=time_limit, seed=seed,
        include=label_list(include, "include"), exclude=label_list(exclude, "exclude"),
        constraints=list(constraints) if isinstance(constraints, Iterator) else constraints,
    )  # fmt: skip
    results: dict[int, CoverResult] = {}

    def keep(place: int, result: CoverResult) -> None:
        if result.status == Status.INTERRUPTED:
            raise KeyboardInterrupt
        results[place] = result

    run_all(
        partial(_solve_packed, _packed(call)),
        shares,
        keep,
        executor=executor,
        workers=min(len(shares), os.cpu_count() or 1) if workers is None else workers,
        progress=progress,
    )
    return [results[place] for place in sorted(results)]


def _checked(betas: Iterable[float]) -> list[float]:
    listed = list(betas) if isinstance(betas, Iterable) and not isinstance(betas, str) else []
    if not listed:
        raise InputError(f"betas must list one or more numbers from 0 to 1, not {betas!r}")
    return [number(beta, "each of betas", high=1) for beta in listed]


def _packed(call: Callable[[float], CoverResult]) -> bytes:
    """cloudpickle, unlike the executors' own pickling, carries lambdas and notebook code."""
    try:
        return bytes(cloudpickle.dumps(call))
    except (pickle.PicklingError, TypeError, RuntimeError) as error:
        raise InputError(
            f"the problem cannot be sent to other processes ({error}); call solve for each β"
        ) from error


def _solve_packed(packed: bytes, beta: float) -> CoverResult:
    result: CoverResult = pickle.loads(packed)(beta)
    return result
