"""Compiling: only what is needed, announced on a terminal, and not at all without Numba's JIT."""

import io
import os
import subprocess
import sys
import traceback

import numpy as np
import pytest

import smsc_mip as sm
from smsc_mip.core.run import Run
from smsc_mip.oracles.search.loader import _Loader

SCRIPT = """
import itertools, numpy as np, smsc_mip as sm
from smsc_mip.oracles.search.loader import LOADER
table = np.random.default_rng(0).random((16, 22))
result = sm.maximize(sm.FacilityLocation(table), 5, oracle="search")
best = max(table[:, s].max(axis=1).sum() for s in itertools.combinations(range(22), 5))
print(result.status, abs(result.value - best) < 1e-12, LOADER.warm)
print(*sorted(part.__name__.rpartition(".")[2] for part in LOADER._parts))
"""


@pytest.mark.parametrize("disabled", ["0", "1"])
def test_a_problem_loads_only_its_own_kernels_or_runs_in_python(disabled):
    environment = os.environ | {"NUMBA_DISABLE_JIT": disabled}
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT], env=environment, capture_output=True, text=True
    )
    expected = ["optimal", "True", str(disabled == "0"), "dense_rows", "tree"]
    assert done.stdout.split() == expected, done.stderr


@pytest.mark.parametrize("terminal", [True, False])
def test_compiling_is_announced_once_and_only_on_a_terminal(monkeypatch, terminal):
    import numba

    stream = type("Stream", (io.StringIO,), {"isatty": lambda self: terminal})()
    monkeypatch.setattr("sys.stderr", stream)
    parts = _Loader().parts(
        {n: lambda _: numba.njit("f8(f8)")(lambda x: 2 * x) for n in (1, 2)}, Run()
    )
    assert parts[2](4) == 8
    assert stream.getvalue().count("compiling") == terminal


def test_an_error_in_a_users_function_comes_through_the_compiled_search():
    f = sm.FacilityLocation(np.random.default_rng(0).random((60, 40)))

    def fragile(chosen):
        if any(frame.name == "_answer" for frame in traceback.extract_stack()):
            raise ZeroDivisionError("mine")
        return len(chosen) ** 0.5

    with pytest.raises(ZeroDivisionError, match="mine"):
        sm.maximize(f + sm.SetFunction(fragile, f.items), 6, oracle="search")
