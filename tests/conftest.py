import os
import shutil
from pathlib import Path

import pytest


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
