"""Redraw the pictures in this folder: python docs/images/draw.py [FOLDER]

The lesson's are those that its own code saves. The paper's two figures are taken from FOLDER, where
`smsc paper` wrote them. All are stored with a small palette.
"""

import contextlib
import re
import sys
import tempfile
from pathlib import Path

import matplotlib
from PIL import Image

HERE = Path(__file__).resolve().parent


def store(folder: Path) -> None:
    for path in folder.glob("*.png"):
        with Image.open(path) as picture:
            small = picture.convert("RGB").quantize(128)
        small.save(HERE / path.name, optimize=True)


def main() -> None:
    matplotlib.use("agg")
    matplotlib.rcParams["savefig.dpi"] = 110
    lesson = (HERE.parent / "lesson.md").read_text(encoding="utf-8")
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        exec("\n".join(re.findall(r"^```python\n(.*?)^```", lesson, re.MULTILINE | re.DOTALL)), {})
        store(Path(scratch))
    for folder in sys.argv[1:]:
        store(Path(folder))


if __name__ == "__main__":
    main()
