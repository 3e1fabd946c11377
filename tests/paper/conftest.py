"""Small generated data sets in the publishers' formats, and the command line."""

import io
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from smsc_mip.cli import main
from smsc_mip.instances.download import SOURCES


@pytest.fixture(autouse=True)
def no_publishers(monkeypatch, tmp_path):
    """No test may reach a publisher, or the user's own cache."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    for name, source in SOURCES.items():
        monkeypatch.setitem(SOURCES, name, replace(source, url=f"{tmp_path.as_uri()}/nowhere/"))


@pytest.fixture
def lab(tmp_path):
    """Eight motes' log, with a reading at every 256th epoch, in the Intel Lab's format."""
    folder, random = tmp_path / "lab", np.random.default_rng(0)
    folder.mkdir()
    places = (f"{mote} {7 * mote}.5 {11 * mote % 30}\n" for mote in range(1, 9))
    (folder / "mote_locs.txt").write_text("".join(places))
    lines = (
        f"2004-03-01 10:00:00.5 {epoch} {mote} {random.normal(20.5, mote / 14):.4f} 40 99 2.7\r\n"
        for mote in range(1, 9)
        for epoch in range(0, 12288, 256)
    )
    (folder / "data.txt").write_bytes("".join(lines).encode())
    return folder


@pytest.fixture
def cinema(tmp_path):
    """MovieLens's format. Movies 10 to 180 have 60 ratings, 190 has 54, and 200 has 53."""
    folder, random = tmp_path / "cinema", np.random.default_rng(0)
    folder.mkdir()
    counts = dict.fromkeys(range(10, 190, 10), 60) | {190: 54, 200: 53}
    lines = (
        f"{user + 1},{movie},{random.integers(1, 11) / 2},964982703\r\n"
        for movie, count in counts.items()
        for user in random.permutation(70)[:count]
    )
    header = "userId,movieId,rating,timestamp\r\n"
    (folder / "ratings.csv").write_bytes((header + "".join(lines)).encode())
    return folder


@pytest.fixture
def smsc(capsys, monkeypatch, tmp_path):
    """Run a command line in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*words, typed=""):
        monkeypatch.setattr("sys.stdin", io.StringIO(typed))
        code = main([str(word) for word in words])
        return SimpleNamespace(code=code, **capsys.readouterr()._asdict())

    return run


@pytest.fixture
def two_betas(monkeypatch):
    """A tenth of the paper's experiment."""
    monkeypatch.setattr("smsc_mip.paper.experiment.BETAS", (0.5, 1.0))
