"""The published p-median and covering sets of city size, each run in a fresh process."""

from pathlib import Path
from statistics import geometric_mean

import pandas as pd

from benchmarks.targets.measure import Table, default_run, duration, factor, megabytes, require
from smsc_mip.bench.report import FAILED

_LIMIT, _COVERING_LIMIT, _MEGABYTES = 120, 60, 4096
_MEDIUM = "instance in ('rl1304', 'pcb3038') or (instance == 'fl1400' and p <= 100)"
_LARGE = {"rl5934": (20, 200, 1000), "usa13509": (25, 500, 3000)}


def tsplib(data: Path, quick: bool) -> Table:
    """p-median on 1,304 to 3,038 points, beside the published times on other hardware"""
    settings = pd.read_csv(data / "tsplib/optima.csv").query(_MEDIUM)
    table, runs = _p_median(data, settings.head(2) if quick else settings)
    done = runs[runs.solved]
    table.judge(
        f"at least 20 are proven within {_LIMIT} s each ({len(done)} of {len(runs)})",
        len(done) >= 20,
    )
    table.judge(f"each cost gap is at most 0.1% ({runs.open.max():.4%})", runs.open.max() <= 1e-3)
    mean = geometric_mean(done.published_seconds / done.seconds)
    table.judge(f"faster than published in geometric mean ({factor(mean)})", mean > 1)
    return table


def tsplib_large(data: Path, quick: bool) -> Table:
    """p-median on 5,934 and 13,509 points: the gap that is proven in two minutes"""
    settings = pd.read_csv(data / "tsplib/optima.csv")
    settings = settings[[row.p in _LARGE.get(row.instance, ()) for row in settings.itertuples()]]
    table, runs = _p_median(data, settings.head(1) if quick else settings, 10 if quick else _LIMIT)
    gap, peak = runs.open.max(), runs.peak_mb.max()
    table.judge(
        f"each cost gap is at most 0.5%, within 4 GB ({gap:.3%} and {megabytes(peak)})",
        gap <= 0.005 and peak <= _MEGABYTES,
    )
    return table


def boroughs(data: Path, quick: bool) -> Table:
    """Covering Manhattan and the Bronx, against the best known values"""
    table, shortfalls = Table(), []
    for row in list(pd.read_csv(data / "mclp/best_known.csv").itertuples())[: 1 if quick else None]:
        instance = f"{data}/mclp/{row.instance}.txt:k={row.p},radius={row.radius_m}"
        run = _run(instance, _COVERING_LIMIT)
        shortfalls.append(1 - run.value / row.best_known)
        cells = {"Instance": row.instance, "p": row.p, "Best known": f"{row.best_known:,}"}
        cells |= {"Known optimal": "yes" if row.proven else "no", "Ours": f"{run.value:,.0f}"}
        cells |= {"Short by": f"{shortfalls[-1]:.3%}", "Time": duration(run.seconds, run)}
        table.add(cells)
        if (row.instance, row.p) == ("NewYork", 70):
            run = run if run.solved else _run(instance, _LIMIT)
            time = duration(run.seconds, run)
            table.judge(f"Manhattan at p = 70 is proven within {_LIMIT} s ({time})", run.solved)
    worst = max(shortfalls)
    table.judge(f"each is within 0.2% after {_COVERING_LIMIT} s ({worst:.3%})", worst <= 0.002)
    return table


def _p_median(
    data: Path, settings: pd.DataFrame, limit: float = _LIMIT
) -> tuple[Table, pd.DataFrame]:
    table, runs = Table(), []
    for row in settings.itertuples():
        run = _run(f"{data}/tsplib/{row.instance}.tsp:k={row.p}", limit)
        run["open"] = (run.bound - run.value) / run.cost
        runs.append(run)
        cells = {"Instance": row.instance, "p": row.p, "Optimal cost": f"{row.value:,}"}
        cells |= {"Time": duration(run.seconds), "Published": duration(run.published_seconds)}
        cells |= {"Above the optimum": f"{run.cost / row.value - 1:.4%}"}
        cells |= {"Proven cost gap": "optimal" if run.solved else f"{run.open:.4%}"}
        table.add(cells | {"Peak memory": megabytes(run.peak_mb)})
    return table, pd.DataFrame(runs)


def _run(instance: str, limit: float) -> pd.Series:
    run = default_run(instance, time_limit=limit, memory_limit=2 * _MEGABYTES)
    require(run.status not in FAILED, f"{run.instance}: {run.status}: {run.message}")
    return run
