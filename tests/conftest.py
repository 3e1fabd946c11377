import os
import shutil
import signal
import time
from pathlib import Path

import psutil
import pytest

# Of two items, the best f is 12 at β = 0, 10 at β = 0.5 and 3 at β = 1, with g at 0, 3 and 5.
COVER = '[g]\ntype = "modular"\nweights = { a = 2, b = 3, c = 0, d = 0 }\n'
PLAIN = '[f]\ntype = "modular"\nweights = { a = 1, b = 2, c = 4, d = 8 }\n'
FAULTY = '[f]\ntype = "python"\nfactory = "faulty.py:build"\nfault = "{}"\nfolder = \'{}\'\n'


@pytest.fixture(scope="session", autouse=True)
def ctrl_c_is_heard():
    """A script's background job ignores SIGINT, as would every process that the tests start."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture(scope="session")
def data_dir():
    """The folder of real data with reference optima, which the repository may not hold."""
    if not os.environ.get("SMSC_DATA"):
        pytest.skip("SMSC_DATA is not set, so the real data is not available")
    return Path(os.environ["SMSC_DATA"])


@pytest.fixture
def needs_solver():
    """Skips a test where CBC or GLPK, which pip cannot install, is missing."""

    def check(oracle):
        program = {"cbc": "cbc", "glpk": "glpsol"}.get(oracle)
        if program and not shutil.which(program):
            pytest.skip(f"{program} is not installed")

    return check


@pytest.fixture
def problem_file(tmp_path):
    """Writes the problem above, with or without its cover and a fault."""

    def write(name, *, fault=None, beta=None):
        shutil.copy(Path(__file__).parent / "bench/fixtures/faulty.py", tmp_path)
        f = FAULTY.format(fault, tmp_path) if fault else PLAIN
        rest = f if beta is None else f'beta = {beta}\nmethod = "direct"\neps = 0.0\n{f}{COVER}'
        (path := tmp_path / f"{name}.toml").write_text(f"format = 1\nk = 2\n{rest}")
        return path

    return write


@pytest.fixture
def eventually():
    """Waits for a condition, and returns its value."""

    def wait(condition):
        deadline = time.monotonic() + 120
        while not (value := condition()):
            assert time.monotonic() < deadline, "it never happened"
            time.sleep(0.05)
        return value

    return wait


@pytest.fixture
def stalled(tmp_path, eventually):
    """Waits for the fault "stall" to strike, and returns the process that it holds up."""
    return lambda: psutil.Process(int(eventually(lambda: [*tmp_path.glob("stalled/*")])[0].name))


@pytest.fixture
def ended():
    def has_ended(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return has_ended
