"""From a planner's tables to a plan, with no editing."""

import csv
import math
import shlex
from itertools import combinations
from pathlib import Path

import openpyxl
import pytest

import smsc_mip as sm

TOWNS = [
    ("<script>", 47.30, 8.50, 500),
    ("=1+1", 47.31, 8.52, 20),
    ("007", 47.50, 8.70, 300),
    ("Zürich", 47.37, 8.54, 4000),
    ('"Far" \\ away', 46.90, 7.40, 10),
]
SITES = [
    ("007", 47.49, 8.69),
    ("Zürich", 47.36, 8.53),
    ("=1+1", 47.0, 7.6),
    ("<script>", 47.3, 8.4),
]
HEADER = ["Name", "Latitude", "Longitude", "Population"]


def save(name, header, rows, encoding="utf-8", delimiter=","):
    with Path(name).open("w", encoding=encoding, newline="") as file:
        if delimiter == ";":
            rows = [[str(c).replace(".", ",") for c in row] for row in rows]
        csv.writer(file, delimiter=delimiter).writerows([header, *rows])


def metres(a, b):
    (lat, lon), (lat2, lon2) = map(math.radians, a[1:3]), map(math.radians, b[1:3])
    h = (
        math.sin((lat - lat2) / 2) ** 2
        + math.cos(lat) * math.cos(lat2) * math.sin((lon - lon2) / 2) ** 2
    )
    return 2 * 6_371_008.8 * math.asin(math.sqrt(h))


@pytest.fixture
def init(smsc):
    save("towns.csv", HEADER, TOWNS)
    save("sites.csv", HEADER[:3], SITES)
    return lambda flags="", code=0: smsc(
        f"init towns.csv sites.csv --k 2 --out new.toml {flags}", code
    )


@pytest.mark.parametrize(
    ("encoding", "delimiter"), [("utf-8-sig", ","), ("cp1252", ";"), ("utf-16", "\t")]
)
def test_two_saved_tables_give_the_best_plan(init, smsc, encoding, delimiter):
    save("towns.csv", HEADER, TOWNS, encoding, delimiter)
    save("sites.csv", HEADER[:3], SITES, encoding, delimiter)
    run = init()
    assert all(repr(column) in run.out for column in HEADER)
    assert ("'Zürich'" in run.err) == (encoding == "cp1252")
    result = smsc("solve new.toml --oracle highs --json --table plan.xlsx").data
    least = min(
        sum(t[3] * min(metres(t, s) for s in pair) for t in TOWNS)
        for pair in combinations(SITES, 2)
    )
    assert result["cost"] == pytest.approx(least)
    book = openpyxl.load_workbook("plan.xlsx")
    assert book.sheetnames == ["items", "clients"]
    header, *rows = book["clients"].values
    assert header == ("client", "item", "weight", "value", "cost")
    assert [row[0] for row in rows] == [town[0] for town in TOWNS]
    assert {row[0].data_type for row in book["clients"]} == {"s"}
    assert sum(row[2] * row[4] for row in rows) == pytest.approx(least)


