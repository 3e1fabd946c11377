"""Make lesson.ipynb from lesson.md: python docs/notebook.py

Each Python block becomes a cell. Printed output and pictures are left out, as the cells make them.
"""

import re
from pathlib import Path

import nbformat
from nbformat import v4

HERE = Path(__file__).resolve().parent
_CODE = re.compile(r"^```python\n(.*?)^```\n", re.MULTILINE | re.DOTALL)
_MADE_BY_CELLS = re.compile(r"^<!-- output -->\n```text\n.*?^```\n|^!\[[^\n]*\n", re.M | re.DOTALL)
_ANSWER = re.compile(r"^<details>.*?^</details>\n", re.MULTILINE | re.DOTALL)
_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def notebook() -> nbformat.NotebookNode:
    page = _MADE_BY_CELLS.sub("", (HERE / "lesson.md").read_text(encoding="utf-8"))
    parts, cells = _CODE.split(_ANSWER.sub(_code_after_answer, page)), []
    for place, part in enumerate(parts):
        if text := re.sub(r"\n{3,}", "\n\n" if place % 2 == 0 else "\n\n\n", part).strip():
            make = v4.new_code_cell if place % 2 else v4.new_markdown_cell
            cells.append(make(text, id=f"cell-{len(cells)}"))
    return v4.new_notebook(cells=cells, metadata={"kernelspec": _KERNEL})


def _code_after_answer(answer: re.Match[str]) -> str:
    """A folded answer cannot span cells, so its code follows it."""
    return _CODE.sub("", answer[0]) + "".join(code[0] for code in _CODE.finditer(answer[0]))


if __name__ == "__main__":
    nbformat.write(notebook(), HERE / "lesson.ipynb")
