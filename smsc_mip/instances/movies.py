"""The paper's recommendation problem: represent every popular movie, yet show promoted ones."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse

from smsc_mip.data.matrices import read_matrix
from smsc_mip.errors import InputError
from smsc_mip.files import read_table
from smsc_mip.files.text import reading
from smsc_mip.instances.instance import (
    Instance,
    first_present,
    least_greedy,
    read_columns,
    require_filled,
)
from smsc_mip.objectives import FacilityLocation, Overlap
from smsc_mip.output import StrPath

__all__ = ["load_movies"]

K = 16
FACTORS = 32
LEAST_RATINGS = 54


def load_movies(folder: StrPath) -> Instance:
    """Build the paper's problem of recommending 16 movies, from data in a folder.

    Each movie has a vector of features, and the similarity of two movies is the inner product of
    their vectors. f sums, over all the movies, the similarity to the most similar chosen one. g
    counts the chosen movies in a target set. That set is built by adding, 16 times, the movie that
    adds least to f. The data does not come with the package, but `smsc paper movies` offers to
    download it.

    Args:
        folder: A folder with `features.csv`, which has a row of features for each movie. Otherwise
            it holds MovieLens's `ratings.csv`, from which scikit-learn works out the features of
            each movie with at least 54 ratings.

    Returns:
        The problem, with its `f`, `g`, `k` and `target`. The items are the movies' ids.

    Raises:
        InputError: The folder has neither file, the file cannot be used or has under 16 movies, or
            scikit-learn is needed and missing.

    Examples:
        The features here are made up.

        >>> from tempfile import TemporaryDirectory
        >>> import pandas as pd
        >>> from smsc_mip.instances.movies import load_movies
        >>> features = pd.DataFrame({"movieId": range(1, 21), "comedy": 0.5, "drama": 0.25})
        >>> with TemporaryDirectory() as folder:
        ...     features.to_csv(f"{folder}/features.csv", index=False)
        ...     movies = load_movies(folder)
        >>> len(movies.f.items), movies.k
        (20, 16)
    """
    path = first_present(folder, "features.csv", "ratings.csv")
    features = _prepared(path) if path.name == "features.csv" else factorised_ratings(path)
    with reading(path):
        if len(features) < K:
            raise InputError(f"there are {len(features)} movies, too few to choose {K}")
        vectors = read_matrix(features, "the table").values
        f = FacilityLocation(vectors @ vectors.T, items=features.index)
    target = least_greedy(f, K)
    return Instance(f, Overlap(target, f.items), K, target=target)


def factorised_ratings(path: Path) -> pd.DataFrame:
    """A row of NMF factors for each much-rated movie. A missing rating counts as 0."""
    try:
        from sklearn.decomposition import NMF
        from sklearn.exceptions import ConvergenceWarning
        from threadpoolctl import threadpool_limits
    except ImportError as error:
        raise InputError(f"{path} needs scikit-learn: pip install scikit-learn") from error

    with reading(path):
        ratings = _ratings(path)
        counts = ratings["movieId"].value_counts().sort_index()
        if (popular := counts >= LEAST_RATINGS).sum() < K:
            raise InputError(f"fewer than {K} movies have {LEAST_RATINGS} ratings or more")
        places = [pd.factorize(ratings[name], sort=True)[0] for name in ("userId", "movieId")]
        matrix = sparse.csr_array((ratings["rating"].to_numpy(float), tuple(places)))
        model = NMF(min(FACTORS, *matrix.shape), init="nndsvd", max_iter=500, random_state=0)
        quiet = warnings.catch_warnings(action="ignore", category=ConvergenceWarning)
        with quiet, np.errstate(invalid="ignore"), threadpool_limits(1):  # more threads only wait
            factors = model.fit(matrix).components_.T
    return pd.DataFrame(factors.round(6), index=counts.index)[popular]


def _ratings(path: Path) -> pd.DataFrame:
    columns = ["userId", "movieId", "rating"]
    ratings = read_columns(path, columns, first_line=2)[columns]
    require_filled(ratings)
    faults = {
        "has a negative rating": ratings["rating"] < 0,
        "has a movieId that is not whole": ratings["movieId"] % 1 != 0,
        "repeats a user's rating of a movie": ratings.duplicated(["userId", "movieId"]),
    }
    for fault, lines in faults.items():
        if lines.any():
            raise InputError(f"line {lines.idxmax()} {fault}")
    return ratings.astype({"movieId": int})


def _prepared(path: Path) -> pd.DataFrame:
    """The table, with its ids as numbers, as they are when they come from the ratings."""
    features = read_table(path)
    return (
        features.rename(index=int) if features.index.astype(str).str.isdecimal().all() else features
    )
