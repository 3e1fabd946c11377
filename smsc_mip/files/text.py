"""From bytes on disk to text: the one place that checks sizes and decodes."""

import bz2
import codecs
import gzip
import lzma
import re
import tomllib
import unicodedata
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from functools import partial
from pathlib import Path
from typing import Any

from smsc_mip import limits
from smsc_mip.errors import InputError, warn

MAX_TOML_BYTES = 256 * 1024**2  # it is parsed at a few megabytes a second; data belongs in files
_CHUNK_BYTES = 128 * 1024**2  # what may be held before the whole size is known
_MOST_REPAIRS = 1000  # each parses the file again
_UNPACKERS: dict[str, Callable[[Path], Any]] = {
    ".gz": gzip.open,
    ".bz2": bz2.open,
    ".xz": lzma.open,
}
_FILE: ContextVar[Path] = ContextVar("the file that is being read")
_MARKS = {  # UTF-32 first: its little-endian mark begins with UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Check that the file is there and within the limit, and name it in every error."""
    outer = _FILE.set(path)
    try:
        if not path.is_file():
            raise InputError("this is not a file" if path.exists() else "there is no such file")
        require_size(path.stat().st_size)
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from error
    finally:
        _FILE.reset(outer)


def warn_of_file(message: str) -> None:
    """Give an InputWarning that names the file being read."""
    warn(f"{_FILE.get()}: {message}")


@contextmanager
def parsing(kind: str) -> Iterator[None]:
    """Run another library's parser, which may raise anything at all on a damaged file."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"this is not a readable {kind} ({error})") from error


def require_unpacked_size(path: Path) -> None:
    """Apply the size limit to what a zipped format (.xlsx, .npz) holds."""
    with zipfile.ZipFile(path) as archive:
        require_size(sum(member.file_size for member in archive.infolist()))


def format_of(path: Path) -> str:
    """The suffix that names the format: .csv for a.csv, a.csv.gz and a zip archive of a.csv."""
    if path.suffix.lower() == ".zip" and path.is_file():
        with parsing("zip archive"), zipfile.ZipFile(path) as archive:
            return Path(_member(archive)).suffix.lower()
    return (Path(path.stem) if path.suffix.lower() in _UNPACKERS else path).suffix.lower()


def read_text(path: Path, limit: int | None = None) -> str:
    """The text of a file, which may be compressed."""
    return decoded(read_bytes(path, limit))


def decoded(data: bytes, encoding: str | None = None, advice: str = "Save it as UTF-8") -> str:
    """The text, with "\\n" line ends. A byte-order mark outranks `encoding`, by default UTF-8."""
    marked = (name for mark, name in _MARKS.items() if data.startswith(mark))
    encoding = next(marked, encoding or _unmarked_encoding(data))
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = len(data[: error.start + 1].splitlines())
        raise InputError(
            f"line {line} is not in the encoding {encoding}: it has the byte "
            f"{data[error.start]:#04x}. {advice}"
        ) from error
    except (LookupError, ValueError) as error:
        raise InputError(f"unknown encoding {encoding!r}") from error
    text = text.removeprefix("\ufeff")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if (place := text.find("\0")) >= 0:
        line = text.count("\n", 0, place) + 1
        raise InputError(f"line {line} has a NUL character: this is not {encoding} text. {advice}")
    return text


def without_fence(text: str) -> str:
    """Text that was pasted from Markdown, with the fence's lines left blank."""
    fenced = re.fullmatch(r"```\w*(\n.*\n)```\s*", text, re.DOTALL)
    return fenced[1] if fenced else text


def read_toml(path: Path) -> dict[str, Any]:
    """The document. A no-break space, as web pages leave them, is a space outside of strings."""
    lines = without_fence(read_text(path, limit=MAX_TOML_BYTES)).split("\n")
    repairs = 0
    while True:
        try:
            return tomllib.loads("\n".join(lines))
        except (ValueError, RecursionError) as error:
            place = re.search(r"at line (\d+), column (\d+)", str(error))
            row, column = (int(place[1]) - 1, int(place[2]) - 1) if place else (0, 0)
            line, repairs = lines[row], repairs + 1
            if not place or line[column : column + 1] != "\u00a0" or repairs > _MOST_REPAIRS:
                shown = f" {line[:80]!r}" if place else ""
                raise InputError(f"this is not valid TOML: {error}{shown}") from error
            lines[row] = f"{line[:column]} {line[column + 1 :]}"


def tidy(text: str) -> str:
    """A label without the spaces around it, and with accents stored in one way."""
    return unicodedata.normalize("NFC", text.strip())


def require_size(size: int, limit: int | None = None) -> None:
    limit = min(limit or limits.MAX_FILE_BYTES, limits.MAX_FILE_BYTES)
    if size > limit:
        raise InputError(
            f"its contents are over the limit of {limit:,} bytes. Keep only the pairs that matter, "
            "in a sparse .npz or .mtx file or a long table"
        )


def read_bytes(
    path: Path, limit: int | None = None, inspect: Callable[[bytes], None] | None = None
) -> bytes:
    """The unpacked bytes. Large contents are first gone through in chunks, to check the limits.

    `inspect` sees those chunks, and may refuse the file before it is held in memory.
    """
    suffix = path.suffix.lower()
    with ExitStack() as stack:
        if suffix == ".zip" or suffix in _UNPACKERS:
            stack.enter_context(parsing(f"{suffix} file"))
        else:
            require_size(size := path.stat().st_size, limit)
            if size <= _CHUNK_BYTES or inspect is None:
                return path.read_bytes()
        if suffix == ".zip":
            archive = stack.enter_context(zipfile.ZipFile(path))
            file = stack.enter_context(archive.open(_member(archive)))
        else:
            file = stack.enter_context(_UNPACKERS.get(suffix, partial(open, mode="rb"))(path))
        size, last = 0, b""
        while chunk := file.read(_CHUNK_BYTES):
            require_size(size := size + len(chunk), limit)
            if inspect:
                inspect(chunk)
            last = chunk
        if size == len(last):
            return last
        file.seek(0)
        return file.read()


def _member(archive: zipfile.ZipFile) -> str:
    """The one file in an archive; of a shapefile's several, the .shp."""
    names = [name for name in archive.namelist() if not re.search(r"/$|^__MACOSX/", name)]
    names = [name for name in names if name.lower().endswith(".shp")][:1] or names
    if len(names) != 1:
        raise InputError(f"it holds {len(names)} files; unpack it, and name the one to read")
    return names[0]


def _unmarked_encoding(data: bytes) -> str:
    """UTF-8, unless the first letters alternate with zero bytes, as ASCII does in UTF-16."""
    if re.match(rb"(?:[^\0]\0){3}", data):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(?:\0[^\0]){3}", data) else "utf-8"
