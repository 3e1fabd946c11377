"""smsc maximin"""

from smsc_mip.cli import options, saving
from smsc_mip.cli.display import exit_if_interrupted, prints_aside, report
from smsc_mip.errors import InputError


def maximin(
    path: options.ProblemFile,
    k: options.K = None,
    eps: options.Eps = None,
    oracle: options.Oracle = None,
    time_limit: options.TimeLimit = None,
    seed: options.Seed = None,
    threads: options.Threads = None,
    tee: options.Tee = False,
    start: options.Start = None,
    allow_code: options.AllowCode = False,
    as_json: options.Json = False,
    out: options.Out = None,
    progress: options.Progress = True,
) -> None:
    """Maximise the least of several functions, which are the file's [[f]] tables."""
    saving.check_out_and_csv(out, None)
    problem = options.open_problem(
        path, allow_code, several_f=True, k=k, eps=eps, oracle=oracle, time_limit=time_limit,
        seed=seed, threads=threads, tee=tee, start=start,
    )  # fmt: skip
    if not problem.functions:
        raise InputError(f"{path} has only one f; write an [[f]] table for each function")
    with prints_aside():
        result = problem.solve(progress=options.shown(progress))
    report(result, as_json, out)
    exit_if_interrupted(result.status)
