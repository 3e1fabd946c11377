"""How time and memory grow with the clients and with the items."""

from pathlib import Path

from benchmarks.targets.measure import Table, default_run, factor, run_cells

_FAMILIES = {"planar": (500, 100, 10), "location": (60, 40, 4)}  # clients, items and k
_SCALES = ((1, 1), (10, 1), (1, 10), (10, 10))


def growth(data: Path, quick: bool) -> Table:
    """The default call at ten times the clients and the items, each in a fresh process"""
    table = Table()
    for family, (clients, items, k) in _FAMILIES.items():
        runs = []
        for m, n in [(a * clients, b * items) for a, b in _SCALES[: 1 if quick else None]]:
            name = f"{family}:clients={m},items={n},k={k}"
            runs.append(run := default_run(name, time_limit=120, memory_limit=4096))
            cells = {"Generator": family, "Clients": f"{m:,}", "Items": f"{n:,}", "k": k}
            cells |= run_cells(run)
            if run.solved and runs[0].solved:
                cells["Time ÷ the first"] = factor(run.seconds / runs[0].seconds)
            table.add(cells)
    return table
