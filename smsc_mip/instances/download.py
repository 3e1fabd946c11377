"""Fetch the paper's data from its publishers, who set its terms, into a cache."""

import gzip
import hashlib
import os
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from http.client import HTTPException
from io import BytesIO
from pathlib import Path
from urllib.request import urlopen
from zipfile import BadZipFile, ZipFile

from smsc_mip.errors import InputError, warn
from smsc_mip.output import replacing

TIMEOUT = 60  # seconds of silence from the server


@dataclass(frozen=True)
class Source:
    """A published data set. `files` maps each download under `url` to the files taken from it.

    `sha256` has each download's checksum. Any other content is refused if the data set is `fixed`,
    and kept with a warning if its publisher revises it.
    """

    title: str
    terms: str
    url: str
    files: Mapping[str, tuple[str, ...]]
    sha256: Mapping[str, str]
    fixed: bool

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
        sha256={
            "data.txt.gz": "d99288c8f406ca6604d359ceaa0d8adfffa79e7095061a1e27dc4399f48c7225",
            "mote_locs.txt": "3865c0263110c24c40e3377690cecaa552e0575cf56cdb9f5f8bd17130b6bf04",
        },
        fixed=True,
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
        sha256={  # the edition of September 2018
            "ml-latest-small.zip": (
                "696d65a3dfceac7c45750ad32df2c259311949efec81f0f144fdfb91ebc9e436"
            )
        },
        fixed=False,
    ),
}


def default_cache() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "smsc-mip"


def download(source: Source, folder: Path) -> None:
    """Fetch what the folder lacks. A download that is cut short or refused leaves no file."""
    for remote in source.missing(folder):
        url = source.url + remote
        try:
            with urlopen(url, timeout=TIMEOUT) as response:
                content = response.read()
            unpacked = {name: _unpack(content, remote, name) for name in source.files[remote]}
        except (OSError, EOFError, HTTPException, BadZipFile, KeyError, zlib.error) as error:
            raise InputError(f"cannot download {url}: {error}") from error
        _verify(source, remote, content)
        for name, data in unpacked.items():
            with replacing(folder / name) as scratch:
                scratch.write_bytes(data)


def _verify(source: Source, remote: str, content: bytes) -> None:
    found, expected = hashlib.sha256(content).hexdigest(), source.sha256[remote]
    if found == expected:
        return
    difference = f"{source.url}{remote} has the SHA-256 {found}, not {expected}"
    if source.fixed:
        raise InputError(f"{difference}; try again, or fetch it yourself and pass --data DIR")
    warn(f"{difference}: it may be a newer edition, whose results will differ from the documented")


def _unpack(content: bytes, remote: str, name: str) -> bytes:
    if remote.endswith(".zip"):
        with ZipFile(BytesIO(content)) as archive:
            return archive.read(f"{remote.removesuffix('.zip')}/{name}")
    return gzip.decompress(content) if remote.endswith(".gz") else content
