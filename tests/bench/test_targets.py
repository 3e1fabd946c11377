"""The measurements' own checks. Nothing here is timed."""

from dataclasses import replace

import pytest

import smsc_mip as sm
from benchmarks.targets.__main__ import TARGETS
from benchmarks.targets.measure import (
    Table,
    WrongAnswerError,
    default_run,
    proven,
    require_equal,
    run_cells,
)


def test_a_time_counts_only_beside_the_right_answer():
    result = sm.maximize(sm.Modular([1, 2, 4]), 2, oracle="search")
    assert proven(result, 6, "it")
    assert not proven(replace(result, status=sm.Status.TIME_LIMIT, bound=7), 7, "it")
    for optimum in 5, 7:
        with pytest.raises(WrongAnswerError):
            proven(result, optimum, "it")
    with pytest.raises(WrongAnswerError):
        require_equal(10**7 + 1, 10**7, "whole numbers")


def test_a_missed_target_shows():
    table = Table([{"Case": "a"}, {"Case": "b", "Time": "1 s"}])
    table.judge("it is fast", False)
    rows = "| Case | Time |\n| --- | --- |\n| a |  |\n| b | 1 s |"
    assert table.markdown() == f"{rows}\n\n- **Missed**: it is fast."


def test_a_fresh_process_that_is_killed_shows_no_time():
    run = default_run("location:clients=6,items=5,k=2", memory_limit=20)
    assert not run.solved
    assert run_cells(run)["Time"].startswith("memory_limit: held")


def test_the_frontier_measurement_finds_the_reference_points(data_dir, monkeypatch):
    monkeypatch.setattr("benchmarks.targets.measure._REPEATS", 1)
    [row] = TARGETS["frontier"](data_dir, quick=True).rows
    assert row["Points"] == 17
