"""Run the code in README.md, CONTRIBUTING.md and docs/*.md, as a reader would.

A page's `python` blocks run in order and share one namespace. In the pages of FIRST_READ, so do
the `smsc ...` lines of shell blocks, each of which must exit with 0. They run in a temporary
folder that holds a copy of models/, solvers/ and benchmarks/.

A comment on the line above a block, which readers do not see, changes what is done with it:

    <!-- file: sites.csv -->   The block, in any language, is saved under this name and not run.
    <!-- output -->            The block is what the code before it printed. `...` matches anything,
                               and spacing is ignored.
    <!-- needs: data -->       The block reads data/movielens, data/intel-lab or the like. `data` is
                               the folder SMSC_DATA; where that is unset, the block is skipped.
    <!-- not run: REASON -->   The block needs something else from outside, such as a cluster, or
                               takes minutes. Python is still compiled. The pages of FIRST_READ
                               may have no such Python block.
"""

import doctest
import io
import os
import re
import shlex
import shutil
import textwrap
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path

import pytest

from smsc_mip.cli import main

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]
FIRST_READ = {"README.md", "getting-started.md", "lesson.md"}
FIRST_READ |= {"modeller.md", "benchmarker.md", "teacher.md", "planning.md"}
SHELLS = {"sh", "bash", "shell", "console"}
BLOCK = re.compile(
    r"(?:^ *<!-- (?P<mark>file|output|needs|not run):? *(?P<detail>[^\n]*?) *-->\s*?\n)?"
    r"^ *```(?P<language>\w*)[^\n]*\n(?P<text>.*?)^ *```",
    re.MULTILINE | re.DOTALL,
)
COMMAND = re.compile(r"^(?:\$ )?(?:\.venv/bin/)?smsc (.*)", re.MULTILINE)


@dataclass
class Block:
    line: int
    language: str
    text: str
    mark: str | None
    detail: str | None


def blocks(page):
    source = page.read_text(encoding="utf-8")
    for found in BLOCK.finditer(source):
        parts = found.groupdict() | {"text": textwrap.dedent(found["text"])}
        yield Block(line=source.count("\n", 0, found.start("text")), **parts)


def commands(text):
    """The arguments of each `smsc` line, up to any pipe or redirection."""
    for line in COMMAND.findall(text.replace("\\\n", " ")):
        words = shlex.split(line, comments=True)
        yield list(takewhile(lambda word: word not in {"|", ">", "&&"}, words))


def run(page, capsys):
    namespace, printed, skipped = {"__name__": "__main__"}, "", []
    for block in blocks(page):
        where = f"{page.name}, line {block.line}"
        if block.language == "python":  # padded, so that a traceback gives the page's own line
            code = compile("\n" * block.line + block.text, str(page), "exec")
        if block.mark == "file":
            Path(block.detail).parent.mkdir(parents=True, exist_ok=True)
            Path(block.detail).write_text(block.text, encoding="utf-8")
        elif block.mark == "output":
            flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
            same = printed is None or doctest.OutputChecker().check_output(
                block.text, printed, flags
            )
            assert same, f"{where} shows other output than this:\n{printed}"
        elif block.mark == "not run":
            assert block.detail, f"{where} gives no reason"
            assert block.language != "python" or page.name not in FIRST_READ, f"{where} must run"
            printed = None
        elif block.mark == "needs" and not Path("data").exists():
            skipped.append(where)
            printed = None
        elif block.language == "python":
            exec(code, namespace)
            printed = capsys.readouterr().out
        elif block.language in SHELLS and page.name in FIRST_READ:
            for words in commands(block.text):
                assert main(words) == 0, f"{where}: smsc {shlex.join(words)}\n{capsys.readouterr()}"
            printed = capsys.readouterr().out
    if skipped:
        pytest.skip(f"all ran but {'; '.join(skipped)}, since SMSC_DATA is not set")


@pytest.fixture
def desk(tmp_path, monkeypatch):
    """A reader's folder, with no screen, no keyboard and no way to download."""
    pyplot = pytest.importorskip("matplotlib.pyplot")
    pyplot.switch_backend("agg")
    for name in ("models", "solvers", "benchmarks"):
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, tmp_path / name)
    if os.environ.get("SMSC_DATA"):
        (tmp_path / "data").symlink_to(Path(os.environ["SMSC_DATA"]).resolve())
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr("sys.stdin", io.StringIO())
    monkeypatch.setattr(
        "smsc_mip.instances.download.urlopen", lambda *_, **__: pytest.fail("a page downloads")
    )
    yield tmp_path
    pyplot.close("all")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_code_runs(page, desk, capsys):
    run(page, capsys)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_pictures_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))
    targets = re.findall(r"\]\((?!\w+:)([^)#\s]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("```python\nx = 1\n```\n\n- so:\n  ```python\n  assert x == 2, 'two'\n  ```", "two"),
        ("```python\nprint(1)\n```\n<!-- output -->\n```text\n2\n```", "other output"),
        ("<!-- file: a.toml -->\n```toml\nk =\n```\n```sh\nsmsc solve a.toml\n```", r"a\.toml"),
        ("<!-- not run: slow -->\n```python\nx = 1\n```", "must run"),
    ],
)
def test_a_wrong_page_fails(desk, capsys, text, message):
    (desk / "README.md").write_text(text)
    with pytest.raises(AssertionError, match=message):
        run(desk / "README.md", capsys)
