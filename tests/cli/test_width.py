"""Every table and help page is whole at 80 columns."""

import pytest

from smsc_mip.cli import _COMMANDS

CLINICS = "models/facility_siting/problem.toml --oracle greedy --method bisection"
FILMS = "models/recommendation/problem.toml --oracle highs"


@pytest.mark.parametrize(
    "line",
    [
        "--help",
        *(f"{command} --help" for command in _COMMANDS),
        "demo",
        f"solve {CLINICS}",
        f"frontier {FILMS} --betas 0.5,1 --eps 0.05",
        "compare problem.toml --oracle highs",
        f"sweep {CLINICS} --betas 0.5,1 --workers 1",
        f"by-k {FILMS} --ks 1-3",
        f"alternatives {FILMS} --count 2",
    ],
)
def test_nothing_is_too_wide_or_cut_off(smsc, monkeypatch, line):
    monkeypatch.setenv("COLUMNS", "80")
    lines = smsc(line).out.replace("]...", "]").splitlines()
    assert [own for own in lines if len(own) > 80 or own.endswith(("...", "…"))] == []
