import datetime
import subprocess
import sys
import zipfile

import pandas as pd
import pytest
from openpyxl.styles import Font
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from pkboin.errors import InputError
from pkboin.files.tables import package
from pkboin.files.tables.load import Cell, load_sheets, read_numbers, sheet_from_text

SHEET = "xl/worksheets/sheet1.xml"


def texts(source):
    return [(row.number, *row.texts) for row in load_sheets(source)[0].rows]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252", "cp850"])
@pytest.mark.parametrize("separator", [";", "\t", "|"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
def test_encodings_separators_and_line_ends(text_file, encoding, separator, newline):
    text = "Trial 1, site 2\n\nid;dose\n01;2,5 µg\n02;5 µg\n".replace(";", separator).replace("\n", newline)
    assert texts(text_file(text.encode(encoding)))[1:] == [(3, "id", "dose"), (4, "01", "2,5 µg"), (5, "02", "5 µg")]


def test_rows_are_numbered_as_excel_shows_them(text_file):
    path = text_file('sep=:\na:b\n"two\nlines":="007"\nx:"y" \n')
    assert texts(path) == [(1, "a", "b"), (2, "two\nlines", "007"), (3, "x", "y")]


def test_an_unclosed_quote_does_not_swallow_the_rest(text_file):
    with pytest.raises(InputError, match=r"row 2.*never closed"):
        load_sheets(text_file('a,b\n1,"x\n2,y\n'))


def test_ditto_marks_that_swallow_a_row_are_pointed_out(text_file):
    assert "Row 2" in load_sheets(text_file('a,b,c,d\n1,0,0,"\n2,1,0,"\n'))[0].warnings[0]


def test_the_clipboard_keeps_blank_rows_and_quoted_line_breaks():
    rows = sheet_from_text('a\t"b\nc"\r\n\r\nd\r\n').rows
    assert [row.texts for row in rows] == [("a", "b\nc"), ("", ""), ("d", "")]
    assert [row.texts for row in sheet_from_text('"5 tall\tx\ny\tz').rows] == [('"5 tall', "x"), ("y", "z")]


@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (7, "000", "007"),
        (101002, "000\\-000", "101-002"),
        (7, '"S"00', "S07"),
        (2.5, '0.0" mg"', "2.5 mg"),
        (2140.55, "#,##0", "2140.55"),
        (2140, '_(* #,##0.00_);_(* \\(#,##0.00\\);_(* "-"??_);_(@_)', "2140"),
        (2140.5, "0.00E+00", "2140.5"),
        (0.35, "0%", "35%"),
        (45968.6, "[$-409]d\\-mmm\\-yy;@", "2025-11-07"),
        (45968, "mm-dd-yy", "2025-11-07"),
        (True, "General", "TRUE"),
    ],
)
def test_a_workbook_cell_keeps_what_its_format_means(workbook_file, value, number_format, text):
    path = workbook_file([[value]], lambda sheet: setattr(sheet["A1"], "number_format", number_format))
    assert texts(path) == [(1, text)]


def test_old_mac_dates(workbook_file):
    path = workbook_file([[datetime.date(2025, 11, 7)]], lambda s: setattr(s.parent, "epoch", CALENDAR_MAC_1904))
    assert texts(path) == [(1, "2025-11-07")]


def test_hidden_merged_struck_and_distant_cells_all_count(workbook_file):
    def change(sheet):
        sheet.merge_cells("B1:B2")
        sheet.row_dimensions[2].hidden = True
        sheet["A2"].font = Font(strike=True)
        sheet["XFD1048576"] = "far"

    path = workbook_file([["a", "10 mg"], ["b"]], change)
    assert texts(path) == [(1, "a", "10 mg", ""), (2, "b", "10 mg", ""), (1048576, "", "", "far")]
    assert "row 2" in load_sheets(path)[0].warnings[0]


