import json
import shutil
import signal
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import pandas as pd
import pytest

from smsc_mip.bench import Report, Suite
from smsc_mip.bench.journal import Journal
from smsc_mip.bench.run import measure
from smsc_mip.cli import main
from smsc_mip.instances.generators import random_location
from smsc_mip.instances.orlib import read_pmedian


def test_runs_become_checked_rows_and_a_crash_is_one_of_them(tmp_path, problem_file, capsys):
    ring = Path(shutil.copy(Path(__file__).parent / "fixtures/ring.txt", tmp_path))
    cost, p = read_pmedian(ring)
    least = min(cost[:, sites].min(axis=1).sum() for sites in combinations(range(6), p))
    (tmp_path / "pmedopt.txt").write_text(f"PROB OPTIMAL\nring {least + 1}\n")  # a misprint
    instances = problem_file("cover", beta=0.5), ring, problem_file("crash", fault="crash")
    words = ["bench", *map(str, instances), "--profile", "highs", "--allow-code"]
    words += ["--out", str(out := tmp_path / "out")]

    assert main(words) == 1  # because of the contradiction
    cover, pmedian, crash = pd.read_csv(out / "runs.csv").itertuples()
    assert (cover.status, cover.solved, cover.method) == ("optimal", True, "direct")
    assert (cover.value, cover.cover_value, cover.cover_needed) == (10, 3, 2.5)
    assert sorted(json.loads(cover.selected)) == ["b", "d"]
    assert "highspy" in cover.versions
    assert cover.cores > 0
    assert (pmedian.cost, pmedian.solved) == (least, False)
    assert (crash.status, crash.message) == ("crash", "the process ended with code 3")
    printed = capsys.readouterr().out
    assert crash.message in printed
    assert f"the published optimum is {least + 1:g}" in printed
    assert (out / "profile.png").exists()


def test_ctrl_c_keeps_finished_rows_and_a_rerun_resumes(tmp_path, problem_file, stalled, ended):
    instances = problem_file("first"), problem_file("second", fault="stall")
    words = ["bench", *map(str, instances), "--profile", "greedy", "--allow-code"]
    words += ["--out", str(tmp_path), "--time-limit", "600"]
    journal = tmp_path / "runs.jsonl"
    line = [sys.executable, "-m", "smsc_mip", *words]
    with subprocess.Popen(line, stderr=subprocess.PIPE) as command:
        try:
            run = stalled()
            before = journal.read_text()  # written while the benchmark is still going
        finally:
            command.send_signal(signal.SIGINT)
        assert b"Only 1 of 2 runs finished" in command.communicate()[1]
    assert command.returncode == 130
    assert ended(run)

    assert main(words) == 0
    first, second = journal.read_text().splitlines(keepends=True)
    assert first == before
    assert json.loads(second)["value"] == 12


def test_a_failed_run_is_repeated_only_on_request(tmp_path, problem_file):
    words = ["bench", str(problem_file("code", fault="crash")), "--profile", "greedy"]
    words += ["--out", str(tmp_path)]

    def last_row():
        [row] = Journal(tmp_path / "runs.jsonl").rows.values()
        return row

    assert main(words) == 1  # no run gave a result
    assert "pass --allow-code" in last_row()["message"]
    main([*words, "--allow-code"])
    assert last_row()["status"] == "error"
    main([*words, "--allow-code", "--retry"])
    assert last_row()["status"] == "crash"


@pytest.mark.parametrize(
    ("limit", "status"),
    [({"time_limit": 0.1}, "timeout"), ({"memory_limit": 20}, "memory_limit")],
)
def test_a_run_that_breaks_a_limit_is_a_row(problem_file, monkeypatch, limit, status):
    monkeypatch.setattr("smsc_mip.bench.run._GRACE_SECONDS", 0.1)
    [run] = Suite([problem_file("code", fault="stall")], ["greedy"], **limit).runs(allow_code=True)
    report = Report.from_rows([measure(run)], planned=1)
    assert report.failures["status"].tolist() == [status]
    assert report.summary()["seconds"].tolist() == pytest.approx([run.time_limit])


def test_a_benchmark_needs_instances(capsys):
    assert main(["bench"]) == 1
    assert "name some instances" in capsys.readouterr().err


def test_json_threads_logs_and_a_profiles_start(tmp_path, capsys):
    instance = "location:clients=20,items=9,k=3,seed=7"
    f = random_location(20, 9, 7)
    best = max(combinations(range(9), 3), key=f)
    profiles = {
        "object": 'backend = "highs"\nsolver_object = true\nthreads = 1\ntee = true',
        "started": f'backend = "greedy"\nstart = {list(map(str, best))}',
    }
    for name, text in profiles.items():
        (tmp_path / f"{name}.toml").write_text(f"format = 1\n{text}\n")
    words = ["bench", instance, "--profile", str(tmp_path / "*.toml"), "--out", str(tmp_path)]
    assert main([*words, "--threads", "2", "--json"]) == 0
    data = json.loads(capsys.readouterr().out)
    solver, greedy = data["runs"]
    assert [(run["threads"], run["selected"]) for run in data["runs"]] == [
        (1, [*best]),
        (2, [*best]),
    ]
    assert "Solving report" in (tmp_path / solver["log"]).read_text()
    assert greedy["log"] is None
    assert solver["incumbents"][-1][1] == pytest.approx(f(best))
    assert 0 < solver["primal_integral"] <= solver["seconds"]
    assert data["summary"][1]["gap"] == pytest.approx(greedy["gap"])

    assert main([*words, "--threads", "2"]) == 0
    assert f"{greedy['gap']:.3%}" in capsys.readouterr().out.partition("Unsolved runs")[2]


@pytest.mark.parametrize(("profile", "shown"), [("highs", False), ("greedy", True)])
def test_gaps_are_shown_only_if_a_run_is_unsolved(tmp_path, capsys, profile, shown):
    instance = "coverage:clients=100,items=40,k=5"
    assert main(["bench", instance, "--profile", profile, "--out", str(tmp_path)]) == 0
    assert ("primal_gap" in capsys.readouterr().out) == shown
