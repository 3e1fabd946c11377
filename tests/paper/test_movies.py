import json
import sys

import numpy as np
import pandas as pd
import pytest

from smsc_mip.errors import InputError
from smsc_mip.instances.movies import factorised_ratings, load_movies


def test_ratings_give_the_movies_with_54_ratings_or_more(cinema):
    movies = load_movies(cinema)
    assert movies.f.items == tuple(range(10, 200, 10))
    assert movies.k == len(set(movies.target)) == movies.g(movies.f.items) == 16


def test_the_factors_tell_two_audiences_apart(tmp_path):
    rows = [(user, movie, 4.0) for movie in range(16) for user in range(movie % 2, 120, 2)]
    path = tmp_path / "ratings.csv"
    pd.DataFrame(rows, columns=["userId", "movieId", "rating"]).to_csv(path, index=False)
    vectors = factorised_ratings(path).to_numpy()
    same_audience = np.add.outer(range(16), range(16)) % 2 == 0
    assert ((vectors @ vectors.T > 1e-3) == same_audience).all()


def test_prepared_features_come_first_and_define_f_and_the_target(cinema):
    vectors = np.random.default_rng(1).random((20, 3)).round(4)
    ids = pd.Index(range(1, 21), name="movieId")
    pd.DataFrame(vectors, ids, ["v0", "v1", "v2"]).to_csv(cinema / "features.csv")

    def f(movies):
        return sum(max(v @ vectors[movie - 1] for movie in movies) for v in vectors)

    target = []
    while len(target) < 16:
        target.append(min(ids.difference(target), key=lambda movie: f([*target, movie])))
    movies = load_movies(cinema)
    assert movies.f([2, 7, 11]) == pytest.approx(f([2, 7, 11]))
    assert movies.target == tuple(target)
    assert movies.g([*target[:3], *ids.difference(target)]) == 3


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("71,10,good,0", "line 3 has 'good' as rating"),
        ("71,10,inf,0", "line 3 has 'inf' as rating"),
        ("71,,4.0,0", "line 3 has no movieId"),
        ("71,10,-1,0", "line 3 has a negative rating"),
        ("71,10.5,4.0,0", "line 3 has a movieId that is not whole"),
        ("99,10,4.0,0", "line 3 repeats"),
        ("71,10,4.0,0", "fewer than 16 movies"),
    ],
)
def test_a_faulty_rating_is_named_by_file_and_line(tmp_path, line, message):
    (tmp_path / "ratings.csv").write_text(f"userId,movieId,rating,timestamp\n99,10,3,0\n{line}\n")
    with pytest.raises(InputError, match=f"ratings.csv: {message}"):
        load_movies(tmp_path)


@pytest.mark.parametrize("content", [b"", b"user;movie;stars\n1;2;3\n", b"\xff\xfe\x00\x01"])
def test_another_kind_of_file_is_refused(tmp_path, content):
    (tmp_path / "ratings.csv").write_bytes(content)
    with pytest.raises(InputError, match=r"ratings\.csv"):
        load_movies(tmp_path)


def test_a_wrong_folder_is_told_what_it_lacks(tmp_path):
    with pytest.raises(InputError, match=r"has no features\.csv or ratings\.csv"):
        load_movies(tmp_path)
    with pytest.raises(InputError, match="is not a folder"):
        load_movies(tmp_path / "absent")


def test_ratings_without_scikit_learn_say_what_to_install(cinema, monkeypatch):
    monkeypatch.setitem(sys.modules, "sklearn.decomposition", None)
    with pytest.raises(InputError, match="pip install scikit-learn"):
        load_movies(cinema)


def test_the_real_features_give_the_reference_target(data_dir):
    reference = json.loads((data_dir / "movielens/reference.json").read_text())
    movies = load_movies(data_dir / "movielens")
    assert len(movies.f.items) == 403
    assert list(movies.target) == reference["target"]
    assert movies.f(movies.target) == pytest.approx(reference["best_f_by_min_overlap"][-1])


def test_the_real_ratings_give_the_prepared_movies(data_dir):
    ours = factorised_ratings(data_dir / "movielens/ratings.csv")
    prepared = pd.read_csv(data_dir / "movielens/features.csv", index_col=0)
    assert list(ours.index) == list(prepared.index)
    assert ours.shape == (403, 32)
    benefits = [(vectors @ vectors.T).to_numpy().ravel() for vectors in (ours, prepared)]
    assert np.corrcoef(benefits)[0, 1] > 0.9  # NMF has many local optima