@pytest.mark.parametrize(
    ("cell", "text", "error"),
    [
        ('<c r="A1"><f>B1</f><v/></c>', "=B1", "no saved result"),
        ('<c r="A1"><f>B1</f><v>1</v></c>', "1", ""),
        ('<c r="A1" t="str"><f>B1</f><v></v></c><c r="B1"><v>2</v></c>', "2", ""),
        ('<c r="A1" t="e"><f>B1</f><v>#N/A</v></c>', "#N/A", "error value"),
        ('<c r="A1" t="s"><v>1</v></c>', "Yes", ""),
    ],
)
def test_formulas_errors_and_shared_strings(workbook_file, cell, text, error):
    def xml(parts):
        links = "xl/_rels/workbook.xml.rels"
        link = b'<Relationship Id="s" Type="x/sharedStrings" Target="s.xml"/></Relationships>'
        return parts | {
            SHEET: f'<worksheet><sheetData><row r="1">{cell}</row></sheetData></worksheet>',
            "xl/workbook.xml": parts["xl/workbook.xml"].replace(b"fullCalcOnLoad", b"unused"),
            links: parts[links].replace(b"/sharedStrings", b"/unused").replace(b"</Relationships>", link),
            "xl/s.xml": "<sst><si><t/></si><si><r><t>Y</t></r><r><t>es</t></r><rPh><t>x</t></rPh></si></sst>",
        }

    (found,) = load_sheets(workbook_file([], xml=xml))[0].rows[0].cells
    assert found.text == text
    assert error in found.error
    assert bool(error) == bool(found.error)


def test_a_dataframe_with_its_own_kinds_of_missing():
    frame = pd.DataFrame(
        {"dlt": pd.array([True, None]), "auc": [2.125, None], "start": pd.to_datetime(["2026-01-05", None]), "n": 1.0},
        index=pd.Index(["007", "008"], name="patient"),
    )
    assert texts(frame)[1:] == [(2, "007", "True", "2.125", "2026-01-05", "1"), (3, "008", "", "", "", "1")]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "has a password"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        (b"<html><table>", "web page"),
        (b"1,2\n" * 50_001, "50,000 rows"),
        (b"x" * (20 * 2**20 + 1), "20 MB"),
    ],
    ids=range(6),
)
def test_what_is_not_a_usable_table_is_named(text_file, content, words):
    with pytest.raises(InputError, match=f"list.csv: .*{words}"):
        load_sheets(text_file(content))


def test_missing_files_folders_and_other_spreadsheets(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as ods:
        ods.writestr("content.xml", "<a/>")
    for name, words in (("a.ods", "save it as .xlsx"), ("none.csv", "no such file"), ("", "folder")):
        with pytest.raises(InputError, match=words):
            load_sheets(tmp_path / name)


def test_workbooks_past_the_limits(workbook_file, monkeypatch):
    long_sheet = f"<worksheet>{'<row><c><v>1</v></c></row>' * 60_000}</worksheet>"
    with pytest.raises(InputError, match="50,000 rows"):
        load_sheets(workbook_file([], xml=lambda parts: parts | {SHEET: long_sheet}))
    with pytest.raises(InputError, match="damaged"):
        load_sheets(workbook_file([], xml=lambda parts: parts | {SHEET: '<!DOCTYPE a [<!ENTITY b "c">]><a/>'}))
    monkeypatch.setattr(package, "MAX_UNPACKED_BYTES", 2**20)
    with pytest.raises(InputError, match="unpacks to more"):
        load_sheets(workbook_file([], xml=lambda parts: parts | {"padding": " " * 2**20}))


@pytest.mark.parametrize(
    ("column", "numbers"),
    [
        (["6,500", "2,140.5"], [6500, 2140.5]),
        (["6.500", "2.140,5"], [6500, 2140.5]),
        (["6,500", "0,125", "NA"], [6.5, 0.125, None]),
        (["6 500", "2\u202f140,5"], [6500, 2140.5]),
        (["6'500.5", "1,23,456", "2.140E+03", ".5"], [6500.5, 123456, 2140, 0.5]),
    ],
)
def test_a_column_of_numbers_has_one_decimal_mark(column, numbers):
    assert read_numbers([Cell(text) for text in column]).values == dict(enumerate(numbers))


def test_an_ambiguous_number_waits_for_an_answer():
    cells = [Cell("6,500"), Cell("900")]
    assert read_numbers(cells).values == {1: 900}
    assert read_numbers(cells).question.option == "decimal"
    assert read_numbers(cells, "comma").values[0] == 6.5
    assert read_numbers(cells, "point").values[0] == 6500


def test_mixed_decimal_marks_are_a_problem():
    assert list(read_numbers([Cell("1.5"), Cell("2,5"), Cell("3.5")]).problems) == [1]


def test_reading_a_csv_imports_neither_pandas_nor_openpyxl(text_file):
    script = (
        "import sys, pathlib; from pkboin.files.patients import patient_list, patient_export;"
        "from pkboin.files.tables import load as tables;"
        "tables.load_sheets(pathlib.Path(sys.argv[1])); assert not {'pandas', 'openpyxl'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script, text_file("a,b\n1,2\n")], check=True)
