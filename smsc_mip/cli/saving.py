"""The files that --out and --csv write. Their names are checked before the solve."""

import warnings
from pathlib import Path

from smsc_mip.errors import InputWarning, warn
from smsc_mip.output import check_csv_name, check_json_name, user_path
from smsc_mip.results.encoding import Document


def check_out_and_csv(out: Path | None, csv: Path | None) -> None:
    if csv is not None:
        check_csv_name(csv)
    check_out(out, csv, "--csv")


def save_result(result: Document, out: Path | None) -> None:
    if out is not None:
        with warnings.catch_warnings(action="ignore", category=InputWarning):  # already given
            result.save(out)


def check_out(out: Path | None, table: Path | None, flag: str) -> None:
    if out is not None:
        check_json_name(out, flag)
        if table is not None and user_path(out).resolve() == user_path(table).resolve():
            warn(f"--out and {flag} both name {out}, which will hold the table; give each its own")
