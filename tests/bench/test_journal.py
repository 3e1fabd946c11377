import shutil
from pathlib import Path

import pytest

from smsc_mip.bench import Suite, run_suite
from smsc_mip.bench.journal import Journal
from smsc_mip.errors import InputError

ROW = {"key": "one", "status": "optimal"}


def test_rows_of_format_1_still_resume_and_report(tmp_path):
    """The fixture is a promise: its keys and fields must keep their meaning."""
    fixtures = Path(__file__).parent / "fixtures"
    shutil.copy(fixtures / "runs-format-1.jsonl", tmp_path / "runs.jsonl")
    suite = Suite(["location:clients=20,items=10,k=3", fixtures / "ring.txt"], ["highs", "greedy"])
    runs = run_suite(suite, tmp_path).runs
    assert (tmp_path / "runs.jsonl").read_text() == (fixtures / "runs-format-1.jsonl").read_text()
    assert runs["format"].tolist() == [1, 1, 1, 1]
    ring = runs.set_index(["instance", "profile"]).loc["ring", "highs"]
    assert ring[["status", "solved", "cost"]].tolist() == ["optimal", True, 12]


def test_the_latest_row_for_a_key_stands(tmp_path):
    journal = Journal(path := tmp_path / "new/runs.jsonl")
    journal.add({**ROW, "status": "crash"})
    journal.add({**ROW, "bound": float("inf")})
    assert Journal(path).rows == {"one": {"format": 1, **ROW, "bound": None}}


@pytest.mark.parametrize(("lost", "kept"), [(1, ["one", "two"]), (9, ["one"]), (47, ["one"])])
def test_a_torn_last_line_costs_that_row_at_most(tmp_path, lost, kept):
    journal = Journal(path := tmp_path / "runs.jsonl")
    journal.add(ROW)
    journal.add({**ROW, "key": "two"})
    path.write_bytes(path.read_bytes()[:-lost])
    Journal(path).add({**ROW, "key": "three"})
    assert list(Journal(path).rows) == [*kept, "three"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"format": 2, "key": "one", "status": "optimal"}\n', "line 1, has format 2"),
        ("\n[1, 2]\n", "line 2, is not the row of a run"),
        ("my notes", "line 1, is not the row of a run"),
    ],
)
def test_another_file_is_refused_and_left_alone(tmp_path, text, message):
    (path := tmp_path / "runs.jsonl").write_text(text)
    with pytest.raises(InputError, match=message):
        Journal(path)
    assert path.read_text() == text
