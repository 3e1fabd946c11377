"""A real Dask cluster on loopback, which loses a worker in the middle of a call."""

import json
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

import smsc_mip as sm
from smsc_mip.bench import Suite, run_suite
from smsc_mip.cli import main

dask = pytest.importorskip("dask")
distributed = pytest.importorskip("distributed")

ANY_PORT = "127.0.0.1:0"


def empty_cluster():
    return distributed.LocalCluster(
        n_workers=0,
        host="127.0.0.1",
        protocol="tcp://",
        dashboard_address=ANY_PORT,
        scheduler_kwargs={"dashboard": False},
    )


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """The scheduler's address, and its workers by process id. Nothing restarts a lost one."""
    with empty_cluster() as scheduler:
        line = [sys.executable, "-m", "distributed.cli.dask_worker", scheduler.scheduler_address]
        line += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", ANY_PORT]
        line += ["--no-nanny", "--nthreads", "1"]
        line += ["--local-directory", tmp_path_factory.mktemp("dask")]
        workers = [subprocess.Popen(line, stderr=subprocess.DEVNULL) for _ in range(3)]
        try:
            scheduler.wait_for_workers(len(workers), timeout=120)
            yield scheduler.scheduler_address, {worker.pid: worker for worker in workers}
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def test_a_client_serves_as_an_executor(cluster, problem_file, tmp_path):
    path = problem_file("cover", beta=0.5)
    problem = sm.load_problem(path)
    with distributed.Client(cluster[0], set_as_default=False) as client:
        results = sm.sweep(problem.f, problem.g, 2, [0, 0.5, 1], 0, "direct", executor=client)
        report = run_suite(Suite([str(path)], profiles=["highs"]), tmp_path, executor=client)
    assert [result.value for result in results] == [12, 10, 3]
    assert report.runs["value"].tolist() == [10]
    with pytest.raises(sm.InputError, match="client is closed"):
        sm.sweep(problem.f, problem.g, 2, [1], executor=client)


def test_a_sweep_outlives_a_worker(cluster, problem_file, stalled, capsys):
    address, workers = cluster
    words = ["sweep", str(problem_file("code", fault="stall", beta=0.5)), "--allow-code", "--json"]
    words += ["--betas", "0,0.5,1", "--oracle", "search", "--scheduler", address]
    with ThreadPoolExecutor() as aside:
        loss = aside.submit(lambda: workers[stalled().pid].kill())
        assert main(words) == 0
        loss.result()
    results = json.loads(capsys.readouterr().out)
    assert [(r["value"], r["status"]) for r in results] == [(v, "optimal") for v in (12, 10, 3)]


def test_a_benchmark_outlives_a_worker(cluster, problem_file, stalled, tmp_path, eventually, ended):
    address, workers = cluster
    instances = problem_file("code", fault="stall"), problem_file("plain")
    words = ["bench", *map(str, instances), "--allow-code", "--profile", "greedy"]
    words += ["--time-limit", "600", "--out", str(tmp_path), "--scheduler", address]

    def lose_the_worker():
        workers[(run := stalled()).ppid()].kill()
        return run

    with ThreadPoolExecutor() as aside:
        loss = aside.submit(lose_the_worker)
        assert main(words) == 0
    assert pd.read_csv(tmp_path / "runs.csv")["value"].tolist() == [12, 12]
    assert len((tmp_path / "runs.jsonl").read_text().splitlines()) == 2
    eventually(lambda: ended(loss.result()))  # the lost worker's run does not linger


def test_a_scheduler_lost_midway_is_one_clear_error(problem_file, eventually, capsys):
    with empty_cluster() as doomed, ThreadPoolExecutor() as aside:
        address = doomed.scheduler_address
        aside.submit(lambda: eventually(lambda: doomed.scheduler.tasks) and doomed.close())
        words = ["sweep", str(problem_file("cover", beta=1)), "--betas", "1"]
        assert main([*words, "--scheduler", address]) == 1
    assert f"the Dask scheduler at {address} stopped" in capsys.readouterr().err


def test_a_scheduler_that_does_not_answer_is_one_clear_error(problem_file, capsys):
    with socket.socket() as closed, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        assert main(["sweep", str(problem_file("cover", beta=1)), "--scheduler", address]) == 1
    assert f"cannot reach a Dask scheduler at {address}" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("flags", "message"),
    [([""], "address is empty"), ([ANY_PORT, "--workers", "2"], "cannot go with --scheduler")],
)
def test_bad_cluster_flags_are_refused(problem_file, capsys, flags, message):
    assert main(["sweep", str(problem_file("cover", beta=1)), "--scheduler", *flags]) == 1
    assert message in capsys.readouterr().err
