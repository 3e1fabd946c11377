import gzip

import numpy as np
import pytest
from scipy import sparse
from scipy.io import mmwrite

from smsc_mip.errors import InputError

MATRIX = np.array([[1.5, 0, 0], [0, 2, 4]])
BANNER = "%%MatrixMarket matrix coordinate real general\n"
SYMMETRIC = "%%MatrixMarket matrix array real symmetric\n"
WRITERS = {
    "sparse.mtx": lambda path: mmwrite(path, sparse.coo_array(MATRIX)),
    "dense.mtx": lambda path: mmwrite(path, MATRIX),
    "windows.mtx": lambda path: path.write_text(
        BANNER + "% note\n\n2 3 3\n 1 1 1.5 \n2 2 2\n2\t3\t4", "utf-16", newline="\r\n"
    ),
    "m.npz": lambda path: sparse.save_npz(path, sparse.csr_array(MATRIX)),
    "dense.npz": lambda path: np.savez(path, benefit=MATRIX),
    "m.mtx.gz": lambda path: path.write_bytes(
        gzip.compress(f"{BANNER}2 3 3\n1 1 1.5\n2 2 2\n2 3 4\n".encode())
    ),
    "m.npy": lambda path: np.save(path, MATRIX),
}


def problem(benefit, more=""):
    return f'[f]\ntype = "facility_location"\nbenefit = {benefit}\n{more}'


@pytest.mark.parametrize("name", WRITERS)
def test_each_format_gives_the_matrix(load, tmp_path, name):
    WRITERS[name](tmp_path / name)
    f = load(problem(f'"{name}"', 'items = ["a", "b", "c"]')).f
    assert [f(["a"]), f(["b"]), f(["a", "b", "c"])] == [1.5, 2, 5.5]
    turned = load(problem(f'{{ file = "{name}", transpose = true }}')).f
    assert [turned([0]), turned([1])] == [1.5, 6]


def test_a_whole_symmetric_array_is_mirrored(load):
    f = load(problem('"m.mtx"'), m_mtx=SYMMETRIC + "2 2\n1\n2\n4\n").f
    assert [f([0]), f([1])] == [3, 6]


@pytest.mark.parametrize("container", [np.array, sparse.coo_array])
def test_unsigned_whole_numbers(load, tmp_path, container):
    mmwrite(tmp_path / "m.mtx", container(np.array([[1, 0], [2, 7]], dtype=np.uint32)))
    assert "unsigned-integer" in (tmp_path / "m.mtx").read_text()
    assert load(problem('"m.mtx"')).f([0, 1]) == 8


def test_a_large_sparse_matrix_stays_sparse(load, tmp_path):
    sparse.save_npz(tmp_path / "m.npz", sparse.eye_array(100_000, format="csc"), compressed=False)
    assert load(problem('"m.npz"')).f(range(10)) == 10


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BANNER + "2 2 1\n1 1 1,5\n", "'1 1 1,5' is not an entry"),
        (BANNER + "2 2 2\n1 1 1\n1 1 2\n", "twice"),
        (BANNER + "2 2 2\n1 1 1\n", "not a readable"),
        (BANNER + "2 2 1\n3 1 1\n", "not a readable"),
        (BANNER + "2 2 99999999999\n1 1 1\n", "fewer than"),
        (BANNER + "2 99999999999 1\n1 1 1\n", "over the limit"),
        (BANNER.replace("coordinate", "array") + "100000 100000\n1\n", "over the limit.*sparse"),
        (SYMMETRIC + "3 3\n1\n2\n3\n4\n", "4 entries, but a symmetric 3 × 3 array .* 6"),
        (SYMMETRIC.replace("sym", "skew-sym") + "3 3\n1\n2\n", "2 entries, .* 3"),
        (SYMMETRIC + "2 3\n1\n2\n3\n", "must be square"),
        (BANNER.replace("coordinate", "array") + "2 2\n1\n2\n3\n", "not a readable"),
        (BANNER.replace("real", "complex") + "1 1 1\n1 1 1 1\n", "not a real matrix"),
    ],
)
def test_a_broken_matrix_market_file_is_refused(load, text, message):
    with pytest.raises(InputError, match=rf"f\.benefit: .*m\.mtx: .*{message}"):
        load(problem('"m.mtx"'), m_mtx=text)


def test_pickled_arrays_are_not_loaded(load, tmp_path):
    np.save(tmp_path / "m.npy", MATRIX.astype(object))
    with pytest.raises(InputError, match="not a readable"):
        load(problem('"m.npy"'))
