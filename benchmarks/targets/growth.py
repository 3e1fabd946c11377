"""How time and memory grow with the clients and with the items."""

from pathlib import Path

from benchmarks.targets.measure import Table, default_runs, duration, factor, megabytes

_FAMILIES = {"planar": (500, 100, 10), "location": (60, 40, 4)}  # clients, items and k


def growth(data: Path, quick: bool) -> Table:
    """The default call at ten times the clients and the items, each in a fresh process"""
    table = Table()
    for family, (clients, items, k) in _FAMILIES.items():
        scales = [(1, 1)] if quick else [(1, 1), (10, 1), (1, 10), (10, 10)]
        sizes = [(a * clients, b * items) for a, b in scales]
        names = [f"{family}:clients={m},items={n},k={k}" for m, n in sizes]
        runs = default_runs(names, time_limit=60, memory_limit=4096)
        for (m, n), run in zip(sizes, runs.itertuples(), strict=True):
            cells = {"Generator": family, "Clients": f"{m:,}", "Items": f"{n:,}", "k": k}
            cells |= {"Status": run.status, "Oracle": run.oracle, "Time": duration(run.seconds)}
            cells["Growth"] = factor(run.seconds / runs["seconds"][0])
            table.add(cells | {"Peak memory": megabytes(run.peak_mb)})
    return table