def test_a_radius_makes_it_a_covering(init, smsc):
    command = init('--radius "8 km"').out.partition("Next: smsc ")[2]
    smsc(command.replace("plan.xlsx", "plan.csv") + " --oracle highs")
    rows = list(csv.DictReader(Path("plan.csv").read_text(encoding="utf-8").splitlines()))
    assert [row["client"] for row in rows] == ["<script>", "'=1+1", "007", "Zürich", TOWNS[4][0]]
    assert [row["item"] for row in rows] == ["Zürich", "Zürich", "007", "Zürich", ""]
    assert "Left out: 1" in Path("plan.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("weight", ["=1+1", "007", 'Zürich "pop"', "pop.csv", "a\\b # c"])
def test_awkward_names_of_columns_and_files_stay_text(smsc, weight):
    save("my 'towns' #1.csv", ["<script>", "lat", "lon", weight], TOWNS)
    smsc(f"init \"my 'towns' #1.csv\" --k 1 --weight {shlex.quote(weight)} --out deep/p.toml")
    clients = sm.explain(sm.load_problem("deep/p.toml").f, ["007"]).clients
    assert clients["weight"].to_dict() == {town[0]: town[3] for town in TOWNS}


@pytest.mark.parametrize(
    ("header", "extra", "flag", "remedy"),
    [
        ([*HEADER, "Households"], lambda n: 5, "--weight", "--weight population"),
        ([*HEADER[:3], "Pupils"], None, "--weight", "--weight Pupils"),
        (["Town", *HEADER[1:], "Mayor"], lambda n: f"m{n}", "--name", "--name Town"),
        (["Name", "Breite", "Länge", "Population"], None, "--lat-lon", "--lat-lon Breite,Länge"),
        (["Name", "Y", "X", "Population"], None, "--lat-lon Y,X", "--lat-lon Y,X"),
    ],
)
def test_a_doubt_asks_for_a_flag_that_settles_it(init, header, extra, flag, remedy):
    save(
        "towns.csv",
        header,
        [[*town, *[extra(n)] * 1] if extra else town for n, town in enumerate(TOWNS)],
    )
    assert flag in init(code=1).err
    assert not Path("new.toml").exists()
    init(remedy)
    clients = sm.explain(sm.load_problem("new.toml").f, ["007"]).clients
    assert clients.loc["Zürich", ["weight", "cost"]].tolist() == pytest.approx(
        [4000, metres(TOWNS[3], SITES[0])]
    )


def test_a_reader_s_doubt_is_put_as_a_flag(init):
    save("towns.csv", HEADER, [("Москва", 47.3, 8.5, 1)], "cp1251")
    assert "--option encoding=" in init(code=1).err
    init("--option encoding=cp1251")
    assert sm.explain(sm.load_problem("new.toml").f, []).clients.index.tolist() == ["Москва"]


@pytest.mark.parametrize(
    "header", [["", "lat", "lng", "demand"], ["Zip", "stop_lat", "stop_lon", "Pop2020"]]
)
def test_other_usual_headers_need_no_flag(init, header):
    rows = [(f"00{n}" if header[0] else town[0], *town[1:]) for n, town in enumerate(TOWNS)]
    save("towns.csv", header, rows)
    init()
    clients = sm.explain(sm.load_problem("new.toml").f, []).clients
    assert clients["weight"].to_dict() == {row[0]: row[3] for row in rows}


def test_repeated_names_are_pointed_out(init):
    save("towns.csv", HEADER, [*TOWNS, TOWNS[2]])
    assert "line 7 repeats '007'" in init(code=1).err
    assert "numbered from 0" in init("--name none").out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--radius 2", '"2 km"'),
        ("--radius far", "radius must be"),
        ("--k 5", "only 4 sites"),
        ("--k 0", "--k"),
        ("--weight Latitude", "two parts"),
        ("--weight Populaton", "'Population'"),
        ("--site-x-y Latitude,Longitude", "both need"),
        ("--option colour=red", "KEY=VALUE"),
        ("--out towns.csv --force", ".toml"),
    ],
)
def test_bad_flags_are_named(init, flags, message):
    assert message in init(flags, code=1).err


def test_a_file_is_overwritten_only_when_asked(init):
    Path("new.toml").write_text("mine")
    assert "--force" in init(code=1).err
    assert Path("new.toml").read_text() == "mine"
    init("--force")
    assert sm.load_problem("new.toml").k == 2


def test_a_table_never_replaces_the_data(init, smsc):
    init()
    before = Path("towns.csv").read_bytes()
    assert "would overwrite" in smsc("solve new.toml --table towns.csv", code=1).err
    assert Path("towns.csv").read_bytes() == before


def test_too_many_clients_for_a_worksheet_stop_before_the_solve(init, smsc, monkeypatch):
    init()
    monkeypatch.setattr("smsc_mip.output._SHEET_ROWS", 4)
    run = smsc("solve new.toml --table plan.xlsx", code=1)
    assert (run.out, "has 5 rows" in run.err, ".csv" in run.err) == ("", True, True)


def test_a_failed_write_loses_nothing_else(init, smsc):
    init()
    flags = "--out towns.csv/r.json --table sites.csv/plan.xlsx --report plan.html"
    run = smsc(f"solve new.toml --oracle highs {flags}", code=1)
    assert "optimal" in run.out
    assert run.err.count("cannot write") == 2
    assert "Proven to be the best" in Path("plan.html").read_text(encoding="utf-8")
