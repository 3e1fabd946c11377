"""Tables as people save them: the clean file's result, or an error that names the key to set."""

import csv
import re
import unicodedata
import zipfile
from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from openpyxl import Workbook

from smsc_mip import limits
from smsc_mip.errors import InputError, InputWarning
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
    "unmarked utf-16": CLEAN.encode("utf-16-le"),
    "unmarked big-endian utf-16": CLEAN.encode("utf-16-be"),
    "spaces": CLEAN.replace(",", " "),
    "aligned with spaces": re.sub(r"([^,\n]+),?", lambda cell: f"{cell[1]:>9}", CLEAN),
    "totals that add up": CLEAN + "Total,3.5,0.25,1203\n",
    "column of totals": "client,Zürich,007,NA,Sum\nann,1.5,0,1200,1201.5\nbob,2,0.25,3,5.25\n",
    "units row": CLEAN.replace("NA\n", "NA\n,km,km,km\n"),
    "remarks": "client,Zürich,007,Notes,NA\nann,1.5,0,,1200\nbob,2,0.25,new,3\n",
    "labels last": "Zürich,007,NA,client\n1.5,0,1200,ann\n2,0.25,3,bob\n",
    "labels between": "Zürich,who,007,NA\n1.5,ann,0,1200\n2,bob,0.25,3\n",
    "currency": CLEAN.replace("1200", '"$1,200"').replace("1.5", "$1.50"),
    "full-width digits": CLEAN.replace("1.5", "\uff11\uff0e\uff15"),
    "markdown fence": f"```csv\n{CLEAN}```\n",
}


@pytest.mark.parametrize("name", SAME)
def test_a_variant_reads_as_the_clean_file(read, name):
    assert_clean(read(SAME[name]))


SETTLED = {
    "code page": (CLEAN.encode("cp1252"), "line 1 .* encoding =", {"encoding": "cp1252"}),
    "empty cell": (CLEAN.replace(",0,", ",,"), "line 2, column '007' .*empty =", {"empty": "zero"}),
    "marker": (CLEAN.replace(",0,", ",n/a,"), "missing =", {"missing": "n/a", "empty": "zero"}),
    "footnote": (CLEAN + "Source: us\n", r"skip = \[4\]", {"skip": [4]}),
    "two headers": (",north,south,\n" + CLEAN, "skip = 1", {"skip": 1}),
    "title with a comma": ("Benefits, 2026\n" + CLEAN, "skip = 1", {"skip": 1}),
    "doubtful totals": (CLEAN + "Total,9,9,9\n", "line 4 .*totals =", {"totals": "drop"}),
    "odd units": (CLEAN.replace("NA\n", "NA\nin,km,km,km\n"), r"skip = \[2\]", {"skip": [2]}),
    "words": (CLEAN.replace("\n", ",no\n"), r'drop = \["no"\]', {"drop": "no"}),
    "colons": (CLEAN.replace(",", ":"), "separator =", {"separator": ":"}),
}


@pytest.mark.parametrize("name", SETTLED)
def test_a_doubtful_file_names_the_key_that_settles_it(read, name):
    content, message, options = SETTLED[name]
    with pytest.raises(InputError, match=f"table.csv: .*{message}"):
        read(content)
    assert_clean(read(content, **options))


@pytest.mark.parametrize("top", ["n,a,b\n,km,km\n", "n,a,b\n,$,km\n", "n,a,b\n"])
def test_a_row_of_units_is_found_above_amounts_of_money(read, top):
    table = read(top + "x,$1,2\ny,$3,4\n")
    assert table.to_dict("index") == {"x": {"a": 1, "b": 2}, "y": {"a": 3, "b": 4}}


@pytest.mark.parametrize(
    ("content", "by_point", "by_comma"),
    [("r;a\nx;1.234\n", 1.234, 1234), ('r,a\nx,"1,234"\n', 1234, 1.234)],
)
def test_a_mark_before_three_digits_is_not_guessed(read, content, by_point, by_comma):
    with pytest.raises(InputError, match="decimal ="):
        read(content)
    assert read(content, decimal=".").iloc[0, 0] == by_point
    assert read(content, decimal=",").iloc[0, 0] == by_comma


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ('r,a,b\nx,"4,210",3.25\n', 4210),
        ('r,a,b\nx,"4,210","3,25"\n', 4.21),
        ("r;a;b\nx;4.210;3,25\n", 4210),
        ("r;a;b\nx;4.210;3.25\n", 4.21),
    ],
)
def test_another_column_settles_the_decimal_mark(read, content, expected):
    assert read(content, columns="a").iloc[0, 0] == expected


