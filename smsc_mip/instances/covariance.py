"""Maximum-entropy sampling: choose k rows of a covariance matrix C for the most log det C[S, S].

That is not monotone. But with s just under C's least eigenvalue, it is k·log s plus the monotone
log det(I + (C − s·I)[S, S] / s).
"""

import math

import numpy as np

from smsc_mip.errors import InputError
from smsc_mip.files.table import read_table
from smsc_mip.files.text import reading
from smsc_mip.objectives import LogDeterminant
from smsc_mip.output import StrPath, user_path

_SHARE_OF_LEAST = 0.999  # near 1 for tight bounds, but clear of the eigenvalue's own rounding


def load_covariance(path: StrPath) -> tuple[LogDeterminant, float]:
    """The objective, and log s. The file is a table of the numbers alone."""
    matrix = read_table(path, header=False, index=False, totals="keep").to_numpy()
    with reading(user_path(path)):
        if matrix.shape[0] != matrix.shape[1] or not np.isfinite(matrix).all():
            raise InputError("it must hold a square covariance matrix, with no labels")
        if (noise := _SHARE_OF_LEAST * np.linalg.eigvalsh(matrix)[0]) <= 0:
            raise InputError("a covariance matrix must be positive definite")
        return LogDeterminant(matrix - noise * np.eye(len(matrix)), noise), math.log(noise)
