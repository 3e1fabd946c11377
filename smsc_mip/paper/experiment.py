"""Run an experiment one solve at a time, saving each, so that a rerun takes up where it ended."""

import hashlib
import json
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from smsc_mip.errors import InputError
from smsc_mip.instances.instance import Instance
from smsc_mip.methods import frontier
from smsc_mip.output import write_text
from smsc_mip.results import Frontier
from smsc_mip.results.loading import load_result
from smsc_mip.tolerances import cover_floor
from smsc_mip.tools.compare import EXACT, compare

ALGORITHMS = ("Greedy(f)", "Greedy(g)", "Approx(Gr)", "Approx(0.8)", "Approx(0.99)")
BETAS = tuple(step / 20 for step in range(1, 21))
COLUMNS = [
    "beta", "method", "value", "cover_value", "f_ratio", "g_ratio", "cover_met",
    "oracle_calls", "evaluations", "solver_runs", "seconds", "selected",
]  # fmt: skip


class Experiment:
    """The runs on one instance, kept in `folder` as NAME-runs.json and NAME-frontier.json."""

    def __init__(self, name: str, instance: Instance, folder: Path, oracle: str = "auto") -> None:
        self.instance, self.oracle = instance, oracle
        self._runs_path = folder / f"{name}-runs.json"
        self._curve_path = folder / f"{name}-frontier.json"
        self._settings = {"data": _fingerprint(instance), "oracle": oracle}
        self._plan = list(product(BETAS, ALGORITHMS))
        self.total = 1 + len(self._plan)  # the frontier is one run
        self.rows: list[dict[str, Any]] = []
        self._curve: Frontier | None = None
        if self._runs_path.exists():
            self._resume()

    @property
    def finished(self) -> int:
        """How many of the runs are saved."""
        return len(self.rows) + (self._curve is not None)

    @property
    def curve(self) -> Frontier:
        assert self._curve is not None, "the frontier is the first of the runs"
        return self._curve

    def run(self) -> Iterator[str]:
        """Do the runs still to do, naming each as it starts. Ctrl-C raises KeyboardInterrupt."""
        f, g, k = self.instance.f, self.instance.g, self.instance.k
        if self._curve is None:
            yield "the exact frontier"
            curve = frontier(f, g, k, oracle=self.oracle)
            if curve.partial:
                raise KeyboardInterrupt
            curve.save(self._curve_path)
            self._curve = curve
            self._save()
        for beta, method in self._plan[len(self.rows) :]:
            yield f"{method} at β = {beta:.2f}"
            comparison = compare(f, g, k, beta, self.oracle, methods=[method])
            if comparison.partial:
                raise KeyboardInterrupt
            self.rows.append({"beta": beta, **comparison[method].to_dict()})
            self._save()

    def table(self) -> pd.DataFrame:
        """A row for each β and algorithm, graded against the exact optimum, which has rows too."""
        curve = self.curve
        best = {beta: curve.at(beta) for beta in BETAS}
        exact = [
            {"beta": beta, "method": EXACT}
            | {name: point.to_dict()[name] for name in ("value", "cover_value", "selected")}
            for beta, point in best.items()
        ]
        table = pd.DataFrame(self.rows + exact).reindex(columns=COLUMNS)
        betas, optimum = table["beta"], curve.cover_optimum or 0.0
        floors = [cover_floor(beta, optimum, curve.cover_step) for beta in betas]
        table = table.assign(
            f_ratio=table["value"] / [best[beta].value for beta in betas],
            g_ratio=table["cover_value"] / (betas * optimum),
            cover_met=table["cover_value"] >= np.array(floors),
            selected=table["selected"].map(json.dumps),
        ).astype(dict.fromkeys(["oracle_calls", "evaluations", "solver_runs"], "Int64"))
        return table.sort_values("beta", kind="stable", ignore_index=True)

    def _save(self) -> None:
        write_text(self._runs_path, json.dumps({"settings": self._settings, "rows": self.rows}))

    def _resume(self) -> None:
        afresh = "delete it to start afresh, or choose another folder"
        try:
            saved = json.loads(self._runs_path.read_text(encoding="utf-8"))
            settings, self.rows = saved["settings"], saved["rows"]
            order = [(row["beta"], row["method"]) for row in self.rows]
        except (OSError, ValueError, LookupError, TypeError) as error:
            raise InputError(f"{self._runs_path} cannot be read; {afresh}") from error
        if settings != self._settings or order != self._plan[: len(order)]:
            raise InputError(f"{self._runs_path} holds runs on other data or settings; {afresh}")
        if self._curve_path.exists() and isinstance(
            curve := load_result(self._curve_path), Frontier
        ):
            self._curve = curve


def digest(table: pd.DataFrame) -> pd.DataFrame:
    """An experiment's table in one row per algorithm, over all β."""
    return pd.DataFrame(
        {
            "method": method,
            "min f ratio": round(rows["f_ratio"].min(), 4),
            "min g ratio": round(rows["g_ratio"].min(), 4),
            "β missed": int((~rows["cover_met"]).sum()),
            "calls": "-".join(map(str, rows["oracle_calls"].agg(["min", "max"]).unique())),
            "mean seconds": round(rows["seconds"].mean(), 3),
        }
        for method, rows in table[table["method"] != EXACT].groupby("method", sort=False)
    )


def _fingerprint(instance: Instance) -> str:
    """A digest of f and g on every run of k neighbouring items, which any real change moves."""
    items, k = instance.f.items, instance.k
    sets = [items[start : start + k] for start in range(len(items))]
    values = [f"{h(labels):.9g}" for labels in sets for h in (instance.f, instance.g)]
    return hashlib.sha256(repr((items, k, values)).encode()).hexdigest()
