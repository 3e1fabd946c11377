import json
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from itertools import combinations

import numpy as np
import pandas as pd
import psutil
import pytest

import smsc_mip as sm
from smsc_mip.cli import main
from smsc_mip.tools.sweep import sweep

RNG = np.random.default_rng(3)
F, G = sm.FacilityLocation(RNG.random((12, 8))), sm.Modular(RNG.random(8))


class Inline(Executor):
    """Calls at once, in this thread, which is where Ctrl-C lands."""

    def __init__(self, before=lambda: None):
        self.calls, self.before = 0, before

    def submit(self, function, *arguments):
        self.calls += 1
        self.before()
        (future := Future()).set_result(function(*arguments))
        return future


def test_a_sweep_on_any_executor_equals_enumeration():
    betas = [1, 0.2, 0.9, 0.7]
    sets = [chosen for chosen in combinations(range(8), 3) if 5 not in chosen]
    best = [max(F(s) for s in sets if G(s) >= beta * max(map(G, sets))) for beta in betas]
    with ThreadPoolExecutor(2) as pool:
        results = sweep(F, G, 3, betas, 0, "direct", "highs", executor=pool, exclude=iter([5]))
    assert [result.beta for result in results] == betas
    assert [result.value for result in results] == pytest.approx(best)
    assert len(set(best)) > 1


def test_the_command_runs_the_users_code_on_local_processes(tmp_path, problem_file, capsys):
    path = problem_file("code", fault="stall", beta=0.5)
    (tmp_path / "stalled").mkdir()  # so that it never stalls
    words = ["sweep", str(path), "--betas", "0,0.5,1", "--oracle", "search", "--allow-code"]
    assert main([*words, "--json", "--csv", str(tmp_path / "sweep.csv")]) == 0
    assert [result["value"] for result in json.loads(capsys.readouterr().out)] == [12, 10, 3]
    assert pd.read_csv(tmp_path / "sweep.csv")["cover_value"].tolist() == [0, 3, 5]


def test_ctrl_c_in_a_terminal_stops_the_whole_sweep(problem_file, stalled, eventually, ended):
    path = problem_file("code", fault="stall", beta=0.5)
    words = ["sweep", str(path), "--workers", "1", "--oracle", "search", "--allow-code"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    line = [sys.executable, "-m", "smsc_mip", *words]
    with subprocess.Popen(line, start_new_session=True, **pipes) as command:
        try:
            stalled()
            children = psutil.Process(command.pid).children(recursive=True)
        finally:
            os.killpg(command.pid, signal.SIGINT)
        assert command.communicate()[1] == "interrupted: 0 of 20 solves finished\n"
    assert command.returncode == 130
    eventually(lambda: all(map(ended, children)))


def test_a_solve_that_absorbs_ctrl_c_stops_the_sweep_too(tmp_path):
    executor = Inline(lambda: executor.calls == 2 and (tmp_path / "pressed").touch())

    def size(chosen):
        if (tmp_path / "pressed").exists():
            signal.raise_signal(signal.SIGINT)
        return len(chosen)

    f = sm.SetFunction(size, G.items)
    results = sweep(f, G, 2, [0.1, 0.2, 0.3], oracle="search", executor=executor)
    assert [result.beta for result in results] == [0.1]
    assert executor.calls == 2


def test_a_solves_error_is_raised_as_it_is():
    with ThreadPoolExecutor(1) as pool, pytest.raises(sm.InfeasibleError, match="include"):
        sweep(F, G, 1, [0.5, 1], include=[0, 1], executor=pool)


def test_a_dead_worker_is_a_clear_error():
    f = sm.SetFunction(lambda chosen: os._exit(1), G.items)
    with pytest.raises(sm.SolverError, match="a worker process died"):
        sweep(f, G, 2, [0.5], oracle="greedy")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"betas": []}, "one or more numbers"),
        ({"betas": 0.5}, "one or more numbers"),
        ({"betas": [0.5, 2]}, "from 0 to 1, not 2"),
        ({"workers": 0}, "workers must be"),
        ({"executor": "dask"}, "concurrent.futures executor"),
        ({"executor": Inline(), "workers": 2}, "not both"),
        ({"f": sm.SetFunction(threading.Lock().acquire, G.items)}, "cannot be sent"),
    ],
)
def test_bad_sweeps_are_refused(settings, message):
    with pytest.raises(sm.InputError, match=message):
        sweep(**{"f": F, "g": G, "k": 2, "betas": [0.5], **settings})


def test_the_command_needs_one_cover(problem_file, capsys):
    assert main(["sweep", str(problem_file("plain"))]) == 1
    assert "a sweep needs one [g]" in capsys.readouterr().err


def test_a_sweep_with_a_time_limit_fills_numbas_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.delenv("NUMBA_DISABLE_JIT", raising=False)
    rng = np.random.default_rng(0)
    f, g = sm.FacilityLocation(rng.random((60, 60))), sm.Modular(rng.random(60))
    assert len(sweep(f, g, 10, [0.5], oracle="search", time_limit=2)) == 1
    assert list(tmp_path.rglob("*advance*.nbc"))


def test_a_thread_left_in_a_worker_does_not_hold_up_the_sweep():
    def size(chosen):
        if len(chosen) == 2:
            threading.Thread(target=threading.Event().wait, daemon=False).start()
        return len(chosen)

    [result] = sweep(sm.SetFunction(size, G.items), G, 2, [0.5], oracle="greedy")
    assert result.value == 2
