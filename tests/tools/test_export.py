import json
import signal

import highspy
import numpy as np
import pytest

import smsc_mip as sm
from tests.truth import KINDS, draw, graph_cut, subsets


def solved(export):
    """The optimum and its labels, by highspy alone."""
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.readModel(str(export.path))
    highs.run()
    labels = json.loads(export.labels_path.read_text(encoding="utf-8"))["labels"]
    values = dict(zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True))
    chosen = tuple(label for name, label in labels.items() if values[name] > 0.5)
    return highs.getObjectiveValue(), chosen


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("model", "suffix"), [("sfm", "mps"), ("direct", "lp"), ("decision", "lp")]
)
def test_the_file_alone_gives_the_optimum(tmp_path, capfd, kind, model, suffix):
    rng, sets = np.random.default_rng(KINDS.index(kind)), subsets(7, [3])
    (f, a), (g, b) = draw(rng, 7, kind), draw(rng, 7)
    top, needed = max(map(a, sets)), 0.9 * max(map(b, sets))
    optimum = {
        "sfm": top,
        "direct": max(a(s) for s in sets if b(s) >= needed),
        "decision": max(min(1, a(s) / (0.99 * top)) + min(1, b(s) / needed) for s in sets),
    }[model]
    alpha = 0.99 if model == "decision" else None
    export = sm.export(tmp_path / f"m.{suffix}", f, g, k=3, beta=0.9, model=model, alpha=alpha)
    assert export.value == pytest.approx(optimum) == solved(export)[0]
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(("cuts", "exact"), [("compact", True), ("decomposed", False)])
@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_labels_stay_out_of_the_model(tmp_path, cuts, exact, suffix):
    labels = ["=1+1", "a b", "End", "007"]
    f = sm.FacilityLocation([[5, 1, 0, 2], [0, 1, 7, 2]], items=labels)
    export = sm.export(tmp_path / f"m.{suffix}", f, k=2, cuts=cuts)
    assert solved(export) == (pytest.approx(12), ("=1+1", "End"))
    assert export.exact == exact == ("relaxation" not in export.summary())


def test_a_set_that_comes_back_overrated_is_cut_again(tmp_path):
    """With this seed the best set returns after its first cuts, with other estimates too high."""
    rng, sets = np.random.default_rng(28), subsets(8, [3])
    (f, a), (g, b) = draw(rng, 8, graph_cut), draw(rng, 8)
    needed, factor = 0.85 * max(map(b, sets)), 3e-3 / max(map(a, sets))
    export = sm.export(tmp_path / "m.lp", factor * f, g, k=3, beta=0.85)
    optimum = factor * max(a(s) for s in sets if b(s) >= needed)
    assert export.scale * solved(export)[0] == pytest.approx(optimum) == export.bound


def test_a_large_constant_does_not_hide_the_cuts(tmp_path):
    f = sm.FacilityLocation(np.random.default_rng(1).integers(0, 100, (30, 14))) + 1e6
    export = sm.export(tmp_path / "m.lp", f, k=4)
    assert solved(export)[0] == pytest.approx(max(map(f, subsets(14, [4]))))


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("size", [1e-9, 1.0, 1e15])
def test_the_cover_and_max_min_models(tmp_path, suffix, size):
    rng, path = np.random.default_rng(6), tmp_path / f"m.{suffix}"
    f, g = (sm.FacilityLocation(size * rng.random((9, 7))) for _ in range(2))
    costs = size * (1 + rng.random(7))
    least = min(costs[list(s)].sum() for s in subsets(7) if f(s) >= 0.95 * f(range(7)))
    export = sm.export(path, f, share=0.95, costs=costs)
    objective, chosen = solved(export)
    assert (
        export.scale * objective
        == pytest.approx(least, rel=1e-6, abs=0)
        == costs[list(chosen)].sum()
    )
    assert "the true one" in export.summary()
    export = sm.export(path, [f, g], k=2)
    best = max(min(f(s), g(s)) for s in subsets(7, [2]))
    assert export.offset + export.scale * solved(export)[0] == pytest.approx(best, rel=1e-6, abs=0)


def test_the_cuts_of_a_whole_tree_are_written(tmp_path):
    f = sm.FacilityLocation(np.random.default_rng(0).integers(0, 100, (40, 16)))
    export, best = sm.export(tmp_path / "m.lp", f, k=3), max(map(f, subsets(16, [3])))
    objective, chosen = solved(export)
    assert objective == pytest.approx(best) == f(chosen) == pytest.approx(export.bound)


def test_a_time_limit_leaves_a_true_bound(tmp_path):
    f = sm.FacilityLocation(np.random.default_rng(0).random((20, 9)))
    export = sm.export(tmp_path / "m.lp", f, k=3, time_limit=1e-6)
    assert export.value <= max(map(f, subsets(9, [3]))) < solved(export)[0] <= export.bound
    assert "lies between" in export.summary()


@pytest.mark.parametrize("phase", ["f", "cuts", "writing"])
def test_ctrl_c_leaves_the_earlier_file(tmp_path, monkeypatch, phase):
    def press(now):
        if now.phase == phase:
            signal.raise_signal(signal.SIGINT)

    def half_written(path, _):
        path.write_text("maximize")
        signal.raise_signal(signal.SIGINT)

    if phase == "writing":
        monkeypatch.setattr("smsc_mip.backends.model_files.write_model", half_written)
    (path := tmp_path / "m.lp").write_text("earlier")
    f = sm.FacilityLocation(np.random.default_rng(0).random((20, 9)))
    with pytest.raises(KeyboardInterrupt):
        sm.export(path, f, k=3, progress=press)
    assert [(own.name, own.read_text()) for own in tmp_path.iterdir()] == [("m.lp", "earlier")]
