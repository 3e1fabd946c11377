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
    """Call `solve` for each of several values of beta, in parallel.

    By default the solves run in new processes, which import your script. So a script must make this
    call under `if __name__ == "__main__":`. Ctrl-C stops the sweep. The list then holds only the
    solves that finished, and each one's `beta` says which it is.

    Args:
        f: The objective to maximise.
        g: The cover, which is a second objective that must stay near its own best.
        k: How many items to choose. It may be None where `constraints` limit the size.
        betas: The shares of its own optimum that g must reach, each from 0 to 1.
        eps: The relative gap to accept in each solve.
        method: "bisection", "direct" or "lagrangian", as for `solve`.
        oracle: What does the solving, as for `solve`.
        executor: A `concurrent.futures` executor or a Dask client to run the solves on.
        workers: How many local processes to use, if there is no executor. By default there is one
            for every `threads` cores.
        time_limit: Seconds for each solve.
        seed: The seed of every random choice.
        progress: True shows a progress bar.
        threads: The most threads that each solve may use.
        tee: True prints each solve's log when it ends.
        start: An allowed set to start from, as labels or as an earlier result.
        include: The labels of items that must be chosen.
        exclude: The labels of items that must not be chosen.
        constraints: A list of `Budget`, `Quota` and linear constraints, as for `maximize`.

    Returns:
        The results, in the order of `betas`.

    Raises:
        InputError: Both `executor` and `workers` are given, the problem cannot be sent to other
            processes, or another argument is wrong.
        InfeasibleError: No set meets the side constraints.
        NotSubmodularError: A function of your own was seen not to be monotone and submodular.
        SolverError: A solve failed, or a worker process died.

    Examples:
        >>> from concurrent.futures import ThreadPoolExecutor
        >>> f, g = sm.Modular([9, 6, 1]), sm.Modular([1, 3, 4])
        >>> with ThreadPoolExecutor(1) as pool:
        ...     results = sm.sweep(f, g, k=1, betas=[0.5, 1], method="direct", executor=pool)
        >>> [(result.beta, result.selected) for result in results]
        [(0.5, (1,)), (1.0, (2,))]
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
