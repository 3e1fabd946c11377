"""Redraw the pictures in this folder: python docs/images/draw.py [FOLDER]

The lesson's are those that its own code saves. The paper's two figures are taken from FOLDER, where
`smsc paper` wrote them. The report's needs Chromium on the PATH. All are stored with a
small palette.
"""

import contextlib
import re
import shutil
import sys
import tempfile
from pathlib import Path

import matplotlib
from PIL import Image
from playwright.sync_api import sync_playwright

from smsc_mip import cli

HERE = Path(__file__).resolve().parent


def store(folder: Path) -> None:
    for path in folder.glob("*.png"):
        with Image.open(path) as picture:
            small = picture.convert("RGB").quantize(128)
        small.save(HERE / path.name, optimize=True)


def draw_report() -> None:
    """The top of the README's report, down to its map."""
    tables = [str(HERE.parents[1] / "models/clinics" / n) for n in ("villages.csv", "sites.csv")]
    cli.main(["init", *tables, "--k", "5", "--radius", "5 km"])
    cli.main(["solve", "problem.toml", "--report", "plan.html"])
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        tab = browser.new_page(viewport={"width": 880, "height": 1000})
        tab.goto(Path("plan.html").resolve().as_uri())
        box = tab.locator("#map figure").bounding_box()
        clip = {"x": 0, "y": 0, "width": 880, "height": box["y"] + box["height"] + 10}
        tab.screenshot(path="report.png", clip=clip)


def main() -> None:
    matplotlib.use("agg")
    matplotlib.rcParams["savefig.dpi"] = 110
    lesson = (HERE.parent / "lesson.md").read_text(encoding="utf-8")
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        exec("\n".join(re.findall(r"^```python\n(.*?)^```", lesson, re.MULTILINE | re.DOTALL)), {})
        draw_report()
        store(Path(scratch))
    for folder in sys.argv[1:]:
        store(Path(folder))


if __name__ == "__main__":
    main()
