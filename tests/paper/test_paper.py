import json
from itertools import combinations
from pathlib import Path

import pandas as pd
import pytest

import smsc_mip as sm
from smsc_mip.instances.movies import load_movies
from smsc_mip.instances.sensors import load_sensors
from smsc_mip.paper import Experiment, experiment


def check_table(path, instance):
    """Compare the table with enumeration, and return it."""
    f, g = instance.f, instance.g
    pairs = [(f(chosen), g(chosen)) for chosen in combinations(f.items, instance.k)]
    table = pd.read_csv(path)
    for row in table.itertuples():
        needed = row.beta * instance.k  # the target itself has g = k
        best = max(value for value, cover in pairs if cover >= needed - 1e-9)
        chosen = json.loads(row.selected)
        assert (row.value, row.cover_value) == pytest.approx((f(chosen), g(chosen)))
        assert (row.f_ratio, row.g_ratio) == pytest.approx((f(chosen) / best, g(chosen) / needed))
        assert row.cover_met == (g(chosen) >= needed - 1e-9)
    exact = table[table["method"] == "Exact"]
    assert exact["f_ratio"].tolist() == pytest.approx([1] * len(exact))
    assert exact["cover_met"].all()
    return table


def test_figure_1_comes_from_the_labs_files_with_a_row_for_each_beta_and_method(smsc, lab):
    run = smsc("paper", "sensors", "--data", lab, "--out", "here", "--oracle", "highs")
    assert run.code == 0, run.err
    table = check_table("here/sensors.csv", load_sensors(lab))
    assert table.groupby("beta")["method"].nunique().to_dict() == {i / 20: 6 for i in range(1, 21)}
    assert Path("here/sensors.png").read_bytes().startswith(b"\x89PNG")
    assert Path("here/sensors.pdf").read_bytes().startswith(b"%PDF")
    assert "Approx(0.99)" in run.out


def test_figure_2_comes_from_movielens_ratings(smsc, cinema, two_betas):
    run = smsc("paper", "movies", "--data", cinema, "--out", "here", "--oracle", "highs")
    assert run.code == 0, run.err
    assert len(check_table("here/movies.csv", load_movies(cinema))) == 12


def test_after_ctrl_c_the_same_command_does_only_what_is_left(smsc, lab, two_betas, monkeypatch):
    calls = []

    def interrupted_once(*arguments, **options):
        def interrupt(progress):
            raise KeyboardInterrupt

        calls.append((arguments[3], *options["methods"]))
        return sm.compare(*arguments, **options, progress=interrupt if len(calls) == 4 else False)

    monkeypatch.setattr(experiment, "compare", interrupted_once)
    command = ("paper", "sensors", "--data", lab, "--out", "here", "--oracle", "highs")
    stopped = smsc(*command)
    assert stopped.code == 130
    assert "4 of 11 runs saved" in stopped.err
    assert not Path("here/sensors.csv").exists()

    monkeypatch.setattr(experiment, "frontier", lambda *_, **__: pytest.fail("it was saved"))
    resumed = smsc(*command)
    assert resumed.code == 0
    assert "Resuming: 4 of 11" in resumed.err
    assert calls[3] == calls[4]
    assert len(calls) - 1 == len(set(calls)) == 10
    assert len(check_table("here/sensors.csv", load_sensors(lab))) == 12


def test_runs_on_other_data_or_settings_are_neither_mixed_in_nor_lost(lab, tmp_path):
    sensors, saved = load_sensors(lab), tmp_path / "sensors-runs.json"
    steps = Experiment("sensors", sensors, tmp_path, "highs").run()
    assert [next(steps), next(steps)] == ["the exact frontier", "Greedy(f) at β = 0.05"]
    before = saved.read_text()
    for instance, oracle in ((load_sensors(lab, 2), "highs"), (sensors, "search")):
        with pytest.raises(sm.InputError, match="other data or settings"):
            Experiment("sensors", instance, tmp_path, oracle)
    assert saved.read_text() == before
    for damaged in (before[:20], "[]", '{"settings": 1, "rows": [2]}'):
        saved.write_text(damaged)
        with pytest.raises(sm.InputError, match="cannot be read; delete it"):
            Experiment("sensors", sensors, tmp_path, "highs")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["movies"], "has no features.csv or ratings.csv"),
        (["movies", "--bin-width", "2"], "sensors only"),
        (["sensors", "--bin-width", "0"], "bin_width"),
        (["sensors", "--oracle", "greedy"], "greedy"),
        (["sensors", "--oracle", "highs", "--out", "lab/data.txt"], "cannot write"),
    ],
)
def test_a_mistake_gets_one_line(smsc, lab, words, message):
    run = smsc("paper", *words, "--data", lab)
    assert (run.code, run.out, run.err.count("\n")) == (1, "", 1)
    assert message in run.err


def run_on_real_data(smsc, name, folder):
    """The table at β = 0.5, and the exact curve."""
    run = smsc("paper", name, "--data", folder, "--out", "here")
    assert run.code == 0, run.err
    table = pd.read_csv(f"here/{name}.csv", index_col="method").query("beta == 0.5")
    calls = table["oracle_calls"].filter(like="Approx").to_dict()
    assert calls == {"Approx(Gr)": 8, "Approx(0.8)": 12, "Approx(0.99)": 29}
    return table, sm.load_result(f"here/{name}-frontier.json")


def test_the_real_sensors_give_the_reference_curve(smsc, data_dir, two_betas):
    table, curve = run_on_real_data(smsc, "sensors", data_dir / "intel-lab")
    best = json.loads((data_dir / "intel-lab/reference.json").read_text())[0]["best_f_by_beta"]
    assert {beta: curve.at(float(beta)).value for beta in best} == pytest.approx(best)
    assert table["value"]["Greedy(f)"] == pytest.approx(best["0.00"])
    assert table["cover_value"]["Greedy(f)"] / 6 == pytest.approx(0.47, abs=0.005)
    assert table["value"]["Greedy(g)"] == pytest.approx(best["1.00"])


def test_the_real_movies_give_the_reference_curve(smsc, data_dir, two_betas):
    table, curve = run_on_real_data(smsc, "movies", data_dir / "movielens")
    best = json.loads((data_dir / "movielens/reference.json").read_text())["best_f_by_min_overlap"]
    assert [point.value for point in curve] == pytest.approx(best)
    assert table["value"][["Greedy(f)", "Greedy(g)"]].tolist() == pytest.approx([best[0], best[-1]])
    assert table["cover_value"]["Greedy(f)"] == 0
