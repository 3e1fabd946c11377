"""Fetch the paper's data from its publishers, who set its terms, into a cache."""

import gzip
import os
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from http.client import HTTPException
from io import BytesIO
from pathlib import Path
from urllib.request import urlopen
from zipfile import BadZipFile, ZipFile

from smsc_mip.errors import InputError
from smsc_mip.output import replacing

TIMEOUT = 60  # seconds of silence from the server


@dataclass(frozen=True)
class Source:
    """A published data set. `files` maps each download under `url` to the files taken from it."""

    title: str
    terms: str
    url: str
    files: Mapping[str, tuple[str, ...]]

    def missing(self, folder: Path) -> list[str]:
        """The downloads whose files the folder does not hold yet."""
        return [
            remote
            for remote, names in self.files.items()
            if not all((folder / name).is_file() for name in names)
        ]


SOURCES = {
    "sensors": Source(
        title="Intel Lab Data (34 MB, 150 MB unpacked)",
        terms=(
            "Collected by Peter Bodik, Wei Hong, Carlos Guestrin, Sam Madden, Mark Paskin and "
            "Romain Thibaux, who allow its use and ask to be acknowledged in published work. "
            "The terms that count are at https://db.csail.mit.edu/labdata/labdata.html"
        ),
        url="https://db.csail.mit.edu/labdata/",
        files={"data.txt.gz": ("data.txt",), "mote_locs.txt": ("mote_locs.txt",)},
    ),
    "movies": Source(
        title="MovieLens ml-latest-small (1 MB)",
        terms=(
            "GroupLens, at the University of Minnesota, offers it for research, without warranty. "
            "Cite Harper and Konstan (2015), imply no endorsement, pass it on only under the same "
            "terms, and get permission before any commercial use. The terms that count are in its "
            "README.txt, which is saved with it; see also https://grouplens.org/datasets/"
        ),
        url="https://files.grouplens.org/datasets/movielens/",
        files={"ml-latest-small.zip": ("README.txt", "ratings.csv")},
    ),
}


def default_cache() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "smsc-mip"


def download(source: Source, folder: Path) -> None:
    """Fetch what the folder lacks. A download that breaks off leaves no file behind."""
    for remote in source.missing(folder):
        url = source.url + remote
        try:
            with urlopen(url, timeout=TIMEOUT) as response:
                content = response.read()
            unpacked = {name: _unpack(content, remote, name) for name in source.files[remote]}
        except (OSError, EOFError, HTTPException, BadZipFile, KeyError, zlib.error) as error:
            raise InputError(f"cannot download {url}: {error}") from error
        for name, data in unpacked.items():
            with replacing(folder / name) as scratch:
                scratch.write_bytes(data)


def _unpack(content: bytes, remote: str, name: str) -> bytes:
    if remote.endswith(".zip"):
        with ZipFile(BytesIO(content)) as archive:
            return archive.read(f"{remote.removesuffix('.zip')}/{name}")
    return gzip.decompress(content) if remote.endswith(".gz") else content
