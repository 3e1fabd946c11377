"""smsc solve"""

from smsc_mip.cli import options
from smsc_mip.cli.display import exit_if_interrupted, prints_aside
from smsc_mip.cli.plan_files import PlanFiles
from smsc_mip.errors import InputError


def solve(
    path: options.ProblemFile,
    k: options.K = None,
    beta: options.Beta = None,
    eps: options.Eps = None,
    method: options.Method = None,
    oracle: options.Oracle = None,
    time_limit: options.TimeLimit = None,
    seed: options.Seed = None,
    threads: options.Threads = None,
    tee: options.Tee = False,
    start: options.Start = None,
    allow_code: options.AllowCode = False,
    as_json: options.Json = False,
    out: options.Out = None,
    table: options.Table = None,
    report: options.Report = None,
    progress: options.Progress = True,
) -> None:
    """Choose the items that maximise f, while any g keeps a share of its own best."""
    files = PlanFiles(path, out, table, report)
    problem = options.open_problem(
        path, allow_code, k=k, beta=beta, eps=eps, method=method, oracle=oracle,
        time_limit=time_limit, seed=seed, threads=threads, tee=tee, start=start,
    )  # fmt: skip
    options.require_beta(problem, path)
    if problem.g is None and problem.method is not None:
        raise InputError(f"{path} has no [g] for the method {problem.method!r} to apply to")
    files.require_room(problem)
    with prints_aside():
        result = problem.solve(progress=options.shown(progress))
    files.show_and_save(problem, result, as_json, progress)
    exit_if_interrupted(result.status)
