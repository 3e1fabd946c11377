import numpy as np
import pandas as pd
import pytest

import smsc_mip as sm

AWKWARD = ["<script>alert(1)</script>", "=1+1", "007", "Zürich", "$a_1$ & {{ b }}", "東京"]


@pytest.fixture(scope="package")
def labels():
    return AWKWARD


@pytest.fixture(scope="package")
def page(tmp_path_factory):
    """A report with every section, in which the sites with awkward names are chosen."""
    rng = np.random.default_rng(1)

    def points(names):
        return pd.DataFrame(
            [60, 10] + rng.random((len(names), 2)) * [0.1, 0.3], names, ["lat", "lon"]
        )

    towns = points([*AWKWARD, "x" * 300, *(f"town {n}" for n in range(60))])
    sites = points([*AWKWARD, "one", "two", "three"])
    f = sm.Coverage.from_points(towns, sites, rng.integers(1, 10**6, len(towns)), radius="3 km")
    g = sm.Modular(dict(zip(sites.index, range(9), strict=True)))
    options = {"include": AWKWARD, "oracle": "highs"}
    result = sm.solve(f, g, 7, 0.9, method="direct", eps=0, **options)
    path = tmp_path_factory.mktemp("report") / "plan.html"
    sm.explain(f, result).save_report(
        path, frontier=sm.frontier(f, g, 7, **options), title=AWKWARD[0]
    )
    return path