def test_columns_that_disagree_or_hold_text_settle_nothing(read):
    for content in "r;a;b;c\nx;4.210;3,25;3.25\n", "r;a;b\nx;4.210;1,5\ny;7;see above\n":
        with pytest.raises(InputError, match="in doubt"):
            read(content, columns="a")


def test_a_trusted_point_that_another_column_contradicts_warns(read):
    with pytest.warns(InputWarning, match="table.csv: '4.210' is read with a decimal point"):
        assert read("r\ta\tb\nx\t4.210\t3,25\n", columns="a").iloc[0, 0] == 4.21


@pytest.mark.parametrize("above", ["Sites,,Costs\n", ",Costs,\n", "Costs, 2026\n"])
def test_a_row_of_group_names_is_a_title(read, above):
    assert read(f"{above}r,a,b\nx,1,2\n").to_dict() == {"a": {"x": 1}, "b": {"x": 2}}


def test_the_one_column_that_counts_the_rows_labels_them(read):
    assert list(read("s2,s1,hour\n.5,.7,0\n.6,.8,1\n.1,.2,2\n").index) == ["0", "1", "2"]
    assert list(read("hour,s1,s2\n0.0,5,7\n1.0,6,8\n2.0,1,2\n").columns) == ["s1", "s2"]


@pytest.mark.parametrize("cells", [("3 km", "4 km"), ("$3", "$4"), ("3%", "4%"), ("true", "false")])
def test_a_column_of_quantities_is_not_taken_for_labels(read, cells):
    with pytest.raises(InputError, match="index = false"):
        read("a,far\n1.5,{}\n0.5,{}\n".format(*cells))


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
        ("r,a\nx,$1\ny,€2\n", {}, "not a number"),
        ("x,y\nn/a,n/a\n1,2\n", {"index": False}, "line 2, column 'x' is 'n/a'"),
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
    assert read_table(path).loc["u"].tolist() == [0.5, 1.234]
    assert read_table(path, decimal=",").loc["u"].tolist() == [0.5, 1.234]


@pytest.mark.parametrize(("text", "mark"), [("4.210", ","), ("4,210", ".")])
def test_a_workbook_s_text_is_in_the_same_doubt_as_a_csv_s(tmp_path, text, mark):
    path = workbook(tmp_path / "t.xlsx", data=[["r", "a", "b"], ["u", text, 1], ["v", 380, 2]])
    with pytest.raises(InputError, match=f"in doubt, as in '{text}'"):
        read_table(path)
    assert read_table(path, decimal=mark)["a"].tolist() == [4210, 380]
    other = [["r", "a", "b"], ["u", text, f"3{mark}25"], ["v", 380, 1.234]]
    frame = read_table(workbook(tmp_path / "t.xlsx", data=other), columns="a")
    assert frame["a"].tolist() == [4210, 380]


def test_a_workbook_s_text_beside_true_fractions_is_read_with_a_warning(tmp_path):
    path = workbook(tmp_path / "t.xlsx", data=[["r", "a"], ["u", "4.210"], ["v", 3.25]])
    with pytest.warns(InputWarning, match="'4.210' is read with a decimal point"):
        assert read_table(path)["a"].tolist() == [4.21, 3.25]


def with_results(path, results, awaiting=True):
    """Give a workbook's formulas saved values, as XlsxWriter does."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    sheet, values = "xl/worksheets/sheet1.xml", iter(results)
    parts[sheet] = re.sub(r"<v ?/>|<v></v>", lambda _: f"<v>{next(values)}</v>", parts[sheet])
    if not awaiting:
        parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace('fullCalcOnLoad="1"', "")
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


FORMULAS = [["r", "a", "b"], ["x", 1, "=B2-1"], ["y", 2, "=B3*2"]]


def test_a_formula_that_was_never_calculated_is_not_zero(tmp_path):
    path = with_results(workbook(tmp_path / "t.xlsx", data=FORMULAS), [0, 0])
    with pytest.raises(InputError, match="cell C2 was never calculated"):
        read_table(path)
    assert read_table(path, columns="a")["a"].tolist() == [1, 2]
    labelled = workbook(tmp_path / "t.xlsx", data=[["r", "a"], ['="x"', 1]])
    with pytest.raises(InputError, match="cell A2 was never calculated"):
        read_table(with_results(labelled, [0]))


def test_a_calculated_zero_is_zero(tmp_path):
    path = with_results(workbook(tmp_path / "t.xlsx", data=FORMULAS), [0, 0], awaiting=False)
    assert read_table(path)["b"].tolist() == [0, 0]
    path = with_results(workbook(tmp_path / "t.xlsx", data=FORMULAS), [0, 4])
    with pytest.warns(InputWarning, match="'C2' are read as their saved value"):
        assert read_table(path)["b"].tolist() == [0, 4]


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
