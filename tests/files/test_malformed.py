"""Generated malformed input is read or raises InputError. Any other exception fails the test."""

import copy
import gzip
import io
import json
import os
import tomllib
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.io import mmwrite

from smsc_mip.errors import InputError
from smsc_mip.files import load_problem, read_table
from smsc_mip.files.verification import verify
from smsc_mip.results.loading import load_result
from tests.files.test_problem import CASES, FILES, F, G

FIXTURES = Path(__file__).parents[1] / "fixtures" / "format1"
seeded = settings(
    max_examples=int(os.environ.get("SMSC_MALFORMED_EXAMPLES", "200")),
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)

WORDS = ["", " ", "a", "b", "u", "x", "y", "0", "1", "-1", "1.5", "1,5", "1e999", "nan", "inf"]
WORDS += ["Total", '"', "é", "\0", "²", "٣", "item", "value", ",", ";", "\t", "\n", "\\", "]"]
words = st.sampled_from(WORDS)
scalars = st.one_of(
    st.booleans(),
    st.sampled_from([0, 1, 2, -1, 0.5, 1e308, 10**400, float("nan"), float("inf")]),
    words,
    st.sampled_from([name.replace("_", ".") for name in FILES if name.endswith("csv")]),
)
OPTIONS = {
    "encoding": st.sampled_from(["cp1252", "utf-16", "hex", "idna", ""]),
    "separator": words,
    "skip": st.integers(0, 3) | st.lists(st.integers(1, 3)),
    "header": st.booleans(),
    "index": st.booleans() | words,
    "columns": st.lists(words, max_size=3),
    "drop": words,
    "totals": st.sampled_from(["drop", "keep"]),
    "decimal": st.sampled_from(".,"),
    "text": st.booleans(),
    "missing": words,
    "empty": st.sampled_from(["zero", "cannot_serve", "interpolate"]),
    "transpose": st.booleans(),
}
options = st.lists(st.sampled_from(list(OPTIONS)), max_size=3).flatmap(
    lambda keys: st.fixed_dictionaries({key: OPTIONS[key] for key in keys})
)
keys = words | st.sampled_from(["file", "type", "items", "weights", "terms", "date", *OPTIONS])
values = st.recursive(
    scalars,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(keys, inner, max_size=3),
    max_leaves=6,
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("malformed")


def spliced(draw, content, pieces):
    for _ in range(draw(st.integers(1, 3))):
        place = draw(st.integers(0, len(content)))
        content = content[:place] + draw(pieces) + content[place + draw(st.integers(0, 6)) :]
    return content


def slots(tree):
    for key in list(tree) if isinstance(tree, dict) else range(len(tree)):
        yield tree, key
        if isinstance(tree[key], dict | list):
            yield from slots(tree[key])


def mutated(draw, document, replacements):
    """A copy with one value, at any depth, replaced, removed or given a neighbour."""
    document = copy.deepcopy(document)
    places = list(slots(document))
    parent, key = places[draw(st.integers(0, len(places) - 1))]
    change = draw(st.sampled_from(["replace", "replace", "remove", "add"]))
    if change == "remove":
        del parent[key]
    else:
        added = change == "add" and isinstance(parent, dict)
        parent[draw(keys) if added else key] = draw(replacements)
    return document


def toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{toml(key)} = {toml(v)}" for key, v in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(toml, value)) + "]"
    return repr(value) if isinstance(value, float) else json.dumps(value)


def load(folder, document, files):
    for name, content in files.items():
        (folder / name.replace("_", ".")).write_text(content, encoding="utf-8")
    lines = [f"{toml(key)} = {toml(value)}" for key, value in document.items()]
    (folder / "problem.toml").write_text("\n".join(lines), encoding="utf-8")
    with suppress(InputError):
        assert load_problem(folder / "problem.toml").f.items


RULES = '[[budget]]\ncosts = [1, 2, 3]\nlimit = 3\n[[quota]]\nlabels = ["a"]\nat_most = 1'
TOP = 'k = 2\nbeta = 0.5\neps = 0\nmethod = "direct"\nseed = 1\ninclude = ["a"]\n'
ORACLE = 'oracle = { solver = "highs", cuts = "icg", options = {} }\n'
TEXTS = [TOP + ORACLE + F + G + RULES] * 5 + [f'[f]\ntype = "{t}"\n{rest}' for t, rest, _ in CASES]
problems = st.sampled_from([tomllib.loads(f"format = 1\n{text}") for text in TEXTS])


@seeded
@given(st.lists(st.lists(words, max_size=4), max_size=5), st.sampled_from(",;\t"), options)
def test_tables(folder, rows, separator, options):
    (folder / "t.csv").write_text("\n".join(map(separator.join, rows)), encoding="utf-8")
    with suppress(InputError):
        assert not read_table(folder / "t.csv", **options).isna().any(axis=None)


@seeded
@given(problems, st.data())
def test_problem_files(folder, document, data):
    sources = st.builds(lambda file, more: {"file": file, **more}, scalars, options)
    load(folder, mutated(data.draw, document, values | sources), FILES)


@seeded
@given(problems, st.data())
def test_the_data_of_problem_files(folder, document, data):
    used = [name for name in FILES if name.replace("_", ".") in str(document)]
    load(folder, document, {name: spliced(data.draw, FILES[name], words) for name in used})


def saved(write):
    buffer = io.BytesIO()
    write(buffer, np.array([[1.5, 0], [2, 3]]))
    return buffer.getvalue()


BINARY = {
    "m.xlsx": saved(lambda file, matrix: pd.DataFrame(matrix).to_excel(file)),
    "m.npz": saved(lambda file, matrix: sparse.save_npz(file, sparse.csr_array(matrix))),
    "m.npy": saved(np.save),
    "m.mtx": saved(lambda file, matrix: mmwrite(file, sparse.coo_array(matrix))),
    "m.csv.gz": gzip.compress(FILES["m_csv"].encode(), mtime=0),
    "m.parquet": saved(lambda file, matrix: pd.DataFrame(matrix, ["u", "v"]).to_parquet(file)),
    "m.tsp": b"DIMENSION: 2\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 0 0\n2 3 4\nEOF\n",
    "m.geojson": b'{"type":"Feature","id":1,"geometry":{"type":"Point","coordinates":[1,2]}}',
    "m.csv": FILES["m_csv"].encode("utf-16"),
}


@pytest.mark.filterwarnings("ignore:Reading `.npy` or `.npz` file required additional")
@seeded
@given(st.sampled_from(list(BINARY)), st.data())
def test_damaged_bytes(folder, name, data):
    pieces = st.binary(max_size=4) | words.map(str.encode)
    (folder / name).write_bytes(spliced(data.draw, BINARY[name], pieces))
    load(folder, {"format": 1, "f": {"type": "facility_location", "benefit": name}}, {})


@pytest.fixture(scope="module")
def problem():
    return load_problem(FIXTURES / "problem.toml")


@seeded
@given(st.sampled_from(sorted(FIXTURES.glob("*.json"))), st.data())
def test_saved_results(folder, problem, path, data):
    document = mutated(data.draw, json.loads(path.read_bytes()), st.none() | values)
    (folder / "r.json").write_text(json.dumps(document))
    with suppress(InputError):
        result = load_result(folder / "r.json")
        assert repr(result) == result.summary()
        assert verify(result, problem).summary()
