"""The comment lines of edge lists, as SNAP and KONECT publish them."""

import re

from smsc_mip.files.options import TableOptions
from smsc_mip.files.text import warn_of_file

_MARKED = re.compile(r"\n[ \t]*([#%]+)(.*)")
_FIELD = re.compile(r"[^\s,;|]+")
_WORD_FIRST = re.compile(r"\n[ \t]*[^\s#%\d]")


def without_comments(text: str, options: TableOptions) -> str:
    """The text with its comment lines left blank, but for one that names the columns.

    Where nodes have names, #python may be one of them, so a comment needs a space after its mark.
    """
    text = "\n" + text
    if not (marked := list(_MARKED.finditer(text))):
        return text[1:]
    first = re.search(r"\n[ \t]*[^\s#%]", text)
    start = first.start() if first else len(text)
    numbered = first is not None and not _WORD_FIRST.search(text, first.end())
    above = [line for line in marked if line.start() < start]
    wanted = [name.lower() for name in options.columns or ("source", "target")]
    header = above[-1] if above and options.header is not False else None
    if first and _names_all(text[start + 1 :].partition("\n")[0], wanted):
        header = None
    doubtful = []

    def replacement(line: re.Match[str]) -> str:
        if header and line.start() == header.start():
            if _names_all(line[2], wanted):
                return "\n" + line[2].strip()
            if options.columns and all(name in line[0].lower() for name in wanted):
                return line[0]  # the mark is part of a column's name
        titles = line.start() < start and options.header is not False and first is not None
        if numbered or titles or not line[2][:1].strip():
            return "\n"
        doubtful.append(line[0].strip())
        return line[0]

    text = _MARKED.sub(replacement, text)[1:]
    if doubtful:
        warn_of_file(
            f"the line {doubtful[0]!r:.60} is read as an edge. If it is a comment, put a space "
            "after its mark; if it is an edge, quotes around the label end this warning"
        )
    return text


def _names_all(line: str, names: list[str]) -> bool:
    fields = _FIELD.findall(line.lower().replace('"', ""))
    return set(names) <= set(fields) and len(fields) <= max(3, len(names))
