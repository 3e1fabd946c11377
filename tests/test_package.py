"""The package as users get it: its public names, its imports and its installation."""

import ast
import importlib
import inspect
import re
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
from typer.main import get_command

from smsc_mip import cli

ROOT = Path(__file__).parents[1]
RELEASED = ROOT / "tests/public_surface.txt"
PACKAGES = ["smsc_mip", "smsc_mip.files", "smsc_mip.plots", "smsc_mip.bench"]
INSTANCES = ["teaching", "movies", "sensors"]


def signature(function):
    """Names, kinds and defaults. Annotations may change freely."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:
        return ""
    bare = inspect.Signature([p.replace(annotation=p.empty) for p in parameters])
    return re.sub(r" at 0x\w+", "", str(bare))


def surface():
    for package in map(importlib.import_module, PACKAGES):
        for name in package.__all__:
            entry, path = getattr(package, name), f"{package.__name__}.{name}"
            is_enum = hasattr(entry, "__members__")
            yield path + ("" if is_enum else signature(entry))
            own = [k for k in getattr(entry, "__mro__", ()) if k.__module__.startswith("smsc_mip")]
            for member in sorted({m for kind in own for m in vars(kind) if m[0] != "_"}):
                if callable(value := getattr(entry, member)):
                    yield f"{path}.{member}{signature(value)}"
                else:
                    yield f"{path}.{member}"
    for module in (importlib.import_module(f"smsc_mip.instances.{name}") for name in INSTANCES):
        for name in module.__all__:
            yield f"{module.__name__}.{name}{signature(getattr(module, name))}"
    for name, command in get_command(cli._app("")).commands.items():
        yield from (f"smsc {name} {flag}" for option in command.params for flag in option.opts)


def parsed(line):
    """A line of the surface as its name and, where it can be called, its parameters."""
    name, bracket, rest = line.partition("(")
    if not bracket:
        return name, None
    rest = re.sub(r"=(<[^>]*>)", r"='\1'", rest)
    spec = ast.parse(f"def call({rest}: pass").body[0].args
    ordered = [argument.arg for argument in (*spec.posonlyargs, *spec.args)]
    given = [None] * (len(ordered) - len(spec.defaults)) + spec.defaults + spec.kw_defaults
    names = ordered + [argument.arg for argument in spec.kwonlyargs]
    defaults = {n: d and ast.unparse(d) for n, d in zip(names, given, strict=True)}
    return name, (ordered, defaults, bool(spec.vararg), bool(spec.kwarg))


def still_binds(released, present):
    """Does every call that fitted the released parameters mean the same today?"""
    (ordered, defaults, *stars), (now_ordered, now_defaults, *now_stars) = released, present
    return (
        now_ordered[: len(ordered)] == ordered
        and all(n in now_defaults and d in (None, now_defaults[n]) for n, d in defaults.items())
        and all(d is not None for n, d in now_defaults.items() if n not in defaults)
        and all(now >= before for before, now in zip(stars, now_stars, strict=True))
    )


def test_every_released_call_still_binds():
    """The file lists what was released. Adding a name or an optional argument needs no change."""
    present = dict(map(parsed, surface()))
    for name, parameters in map(parsed, RELEASED.read_text(encoding="utf-8").splitlines()):
        assert name in present
        assert parameters is None or still_binds(parameters, present[name]), name


@pytest.mark.parametrize(
    ("present", "binds"),
    [
        ("f(a, b=1, c=2, *, d=3, e=4)", True),
        ("f(a=0, b=1, d=3)", True),
        ("f(a, c=2, b=1, *, d=3)", False),
        ("f(a, b=2, *, d=3)", False),
        ("f(a, b=1, *, d=3, e)", False),
        ("f(a, b=1)", False),
    ],
)
def test_the_surface_may_grow_but_not_change(present, binds):
    assert still_binds(parsed("f(a, b=1, *, d=3)")[1], parsed(present)[1]) == binds


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_heavy_libraries_wait_until_they_are_needed(tmp_path):
    script = (
        "import sys, smsc_mip as sm\n"
        "heavy = {'numba', 'pyomo', 'matplotlib', 'sklearn', 'dask', 'typer', 'gurobipy'}\n"
        "print(sorted(heavy & set(sys.modules)))\n"
        "sm.maximize(sm.FacilityLocation.from_points([[i, i * i % 97] for i in range(99)]), 15)\n"
        "print(sorted(heavy & set(sys.modules)))"
    )
    assert run(sys.executable, "-c", script, cwd=tmp_path).split() == ["[]", "['pyomo']"]


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_demo_runs_when_installed_elsewhere(tmp_path, source):
    if source == "git" and not (ROOT / ".git").exists():
        pytest.skip("this copy is not a git checkout")
    home, pip = tmp_path / "env", [sys.executable, "-m", "pip"]
    wanted = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        run(*pip, "wheel", "--no-deps", "--no-build-isolation", ROOT, cwd=tmp_path)
        (wanted,) = tmp_path.glob("*.whl")
    venv.create(home)
    # The dependencies are borrowed from this environment, so that no network is needed.
    (packages,) = home.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    options = ["--no-deps", "--no-build-isolation", "--ignore-installed"]
    run(home / "bin/python", "-m", "pip", "install", *options, wanted, cwd=tmp_path)
    assert (packages / "smsc_mip/py.typed").exists()
    assert "generated" in run(home / "bin/smsc", "demo", cwd=tmp_path)
