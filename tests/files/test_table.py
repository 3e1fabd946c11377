"""Tables as people save them: the clean file's result, or an error that names the key to set."""

import csv
import re
import unicodedata
from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from openpyxl import Workbook

from smsc_mip import limits
from smsc_mip.errors import InputError
from smsc_mip.files import grid, read_table

CLEAN = "client,Zürich,007,NA\nann,1.5,0,1200\nbob,2,0.25,3\n"
EXPECTED = pd.DataFrame(
    [[1.5, 0, 1200], [2, 0.25, 3]], index=["ann", "bob"], columns=["Zürich", "007", "NA"]
)
SEMICOLONS = CLEAN.replace(",", ";")


@pytest.fixture
def read(tmp_path):
    def write_and_read(content, **options):
        path = tmp_path / "table.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, **options)

    return write_and_read


def assert_clean(frame):
    assert list(frame.index) == list(EXPECTED.index)
    assert list(frame.columns) == list(EXPECTED.columns)
    np.testing.assert_array_equal(frame, EXPECTED)


SAME = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-32": CLEAN.encode("utf-32"),
    "decomposed accents": unicodedata.normalize("NFD", CLEAN),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "empty rows": "\n" + CLEAN.replace("\n", "\n  \n,,,\n"),
    "stray spaces": CLEAN.replace(",", " , "),
    "quoted and spaced": re.sub(r"[^,\n]+", r' "\g<0>" ', CLEAN),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "semicolons": SEMICOLONS,
    "decimal commas": SEMICOLONS.replace(".", ","),
    "thousands points": SEMICOLONS.replace(".", ",").replace("1200", "1.200"),
    "thousands spaces": SEMICOLONS.replace(".", ",").replace("1200", "1\u00a0200"),
    "thousands commas": CLEAN.replace("1200", '"1,200"'),
    "exponent": CLEAN.replace("1200", "1.2E+03"),
    "excel's sep line": "sep=;\n" + SEMICOLONS,
    "title": "Benefits\n\n" + CLEAN,
    "padded title": "Benefits,,,\nExported today,,,\n" + CLEAN,
    "empty corner": CLEAN.removeprefix("client"),
    "markdown fence": f"```csv\n{CLEAN}```\n",
}


@pytest.mark.parametrize("name", SAME)
def test_a_variant_reads_as_the_clean_file(read, name):
    assert_clean(read(SAME[name]))


SETTLED = {
    "code page": (CLEAN.encode("cp1252"), "line 1 .* encoding =", {"encoding": "cp1252"}),
    "unmarked utf-16": (CLEAN.encode("utf-16-le"), "encoding =", {"encoding": "utf-16-le"}),
    "spaces": (CLEAN.replace(",", " "), "separator =", {"separator": " "}),
    "empty cell": (CLEAN.replace(",0,", ",,"), "line 2, column '007' .*empty =", {"empty": "zero"}),
    "marker": (CLEAN.replace(",0,", ",n/a,"), "missing =", {"missing": "n/a", "empty": "zero"}),
    "totals row": (CLEAN + "Total,3.5,0.25,1203\n", "line 4 .*totals =", {"totals": "drop"}),
    "units row": (CLEAN.replace("NA\n", "NA\n,km,km,km\n"), r"skip = \[2\]", {"skip": [2]}),
    "footnote": (CLEAN + "Source: us\n", r"skip = \[4\]", {"skip": [4]}),
    "two headers": (",north,south,\n" + CLEAN, "skip = 1", {"skip": 1}),
    "title with a comma": ("Benefits, 2026\n" + CLEAN, "skip = 1", {"skip": 1}),
    "remarks": (CLEAN.replace("\n", ",note\n"), r'drop = \["note"\]', {"drop": "note"}),
    "labels last": (
        "Zürich,007,NA,client\n1.5,0,1200,ann\n2,0.25,3,bob\n",
        'index = "client"',
        {"index": "client"},
    ),
}


