"""The reference pages hold every public name, once."""

import re
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

import pytest

REFERENCE = Path(__file__).parents[2] / "docs" / "reference"
MODULES = [
    "smsc_mip",
    "smsc_mip.files",
    "smsc_mip.plots",
    "smsc_mip.bench",
    "smsc_mip.instances.teaching",
    "smsc_mip.instances.movies",
    "smsc_mip.instances.sensors",
]


@pytest.mark.parametrize("name", MODULES)
def test_every_public_name_is_on_one_reference_page(name):
    pages = "\n".join(page.read_text(encoding="utf-8") for page in REFERENCE.glob("*.md"))
    shown = [resolve_name(path) for path in re.findall(r"^::: (\S+)$", pages, re.MULTILINE)]
    module = import_module(name)
    counts = {public: shown.count(getattr(module, public)) for public in module.__all__}
    assert counts == dict.fromkeys(module.__all__, 1)
