import pytest

from smsc_mip.files import load_problem


@pytest.fixture
def load(tmp_path):
    """Load a problem file's text, beside files given as keywords: `a_csv` is a.csv."""

    def write_and_load(text, allow_code=False, **files):
        for name, content in files.items():
            (tmp_path / ".".join(name.rsplit("_", 1))).write_text(content, encoding="utf-8")
        start = "" if text.startswith(("format", "#")) else "format = 1\n"
        (tmp_path / "problem.toml").write_text(start + text, encoding="utf-8")
        return load_problem(tmp_path / "problem.toml", allow_code=allow_code)

    return write_and_load