@pytest.mark.parametrize("name", SETTLED)
def test_a_doubtful_file_names_the_key_that_settles_it(read, name):
    content, message, options = SETTLED[name]
    with pytest.raises(InputError, match=f"table.csv: .*{message}"):
        read(content)
    assert_clean(read(content, **options))


@pytest.mark.parametrize(
    ("content", "by_point", "by_comma"),
    [("r;a\nx;1.234\n", 1.234, 1234), ('r,a\nx,"1,234"\n', 1234, 1.234)],
)
def test_a_mark_before_three_digits_is_not_guessed(read, content, by_point, by_comma):
    with pytest.raises(InputError, match="decimal ="):
        read(content)
    assert read(content, decimal=".").iloc[0, 0] == by_point
    assert read(content, decimal=",").iloc[0, 0] == by_comma


def test_a_bare_matrix_loses_no_row_or_column(read):
    content = "0.5,1.5\n2.5,3.5\n"
    with pytest.raises(InputError, match="header = false"):
        read(content)
    with pytest.raises(InputError, match="index = false"):
        read(content, header=False)
    assert read(content, header=False, index=False).to_numpy().tolist() == [[0.5, 1.5], [2.5, 3.5]]


def test_numbered_rows_are_labels_unless_the_column_is_like_the_others(read):
    assert list(read("t,a,b\n1,5,6\n2,7,8\n").index) == ["1", "2"]
    for header in ("a,b,c", "s1,s2,s3"):
        with pytest.raises(InputError, match="index = false"):
            read(f"{header}\n1,5,6\n2,7,8\n")


def test_an_empty_column_of_labels_is_called_empty(read):
    with pytest.raises(InputError, match=r"'room', is empty.*index = false and drop"):
        read("room,a,b\n,1,2\n,3,5\n")
    frame = read("room,a,b\n,1,2\n,3,5\n", index=False, drop=["room"])
    assert frame.to_dict("list") == {"a": [1, 3], "b": [2, 5]}


def test_totals_are_noticed_without_their_name(read):
    content = "r,a,b\n" + "".join(f"r{n},{n},{n * n}\n" for n in range(1, 6)) + "Insgesamt,15,55\n"
    with pytest.raises(InputError, match="line 7 looks like totals"):
        read(content)
    assert len(read(content, totals="drop")) == 5
    assert len(read(content, totals="keep")) == 6


def test_labels_stay_as_typed(read):
    labels = ["=1+1", "[red]x", "$a_1$", "007", "NA", "1.0", "True", "a,b", "2024-01-02"]
    rows = [["", *labels], *([label, *range(9)] for label in labels)]
    frame = read("\n".join(",".join(f'"{cell}"' for cell in row) for row in rows))
    assert list(frame.columns) == list(frame.index) == labels


def test_what_empty_cells_mean(read):
    content = "t,a,b\n1,,1\n2,2,\n3,4,7\n"
    assert read(content, empty="zero").to_numpy().tolist() == [[0, 1], [2, 0], [4, 7]]
    assert read(content, empty="cannot_serve").loc["2", "b"] == np.inf
    assert read(content, empty="interpolate").to_numpy().tolist() == [[2, 1], [2, 4], [4, 7]]
    across = read("t,x,y,z\na,1,,7\n", empty="interpolate", transpose=True)
    assert across["a"].tolist() == [1, 4, 7]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "it is empty"),
        ("r,a\n", {}, "no rows below the header"),
        ("r,a,a\nx,1,2\n", {}, "'a' is repeated"),
        ("r,a,b\nx,1\ny,1,2\n", {}, "line 2 has only 2 of 3 fields"),
        ("r,a,b\nx,1,5,2\ny,1,2,\n", {}, "line 2 has '2' in a column"),
        ('r,a\n"x,1\ny,2\n', {}, "line 2 has a quote"),
        ("r,a\nx,1_0\ny,2\n", {}, "'1_0', not a number"),
        ("r,a\nx,nan\ny,2\n", {"empty": "zero"}, "'nan', not a number"),
        ("r;a\nx;1,5\ny;2.5\nz;3.5\n", {}, "one decimal mark throughout"),
        ("r,a,b\nx,1,\n", {"empty": "interpolate"}, "nothing to interpolate"),
        (CLEAN, {"emtpy": "zero"}, "did you mean 'empty'"),
        (CLEAN, {"empty": "zeros"}, "did you mean 'zero'"),
        (CLEAN, {"columns": ["Zurich"]}, "did you mean 'Zürich'"),
        (CLEAN, {"encoding": "klingon"}, "unknown encoding"),
    ],
)
def test_a_broken_table_is_refused(read, content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"none\.csv: there is no such file"):
        read_table(tmp_path / "none.csv")


