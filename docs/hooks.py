"""MkDocs hooks that let one Markdown source serve both the checkout and the site.

A page links to a file by its path in the checkout. The site carries CONTRIBUTING.md and the
examples as well as docs/, and each link is pointed at the copy. A link to any other file of the
checkout, such as source code, is reduced to its text.
"""

import posixpath
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

ROOT = Path(__file__).resolve().parents[1]
PAGES = ["CONTRIBUTING.md"]
FOLDERS = ["models", "solvers", "benchmarks/suites"]
_EXAMPLE_SUFFIXES = {".csv", ".py", ".toml"}
_CODE_OR_LINK = re.compile(
    r"^ *```.*?^ *```|`[^`\n]*`"
    r"|\[(?P<text>[^\[\]]*)\]\((?!\w+:)(?P<path>[^)#\s]+)(?P<anchor>#[^)\s]*)?\)",
    re.MULTILINE | re.DOTALL,
)


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Add the pages and the examples that lie outside docs/."""
    for name in PAGES:
        files.append(File.generated(config, name, abs_src_path=str(ROOT / name)))
    for name in FOLDERS:
        for folder in [ROOT / name, *sorted(p.parent for p in (ROOT / name).glob("*/README.md"))]:
            examples = sorted(p for p in folder.iterdir() if p.suffix in _EXAMPLE_SUFFIXES)
            for path in examples:
                files.append(File.generated(config, _in_site(path), abs_src_path=str(path)))
            page = _folder_page(folder, examples)
            files.append(File.generated(config, _in_site(folder), content=page))
    return files


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    """Point links at the site's copies, and let folded answers hold Markdown."""
    here = posixpath.dirname(page.file.src_uri)
    source = (ROOT if page.file.generated_by else ROOT / "docs") / here

    def relink(found: re.Match[str]) -> str:
        if found["path"] is None or not (target := (source / found["path"]).resolve()).exists():
            return found[0]  # code, or a broken link for MkDocs to report
        if files.get_file_from_path(_in_site(target)) is None:
            return found["text"]
        path = posixpath.relpath(_in_site(target), here or ".")
        return f"[{found['text']}]({path}{found['anchor'] or ''})"

    return _CODE_OR_LINK.sub(relink, markdown).replace("<details>", '<details markdown="1">')


def _in_site(path: Path) -> str:
    """Where the site has a file of the checkout. A folder stands for its README."""
    path = path / "README.md" if path.is_dir() else path
    return path.relative_to(ROOT).as_posix().removeprefix("docs/")


def _folder_page(folder: Path, examples: list[Path]) -> str:
    """The folder's README, and then its files: data as a link, and code in full."""
    readme = folder / "README.md"
    title = f"# {folder.relative_to(ROOT).as_posix()}/"
    parts = [readme.read_text(encoding="utf-8") if readme.exists() else title]
    if examples:
        parts.append("Download: " + ", ".join(f"[{p.name}]({p.name})" for p in examples) + ".")
    for path in examples:
        if path.suffix != ".csv":
            parts.append(f"## {path.name}\n\n```{path.suffix[1:]}\n{path.read_text('utf-8')}```")
    return "\n\n".join(parts)
