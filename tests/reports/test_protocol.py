import struct
import zlib

import docx
import pytest
from docx.shared import Pt, Twips

from pkboin.design import METHODS, PRESETS, Design
from pkboin.errors import InputError
from pkboin.explain.tables import rank_table
from pkboin.reports.word.protocol import write_protocol
from pkboin.rules.findings import MIN_AUCS_TO_ELIMINATE, MIN_PATIENTS_TO_ELIMINATE


@pytest.fixture
def protocol(tmp_path):
    def write_and_read(*arguments):
        write_protocol(tmp_path / "protocol.docx", *arguments)
        return docx.Document(tmp_path / "protocol.docx")

    return write_and_read


def prose(document):
    return "\n".join(paragraph.text for paragraph in document.paragraphs)


def rows(document):
    return [[cell.text for cell in row.cells] for table in document.tables for row in table.rows]


def png(width, height):
    def chunk(kind, content):
        return struct.pack(">I", len(content)) + kind + content + struct.pack(">I", zlib.crc32(kind + content))

    header, pixels = struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0), zlib.compress(bytes((width + 1) * height))
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", pixels) + chunk(b"IEND", b"")


@pytest.mark.parametrize("method", METHODS)
def test_each_method_gets_its_own_rules_and_no_others(protocol, method):
    design = Design(method=method, cohort_size=1, max_patients=6)
    text = prose(protocol(design))
    assert f"at least {MIN_PATIENTS_TO_ELIMINATE} evaluable patients" in text
    for words in (f"at least {MIN_AUCS_TO_ELIMINATE} AUC values", "σ₀", "Rule 3 spares", "PK floor", "AUC"):
        assert (words in text) == design.uses_pk
    for words in ("ESS", "overdue DLT assessment at the current dose", "with no date counts", "Zhou et al."):
        assert (words in text) == design.time_to_event
    assert ("“No DLT” stays pending" in text) != design.time_to_event
    assert "finishes early" not in text
    assert "Operating characteristics" not in text


def test_the_prose_has_this_designs_numbers_and_options(protocol):
    options = PRESETS["As in the published tables"] | {"stop_at": 12, "explore_at": 0, "cohort_size": 1}
    text = prose(protocol(Design(method="TITE-PKBOIN-12", max_toxicity=0.3, pk_target=50, pk_unit="µg", **options)))
    for words in ("λe = 0.2365", "λd = 0.3585", "= 40 µg", "already has 12", "among those below", "at least half of"):
        assert words in text
    assert "the higher dose is untried" not in text


def test_the_tables_are_the_engines(protocol):
    tables = {table.cell(0, 0).text: table for table in reversed(protocol(Design()).tables)}
    assert [cell.text for cell in tables["Patients"].column_cells(6)] == ["6", "1", "3", "5", "–"]
    cells = [[cell.text for cell in row.cells] for row in tables["n"].rows[1:]]
    shown = [row[start : start + 4] for start in (0, 5, 10) for row in cells if row[start]]
    assert shown == [[str(r.n), str(r.dlts), str(r.responses), str(r.rank)] for r in rank_table(Design()) if r.rank]


def test_a_table_too_long_to_print_is_left_out_and_said_to_be(protocol):
    assert "too long to print" in prose(protocol(Design(cohort_size=30, utility_both=30)))


def test_operating_characteristics_are_given_when_simulated(protocol, results):
    document = protocol(Design(), results)
    assert ["Selected (%), BOIN12", *(f"{e.mean:.1f}" for e in results[0].selection)] in rows(document)
    assert "Scenario 1: the true OBD is dose 6" in prose(document)
    with pytest.raises(InputError, match="out of date"):
        protocol(Design(max_toxicity=0.3), results)


def test_the_flowchart_is_the_picture_if_there_is_one(protocol):
    design = Design(cohort_size=1)
    assert ["Step", "Question or action", "If yes"] in rows(protocol(design))
    document = protocol(design, (), png(10, 40))
    (picture,) = document.inline_shapes
    assert picture.height == pytest.approx(4 * picture.width, rel=0.01)
    assert picture.height < document.sections[0].page_height
    with pytest.raises(InputError, match="cannot be read"):
        protocol(design, (), b"not a picture" * 10)


def test_control_characters_do_not_break_the_document(protocol):
    assert "A B <&>" in prose(protocol(Design(name="A\x00B <&>", doses=["\x07x", "\ud800"], cohort_size=1)))


@pytest.mark.parametrize("patients", [45, 120])
def test_no_count_breaks_across_lines_even_in_a_wide_font(protocol, patients):
    wide_digit = 0.7 * Pt(9)  # DejaVu Sans Bold, which stands in for Calibri on many Linux desktops
    for table in protocol(Design(max_patients=patients)).tables:
        left, right = (Twips(int(width)) for width in table._tbl.xpath("w:tblPr/w:tblCellMar/*/@w:w"))
        counts = [cell for row in table.rows for cell in row.cells if cell.text.isdecimal()]
        assert counts
        assert all(len(cell.text) * wide_digit < cell.width - left - right for cell in counts)
