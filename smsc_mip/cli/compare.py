"""smsc compare"""

from smsc_mip.cli import options, saving
from smsc_mip.cli.display import exit_if_interrupted, prints_aside, say, show_json
from smsc_mip.errors import InputError
from smsc_mip.tools.compare import compare as compare_methods


def compare(
    path: options.ProblemFile,
    k: options.K = None,
    beta: options.Beta = None,
    oracle: options.Oracle = None,
    time_limit: options.TimeLimit = None,
    seed: options.Seed = None,
    threads: options.Threads = None,
    tee: options.Tee = False,
    start: options.Start = None,
    allow_code: options.AllowCode = False,
    as_json: options.Json = False,
    out: options.Out = None,
    csv: options.Csv = None,
    progress: options.Progress = True,
) -> None:
    """Compare greedy, the bisection and the Lagrangian search with the exact optimum."""
    saving.check_out_and_csv(out, csv)
    problem = options.open_problem(
        path, allow_code, k=k, beta=beta, oracle=oracle, time_limit=time_limit, seed=seed,
        threads=threads, tee=tee, start=start,
    )  # fmt: skip
    if isinstance(problem.g, tuple) or isinstance(problem.beta, tuple):
        raise InputError(f"{path} has several covers, and only the direct method takes those")
    options.require_beta(problem, path)
    settings = options.run_settings(problem, progress)
    settings.pop("eps", None)  # each row has its own
    if oracle is None and problem.oracle == "greedy":  # greedy has its own rows too
        del settings["oracle"]
    with prints_aside():
        comparison = compare_methods(problem.f, problem.g, problem.k, problem.beta, **settings)
    if as_json:
        show_json(comparison.to_dict())
    else:
        say(comparison.summary())
    saving.save_result(comparison, out)
    if csv is not None:
        comparison.to_csv(csv)
    exit_if_interrupted(comparison.status)
