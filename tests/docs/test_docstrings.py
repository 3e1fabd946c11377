"""Every public name explains itself, and every example in a docstring gives what it shows."""

import dataclasses
import doctest
import importlib
import inspect
import re
from functools import cached_property
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import smsc_mip as sm
from smsc_mip.files.options import TableOptions
from smsc_mip.instances.instance import Instance
from smsc_mip.objectives.facility_location import CostSaving
from smsc_mip.results.comparison import Answer

MODULES = ["", ".files", ".plots", ".bench"]
MODULES += [f".instances.{name}" for name in ("teaching", "movies", "sensors")]
PUBLIC = {
    name: getattr(module, name)
    for module in (importlib.import_module(f"smsc_mip{suffix}") for suffix in MODULES)
    for name in module.__all__
}
#: What public calls return, though no `__all__` lists it.
PUBLIC |= {"Answer": Answer, "Instance": Instance, "CostSaving.cost": CostSaving.cost}
CLASSES = {name: entry for name, entry in PUBLIC.items() if inspect.isclass(entry)}


def ancestors(kind):
    return [own for own in kind.__mro__ if own.__module__.startswith("smsc_mip")]


def members(kind):
    """The functions behind a class's public methods and properties, inherited ones included."""
    for name in sorted({name for own in ancestors(kind) for name in vars(own) if name[0] != "_"}):
        member = inspect.getattr_static(kind, name)
        if isinstance(member, property):
            yield member.fget
        elif isinstance(member, cached_property):
            yield member.func
        elif inspect.isroutine(member):
            yield inspect.unwrap(member)


EVERYTHING = PUBLIC | {own.__qualname__: own for kind in CLASSES.values() for own in members(kind)}


def entries(entry, *titles):
    """The names that these sections of a docstring describe."""
    text = inspect.cleandoc(entry.__doc__ or "")
    sections = re.findall(rf"^(?:{'|'.join(titles)}):\n((?:(?: .*)?\n)*)", text + "\n", re.M)
    return set(re.findall(r"^    \**(\w+): \S", "".join(sections), re.M))


def arguments(entry):
    """Those of a function, or of a class's own constructor. Users never build a result."""
    if inspect.isclass(entry):
        if dataclasses.is_dataclass(entry) and not entries(entry, "Args"):
            return set()
        if entry is sm.Oracle or not any("__init__" in vars(own) for own in ancestors(entry)):
            return set()
        entry = entry.__init__
    return set(inspect.signature(entry).parameters) - {"self", "cls"}


def overrides_objective(name):
    kind, _, method = name.partition(".")
    return kind != "Objective" and method in ("extend", "evaluate", "gains")


@pytest.mark.parametrize("name", EVERYTHING)
def test_it_has_a_docstring_that_starts_with_a_sentence(name):
    assert (EVERYTHING[name].__doc__ or "").partition("\n")[0].endswith(".")


@pytest.mark.parametrize("name", PUBLIC)
def test_it_has_an_example(name):
    assert re.search(r"^ +Examples:\n.*>>> ", PUBLIC[name].__doc__ or "", re.M | re.S)


@pytest.mark.parametrize("name", EVERYTHING)
def test_its_arguments_are_described_and_no_others(name):
    entry = EVERYTHING[name]
    if overrides_objective(name):  # these only name the arguments, which Objective describes
        assert arguments(entry) <= set(re.findall(r"`(\w+)`", entry.__doc__))
    else:
        assert entries(entry, "Args") == arguments(entry)


@pytest.mark.parametrize("name", [n for n in CLASSES if dataclasses.is_dataclass(CLASSES[n])])
def test_its_fields_are_described(name):
    kind = CLASSES[name]
    fields = {field.name for field in dataclasses.fields(kind) if field.name[0] != "_"}
    described = set().union(*(entries(own, "Args", "Attributes") for own in ancestors(kind)))
    assert described - {"kind"} == fields


def test_every_status_is_described():
    assert entries(sm.Status, "Attributes") == set(sm.Status.__members__)


def test_every_option_of_read_table_is_described():
    described = re.findall(r"^ +- `(\w+)` ", PUBLIC["read_table"].__doc__, re.M)
    assert set(described) == {field.name for field in dataclasses.fields(TableOptions)}


def examples():
    """Those of every docstring in the package, public or not."""
    root = Path(sm.__file__).parent
    for path in sorted(root.rglob("*.py")):
        if ">>> " in path.read_text(encoding="utf-8"):
            name = ".".join(path.relative_to(root.parent).with_suffix("").parts)
            module = importlib.import_module(name.removesuffix(".__init__"))
            yield from (found for found in doctest.DocTestFinder().find(module) if found.examples)


@pytest.mark.parametrize("example", list(examples()), ids=lambda example: example.name)
def test_the_example_runs_as_typed_and_leaves_no_file(example, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example.globs = {"__name__": "__main__", "sm": sm}
    report = []
    outcome = doctest.DocTestRunner(verbose=False).run(example, out=report.append)
    plt.close("all")
    assert (outcome.failed, outcome.attempted) == (0, len(example.examples)), "".join(report)
    assert not list(tmp_path.iterdir())