@pytest.mark.parametrize(
    ("module", "limit"), [(limits, "MAX_FILE_BYTES"), (grid, "MAX_TABLE_CELLS")]
)
def test_a_limit_points_to_the_sparse_route(read, monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 10)
    with pytest.raises(InputError, match=r"over the limit of 10.*\.npz"):
        read(CLEAN)


def workbook(path, formats=(), **sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell, number_format in dict(formats).items():
            sheet[cell].number_format = number_format
    book.save(path)
    return path


ROWS = [["client", "Zürich", "007", "NA"], ["ann", 1.5, 0, 1200], ["bob", "2", 0.25, 3]]


def test_a_workbook_with_notes_a_title_and_a_margin(tmp_path):
    data = [["Benefits"], [], *([None, *row] for row in ROWS)]
    assert_clean(read_table(workbook(tmp_path / "t.XLSX", notes=[["Read me"]], data=data)))


def test_a_workbook_with_decimal_commas_stored_as_text(tmp_path):
    path = workbook(tmp_path / "t.xlsx", data=[["", "a", "b"], ["u", "0,5", 2]])
    assert read_table(path).loc["u"].tolist() == [0.5, 2]
    path = workbook(tmp_path / "t.xlsx", data=[["", "a", "b"], ["u", "0,5", 1.234]])
    with pytest.raises(InputError, match="decimal ="):
        read_table(path)
    assert read_table(path, decimal=",").loc["u"].tolist() == [0.5, 1.234]


def test_two_sheets_of_tables_need_a_choice(tmp_path):
    path = workbook(tmp_path / "t.xlsx", old=[["r", "a"], ["x", 1]], new=ROWS)
    with pytest.raises(InputError, match="sheet ="):
        read_table(path)
    assert_clean(read_table(path, sheet="new"))


def test_workbook_labels_are_what_the_sheet_shows(tmp_path):
    rows = [["day", 7, 10], [datetime(2024, 1, 2), 1, True]]
    frame = read_table(workbook(tmp_path / "t.xlsx", {"B1": "000"}, data=rows))
    assert frame.to_dict() == {"007": {"2024-01-02": 1}, "10": {"2024-01-02": 1}}


def test_a_formula_without_a_saved_value_is_not_an_empty_cell(tmp_path):
    path = workbook(tmp_path / "t.xlsx", data=[["r", "a"], ["x", 1], ["y", "=B2*2"]])
    with pytest.raises(InputError, match="line 3, column 'a' is '=B2"):
        read_table(path, empty="zero")


def test_the_real_sensor_log_with_its_gaps(data_dir):
    path = data_dir / "intel-lab" / "temperature_10min.csv"
    with pytest.raises(InputError, match=r"line 2, column '15' is empty.*interpolate"):
        read_table(path)
    frame = read_table(path, empty="interpolate")
    header, *rows = csv.reader(path.read_text().splitlines())
    assert frame.shape == (2994, 52)
    assert list(frame.columns) == header[1:]
    for place, mote in enumerate(header[1:], 1):
        known = [(n, float(row[place])) for n, row in enumerate(rows) if row[place]]
        expected = np.interp(range(len(rows)), *np.transpose(known))
        np.testing.assert_allclose(frame[mote], expected, rtol=1e-12, atol=1e-12)
