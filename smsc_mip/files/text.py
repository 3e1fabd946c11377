"""From bytes on disk to text: the one place that checks sizes and decodes."""

import codecs
import re
import tomllib
import unicodedata
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from smsc_mip import limits
from smsc_mip.errors import InputError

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
    try:
        if not path.is_file():
            raise InputError("this is not a file" if path.exists() else "there is no such file")
        _require_size(path.stat().st_size)
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from error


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
        _require_size(sum(member.file_size for member in archive.infolist()))


def read_text(path: Path, encoding: str | None = None, advice: str = "Save it as UTF-8") -> str:
    """The text, with "\\n" line ends. A byte-order mark outranks `encoding`, by default UTF-8."""
    data = path.read_bytes()
    marked = (name for mark, name in _MARKS.items() if data.startswith(mark))
    encoding = next(marked, encoding or "utf-8")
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
    text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    if (place := text.find("\0")) >= 0:
        line = text.count("\n", 0, place) + 1
        raise InputError(f"line {line} has a NUL character: this is not {encoding} text. {advice}")
    return text


def read_toml(path: Path) -> dict[str, Any]:
    text = read_text(path)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        place = re.search(r"at line (\d+)", str(error))
        line = repr(text.split("\n")[int(place[1]) - 1][:80]) if place else ""
        raise InputError(f"this is not valid TOML: {error} {line}".rstrip()) from error


def tidy(text: str) -> str:
    """A label without the spaces around it, and with accents stored in one way."""
    return unicodedata.normalize("NFC", text.strip())


def _require_size(size: int) -> None:
    if size > limits.MAX_FILE_BYTES:
        raise InputError(
            f"its {size:,} bytes are over the limit of {limits.MAX_FILE_BYTES:,}. Keep only the "
            "pairs that matter, in a sparse .npz or .mtx file or a long table"
        )
