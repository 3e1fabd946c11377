"""The published sets as a benchmark's instances: small files in each format, and the real ones."""

import math
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import smsc_mip as sm
from smsc_mip.bench import Report, Suite, load_suite
from smsc_mip.bench.run import _prepare
from tests.truth import subsets

COVARIANCE = np.array([[2.0, 1.0, 0.0], [1.0, 2.0, 0.5], [0.0, 0.5, 1.0]])
FILES = {
    "line.tsp": "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n"
    "1 0 0\n2 1.5 0\n3 4 0\n4 10 0\nEOF\n",
    "town.txt": "NODE_COORD_SECTION\n0 0\n0 0.001\n0 1\nDEMAND_SECTION\n2\n3\n4\nEOF\n",
    "shops.data": "4 2 1\n1 1 2 4\n0 0 0 0\n0 0 0 0\n-1 -1 -1 -1\n",
    "matrix.csv": "\n".join(",".join(map(str, row)) for row in COVARIANCE),
    "cover.txt": " 3 4\n 5 2 2\n 2\n 2 1 2\n 2 1 3\n 2\n 1 4\n",
    "star.txt": "# FromNodeId\tToNodeId\n7\t1\n7\t2\n7\t3\n3\t4\n",
    "counted.txt": "3 2\n0 1\n0 2\n",
}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("smsc_mip.bench.run.warm_up", lambda *_: None)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def solved(*entries):
    """The checked rows, with each run in this process."""
    runs = Suite(list(map(str, entries)), ["highs"]).runs()
    rows = [job.settings() | _prepare(job)() | job.source.published_columns() for job in runs]
    return Report.from_rows(rows, len(rows))


@pytest.mark.parametrize("saved_as", [str, lambda text: "\ufeff" + text.replace("\n", " \r\n")])
@pytest.mark.parametrize(
    ("entry", "column", "best"),
    [
        ("line.tsp:p=2", "cost", 1 + 2),
        ("town.txt:radius=200,k=1", "value", 5),
        ("shops.data:beta=1,alpha=1,k=1", "value", 8 / 2),
        ("cover.txt", "cost", 5),
        ("star.txt:k=1,probability=1", "value", 5),
        ("counted.txt:k=3,probability=1,directed=0", "value", 3),
    ],
)
def test_each_format_is_known_and_solved(folder, entry, column, best, saved_as):
    name = entry.partition(":")[0]
    (folder / name).write_bytes(saved_as(FILES[name]).encode())
    [run] = solved(entry).runs.itertuples()
    assert (getattr(run, column), run.solved) == (pytest.approx(best), True)


def test_a_file_stands_for_the_published_settings_that_its_entry_allows(folder):
    table = (
        "instance,p,value,proven,published_seconds\nline,1,11,1,2.5\nline,2,4,0,TL\nring,1,9,1,1"
    )
    (folder / "optima.csv").write_text(table)
    report = solved("*.tsp", "line.tsp:k=3")
    runs = report.runs.set_index("instance")
    assert list(runs.index) == ["line:k=1", "line:k=2", "line:k=3"]
    assert runs["published_cost"].tolist() == pytest.approx([11, 4, math.nan], nan_ok=True)
    assert runs["published_seconds"].count() == 1
    assert runs["solved"].all()
    assert report.records["instance"].tolist() == ["line:k=2"]
    assert runs["behind_published"]["line:k=2"] == pytest.approx(-1 / 4)
    assert len(solved("line.tsp:k=2").records) == 1


@pytest.mark.parametrize(
    ("error", "proven", "sound"), [(0, 1, 1), (-1, 1, 0), (-1, 0, 1), (1, 0, 0)]
)
def test_a_published_log_determinant_is_held_against_the_run(folder, error, proven, sound):
    best = max(np.linalg.slogdet(COVARIANCE[np.ix_(s, s)])[1] for s in subsets(3, [2]))
    table = f"n,k,logdet,proven\n3,2,{best + error / 100},{proven}\n63,5,0,1\n"
    (folder / "best_known.csv").write_text(table)
    [run] = solved("*.csv").runs.itertuples()
    assert (run.instance, run.solved, not run.conflict) == ("matrix:k=2", sound, sound)


def test_an_entry_may_state_its_optimum(folder):
    assert solved("cover.txt:optimum=5").conflicts.empty
    assert "published optimum is 4" in solved("cover.txt:optimum=4").runs["conflict"][0]


@pytest.mark.parametrize(
    ("entry", "text", "message"),
    [
        ("line.tsp", None, r"needs settings, as in line\.tsp:k=…"),
        ("town.txt:k=1", None, r"as in town\.txt:k=1,radius=…"),
        ("town.txt:k=1,radios=3", None, "did you mean 'radius'"),
        ("line.tsp:k=1.5", None, "whole number"),
        ("matrix.csv:k=1", "1,2\n2,1", "positive definite"),
        ("matrix.csv:k=1", "1,0\n0,1\n0,0", "square covariance matrix"),
        (
            "cover.txt",
            "2 3\n1 1 1\n1 4\n1 1",
            "row 1 needs a count, and so many columns from 1 to 3",
        ),
        ("cover.txt", "2 3\n1 1 1\n1 2\n2 1", "row 2 needs a count"),
        ("cover.txt", "1 3\n1 1 1\n1 2\n1 1", "goes on after its 1 rows"),
        ("star.txt:k=1", "1 2\n2 x", "line 2: expected the numbers of two nodes"),
    ],
)
def test_mistakes_are_named(folder, entry, text, message):
    if text:
        (folder / entry.partition(":")[0]).write_text(text)
    with pytest.raises(sm.InputError, match=message):
        solved(entry)


def test_the_shipped_suite_finds_every_published_value(data_dir):
    runs = load_suite(Path(__file__).parents[2] / "benchmarks/suites/published.toml").runs()
    known = Counter(
        next(iter(run.source.digests)).parent.name for run in runs if run.source.published
    )
    assert known == {"tsplib": 62, "mclp": 12, "mesp": 67, "capture": 108, "orlib-scp": 4}


def test_real_instances_reach_their_published_optima(data_dir, folder):
    entries = "capture/*.data:beta=10,alpha=0.05,k=2", "orlib-scp/scp41.txt:optimum=429"
    runs = solved(*(data_dir / entry for entry in entries)).runs
    assert runs["solved"].all()
    assert runs["behind_published"].tolist() == pytest.approx([0, 0], abs=1e-9)
