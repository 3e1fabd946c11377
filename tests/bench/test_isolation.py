import os
import subprocess
import sys
import time

import psutil

from smsc_mip.bench.isolation import run_isolated


def test_a_call_runs_in_another_process_and_may_print(capfd):
    def call():
        os.write(1, b"a solver's banner\n")
        return os.getpid()

    outcome = run_isolated(lambda: call, seconds=600, megabytes=4096)
    assert outcome.failure is None
    assert outcome.answer not in (None, os.getpid())
    assert outcome.peak_mb > 0
    assert capfd.readouterr() == ("", "")


def test_an_exception_is_an_outcome():
    outcome = run_isolated(lambda: 1 / 0, seconds=600, megabytes=4096)
    assert (outcome.failure, outcome.message) == ("error", "ZeroDivisionError: division by zero")


def test_a_call_past_its_time_is_killed_with_its_children(tmp_path, eventually, ended):
    def prepare():
        solver = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
        (tmp_path / "pid").write_text(str(solver.pid))
        return solver.wait

    assert run_isolated(prepare, seconds=0.2, megabytes=4096).failure == "timeout"
    pid = int((tmp_path / "pid").read_text())
    eventually(lambda: not psutil.pid_exists(pid) or ended(psutil.Process(pid)))


def test_a_call_over_its_memory_is_killed():
    def hoard():
        held = b"x" * 300 * 2**20
        time.sleep(600)
        return held

    outcome = run_isolated(lambda: hoard, seconds=600, megabytes=300)
    assert outcome.failure == "memory_limit"
    assert outcome.peak_mb > 300


def test_a_call_ends_with_its_supervisor(tmp_path, stalled, eventually, ended):
    script = (
        "import os, pathlib, sys, time\n"
        "from smsc_mip.bench.isolation import run_isolated\n"
        "folder = pathlib.Path(sys.argv[1])\n"
        "def call():\n"
        "    (folder / str(os.getpid())).touch()\n"
        "    time.sleep(600)\n"
        "run_isolated(lambda: call, seconds=600, megabytes=4096)"
    )
    (tmp_path / "stalled").mkdir()
    with subprocess.Popen([sys.executable, "-c", script, tmp_path / "stalled"]) as supervisor:
        try:
            run = stalled()
        finally:
            supervisor.kill()
        assert eventually(lambda: ended(run))
