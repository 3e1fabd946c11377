"""One solve for each β, side by side."""

import io
import os
import pickle
from collections.abc import Callable, Hashable, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import redirect_stdout
from functools import partial

import cloudpickle

from smsc_mip.arguments import flag, label_list, number, thread_count
from smsc_mip.constraints import Constraint
from smsc_mip.core.start import StartOption, start_labels
from smsc_mip.errors import InputError
from smsc_mip.methods.api import solve
from smsc_mip.objectives.base import Objective, labels_of, require_objective
from smsc_mip.oracles import OracleOption, detached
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
    threads: int = 1,
    tee: bool = False,
    start: StartOption = None,
    include: Iterable[Hashable] = (),
    exclude: Iterable[Hashable] = (),
    constraints: Iterable[Constraint] = (),
) -> list[CoverResult]:
    """The results of `solve` for each β, in the order of `betas`. `time_limit` is for each solve.

    They run on `executor`, which may be a Dask client, or else on `workers` spawned processes: by
    default, one for every `threads` cores. With `tee`, each solve's log is printed when it ends.
    Ctrl-C, or a solve that comes back interrupted, stops the sweep. The list then holds only the
    solves that finished, and each one's `beta` says which it is.
    """
    shares = _checked(betas)
    if executor is not None and workers is not None:
        raise InputError("give either executor or workers, but not both")
    threads, tee = thread_count(threads), flag(tee, "tee")
    call = partial(
        solve, f, g, k, eps=eps, method=method, oracle=detached(oracle), seed=seed, tee=tee,
        time_limit=time_limit, threads=threads,
        start=start_labels(start, labels_of(require_objective(f, "f"))),
        include=label_list(include, "include"), exclude=label_list(exclude, "exclude"),
        constraints=list(constraints) if isinstance(constraints, Iterator) else constraints,
    )  # fmt: skip
    results: dict[int, CoverResult] = {}

    def keep(place: int, outcome: tuple[CoverResult, str]) -> None:
        result, log = outcome
        if tee:
            print(f"beta = {shares[place]:g}\n{log}", end="", flush=True)
        if result.status == Status.INTERRUPTED:
            raise KeyboardInterrupt
        results[place] = result

    usual = min(len(shares), max(1, (os.cpu_count() or 1) // threads))
    run_all(
        partial(_solve_packed, _packed(call), os.getpid() if tee else None),
        shares,
        keep,
        executor=executor,
        workers=usual if workers is None else workers,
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


def _solve_packed(packed: bytes, log_reader: int | None, beta: float) -> tuple[CoverResult, str]:
    """The result, and the log if the process that is to show it, `log_reader`, is another."""
    call = pickle.loads(packed)
    if log_reader in (None, os.getpid()):
        return call(beta), ""
    with redirect_stdout(io.StringIO()) as log:
        return call(beta), log.getvalue()
