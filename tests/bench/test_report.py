import json
import math

import pandas as pd
import pytest
from matplotlib.figure import Figure

from smsc_mip.bench import Report, plot_profile


def row(profile, instance="one", **changes):
    facts = {"status": "optimal", "seconds": 1.0, "value": 10.0, "bound": 10.0, "promise": 1.0}
    facts |= {"eps": 0.0, "seed": 0, "time_limit": 15.0, "allowed": True, "feasible": True}
    facts |= {"instance": instance, "profile": profile, "backend": profile, **changes}
    return {"reported": facts["value"], **facts}


def report(*rows):
    return Report.from_rows(rows, planned=len(rows))


@pytest.mark.parametrize(
    ("claims", "conflict"),
    [
        ({"value": 9.0, "bound": 9.0}, "its bound is 9, but honest found 10"),
        ({"value": 9.0, "promise": 0.95}, "9 is 0.95 of the optimum, but honest found 10"),
        ({"reported": 11.0, "bound": 11.0}, "reported 11 for a selection worth 10"),
        ({"value": 12.0, "allowed": False, "feasible": False}, "breaks the size"),
        ({"status": "infeasible", "value": None, "feasible": None}, "no selection exists"),
        ({"cost": 6.0, "published_cost": 5.0}, "the published optimum is 5"),
        ({"cost": 4.0, "published_cost": 5.0, "status": "heuristic"}, "the published optimum is 5"),
        ({"cost_bound": 6.0, "published_cost": 5.0}, "is over the published 5"),
    ],
)
def test_a_false_claim_is_blamed_on_its_maker(claims, conflict):
    runs = report(row("honest"), row("liar", **claims)).runs
    assert runs["solved"].tolist() == [True, False]
    assert runs["conflict"][0] == ""
    assert conflict in runs["conflict"][1]


def test_a_set_short_of_the_cover_is_blamed_and_does_not_count_against_the_others():
    honest = row("honest", cover_met=True, cover_value=5.0, cover_needed=5.0)
    liar = row("liar", value=12.0, bound=12.0, cover_met=True, cover_value=4.0, cover_needed=4.0)
    conflicts = report(honest, liar).runs["conflict"].tolist()
    assert conflicts == ["", "it claims that g = 4 meets the cover, but β·OPT_g ≥ 5"]


def test_true_claims_do_not_conflict():
    rows = [
        row("exact"),
        row("rounded", value=10 - 1e-9, bound=10 - 1e-9),
        row("near", status="within_gap", value=9.5, promise=0.95),
        row("late", status="time_limit", value=1.0, bound=None, promise=0.0),
        row("short of the cover", status="heuristic", value=20.0, feasible=False),
        row("exact", "another instance", value=99.0, bound=99.0),
    ]
    assert report(*rows).conflicts.empty


@pytest.fixture
def race():
    return report(
        row("fast", "one", seconds=1.0),
        row("slow", "one", seconds=3.0),
        row("fast", "two", seconds=7.0),
        row("slow", "two", status="crash", seconds=None, value=None, feasible=None),
        row("fast", "not yet run by both", seconds=9.0),
    )


def test_means_are_shifted_and_an_unsolved_run_counts_as_its_limit(race):
    summary = race.summary(shift=1).set_index("profile")
    assert summary["seconds"].to_dict() == pytest.approx({"fast": 3, "slow": 7})  # √(2·8), √(4·16)
    assert summary.loc["slow", ["runs", "solved", "failed"]].tolist() == [2, 1, 1]
    assert summary["ratio"].tolist() == pytest.approx([1, 7 / 3])
    assert race.summary(shift=10)["seconds"][0] == pytest.approx(math.sqrt(11 * 17) - 10)


def test_an_answer_after_the_limit_is_not_solved():
    assert not report(row("late", seconds=16.0)).runs["solved"].any()


def test_the_performance_profile_steps_at_each_ratio(race):
    ax = plot_profile(race.comparable(), Figure().subplots())
    steps = {line.get_label(): line.get_xydata()[:-1].tolist() for line in ax.lines}
    assert steps == {"fast": [[1, 1]], "slow": [[1, 0], [3, 0.5]]}


def test_names_stay_text_in_the_saved_files(tmp_path):
    report(row("$a^$", "=1+1"), row("_b", "=1+1", status="time_limit")).save(tmp_path)
    assert pd.read_csv(tmp_path / "runs.csv")["instance"].tolist() == ["'=1+1"] * 2
    assert pd.read_csv(tmp_path / "summary.csv")["profile"].tolist() == ["$a^$", "_b"]
    assert (tmp_path / "profile.png").read_bytes().startswith(b"\x89PNG")


def test_the_folder_may_be_given_as_text(tmp_path):
    Report.from_rows([], planned=1).save(str(tmp_path / "new"))
    assert (tmp_path / "new/summary.csv").is_file()


def test_a_benchmark_stopped_before_its_first_row_still_reports(tmp_path):
    (empty := Report.from_rows([], planned=2)).save(tmp_path)
    assert empty.summary().empty
    assert empty.warnings() == ["Only 0 of 2 runs finished; a rerun resumes."]


def test_figures_that_must_not_be_quoted_carry_a_warning():
    licence, machines = report(row("gurobi", cpu="one"), row("highs", cpu="another")).warnings()
    assert "forbids publishing" in licence
    assert "more than one machine" in machines


def test_a_cost_bound_is_held_against_the_others_costs():
    runs = report(
        row("honest", cost=5.0, cost_bound=5.0), row("liar", cost=6.0, cost_bound=6.0)
    ).runs
    assert runs["conflict"].tolist() == ["", "its cost bound is 6, but honest found 5"]


def test_the_summary_says_how_near_the_unsolved_runs_came():
    late = {"status": "time_limit", "seconds": 15.0, "promise": 0.0}
    found = report(
        row("fast", nodes=0, incumbents="[[1, 10]]"),
        row(
            "slow", **late, value=8.0, bound=16.0, gap=0.5, nodes=300, incumbents="[[2, 5], [6, 8]]"
        ),
        row("fast", "two", nodes=300, incumbents="[[3, 10]]"),
        row("slow", "two", status="crash", value=None, allowed=None, feasible=None),
    )
    fast, slow = found.summary().itertuples()
    assert (fast.primal_integral, fast.nodes) == pytest.approx((2, math.sqrt(100 * 400) - 100))
    assert math.isnan(fast.gap)
    assert (slow.gap, slow.primal_gap, slow.nodes) == pytest.approx((0.5, 0.2, 300))
    assert slow.primal_integral == pytest.approx((2 + 4 * 0.5 + 9 * 0.2 + 15) / 2)
    assert found.unsolved["value"].tolist() == [8]
    assert json.loads(json.dumps(found.to_dict(), allow_nan=False))["summary"][0]["gap"] is None


def test_a_run_with_costs_is_judged_by_them():
    costs = {
        "cost": 5.0,
        "cost_bound": 2.0,
        "published_cost": 4.0,
        "incumbents": "[[1, 8], [5, 5]]",
    }
    [run] = report(row("late", status="time_limit", gap=1e-9, **costs)).runs.itertuples()
    assert (run.proven_gap, run.primal_gap) == pytest.approx((0.6, 0.2))
    assert run.primal_integral == pytest.approx(1 + 4 * 0.5 + 10 * 0.2)
