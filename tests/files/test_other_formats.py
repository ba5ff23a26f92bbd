""".xls, .ods and .xpt. LibreOffice saved the two `cells` samples, and xlwt, which cannot calculate, the third."""

import datetime
import random
import zipfile
from contextlib import suppress
from pathlib import Path

import pandas as pd
import pyreadstat
import pytest

from pkboin.errors import InputError
from pkboin.files.tables.load import load_sheets

SAMPLES = Path(__file__).parents[1] / "samples" / "files"


@pytest.fixture
def ods_file(tmp_path):
    def write(rows):
        with zipfile.ZipFile(tmp_path / "a.ods", "w") as ods:
            ods.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
            ods.writestr("content.xml", f"<table>{rows}</table>")
        return tmp_path / "a.ods"

    return write


@pytest.fixture
def xpt_file(tmp_path):
    frame = pd.DataFrame({"SUBJID": ["007", "é"], "AVAL": [0, None], "TRTSDT": [datetime.date(2025, 11, 7)] * 2})
    pyreadstat.write_xport(frame, tmp_path / "a.xpt", file_format_version=5)
    return tmp_path / "a.xpt"


@pytest.mark.parametrize("name", ["cells.xls", "cells.ods"])
def test_cells_keep_their_meaning_and_an_error_is_no_blank(name):
    sheet, hidden = load_sheets(SAMPLES / name)
    assert [row.texts for row in sheet.rows[1:]] == [
        ("007", "2.5 mg", "TRUE", "2025-11-07", "2140.55", "two  wörds\nand more"),
        ("008", "2.5 mg", "#DIV/0!", "", "6", ""),
        *[("x", "x", "x", "", "", "")] * 2,
    ]
    assert "error value" in sheet.rows[2].cells[2].error
    assert [row.cells[4].is_formula for row in sheet.rows[1:3]] == [False, True]
    assert "row 3" in sheet.warnings[0]
    assert "hidden" in hidden.warnings[0]


def test_a_formula_with_no_result_is_no_blank(ods_file):
    for path in (SAMPLES / "uncalculated.xls", ods_file('<table-row><table-cell formula="of:=1"/></table-row>')):
        assert "no saved result" in load_sheets(path)[0].rows[-1].cells[0].error


@pytest.mark.parametrize(
    ("rows", "columns", "words"), [(10**9, 1, "rows"), (1, 10**9, "columns"), (9000, 900, "cells")]
)
def test_repeated_cells_count_towards_the_limits(ods_file, rows, columns, words):
    cell = f'<table-cell number-columns-repeated="{columns}"><p>x</p></table-cell>'
    with pytest.raises(InputError, match=f"more than .* {words}"):
        load_sheets(ods_file(f'<table-row number-rows-repeated="{rows}">{cell}</table-row>'))


def test_a_sas_transport_file(xpt_file, text_file):
    content = xpt_file.read_bytes()
    expected = [("SUBJID", "AVAL", "TRTSDT"), ("007", "0", "2025-11-07"), ("é", "", "2025-11-07")]
    assert [row.texts for row in load_sheets(xpt_file)[0].rows] == expected
    (legacy,) = load_sheets(text_file(content.replace("é".encode(), b"\xe9 ")))
    assert ([row.texts for row in legacy.rows], len(legacy.warnings)) == (expected, 1)
    for damaged, words in ((content[:-30], "cut short"), (content + content[240:], "several data sets")):
        with pytest.raises(InputError, match=words):
            load_sheets(text_file(damaged))


def test_a_damaged_file_gives_sheets_or_an_input_error(xpt_file, text_file):
    rng = random.Random(1)
    for path in (SAMPLES / "cells.xls", SAMPLES / "cells.ods", xpt_file):
        for _ in range(60):
            content = bytearray(path.read_bytes())
            for _ in range(rng.randint(1, 6)):
                content[rng.randrange(20, len(content))] = rng.choice([0, 255, rng.randrange(256)])
            with suppress(InputError):
                assert isinstance(load_sheets(text_file(bytes(content))), list)
