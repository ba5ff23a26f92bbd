"""Figures made of Word's own tables and charts: they need no display to draw, and the sponsor can edit them."""

import itertools
from dataclasses import replace
from typing import Any

from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.oxml import serialize_part_xml
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Mm
from openpyxl import Workbook
from openpyxl.utils import get_column_letter
from openpyxl.xml.functions import tostring

from pkboin.explain.flowchart import Flowchart
from pkboin.files.workbook_bytes import workbook_bytes
from pkboin.reports.excel import charts, styles
from pkboin.reports.plain_text import one_line
from pkboin.reports.protocol.document import Curves
from pkboin.reports.word.markup import SIDES, Typesetter, borders, shading

_FLOW_WIDTHS = (Mm(96), Mm(16), Mm(54))
_CHART_WIDTH, _CHART_HEIGHT = Mm(150), Mm(68)
_MARKERS = ("circle", "square", "triangle", "diamond", "x")
_DASHES = ("solid", "dash", "sysDot", "dashDot", "lgDash")
_COLOURS = (styles.BLUE, styles.INK, styles.MUTED)


def add_flowchart(document: Any, chart: Flowchart, typesetter: Typesetter) -> None:
    """Boxes are cells with borders, and between them are cells that hold an arrow."""
    table = document.add_table(0, len(_FLOW_WIDTHS))
    table.autofit = False
    for column, width in zip(table.columns, _FLOW_WIDTHS, strict=True):
        column.width = width

    def fill(cell: Any, text: str, colour: str = "", last: bool = False) -> None:
        if colour:
            cell._tc.get_or_add_tcPr().extend([borders("tcBorders", SIDES, styles.MUTED, 6), shading(colour)])
        cell.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.CENTER
        paragraph = cell.paragraphs[0]
        paragraph.style, paragraph.paragraph_format.keep_with_next = "Table Number", not last
        typesetter.write(paragraph, text)

    for stage in chart.stages:
        question, arrow, result = table.add_row().cells
        is_last = stage is chart.stages[-1]
        if stage.result:
            fill(question, stage.question, styles.WHITE)
            fill(arrow, "→" if is_last else "yes →")
            candidates = f"Candidates: {stage.result[:1].lower()}{stage.result[1:]}"
            fill(result, *((candidates, styles.PALE_BLUE) if stage.compares else (stage.result, styles.PALE_GREY)))
        else:
            fill(question.merge(result), stage.question, styles.WHITE)
        down = ("", "", "↓ from any candidates") if is_last else ("↓ no" if stage.result else "↓", "", "")
        for cell, text in zip(table.add_row().cells, down, strict=True):
            fill(cell, text)
    first, _, last = table.add_row().cells
    fill(first.merge(last), chart.comparison, styles.PALE_BLUE, last=True)


def add_chart(document: Any, curves: Curves, number: int) -> None:
    """The chart comes with its values, and with the small workbook that Word opens to edit them."""
    book, size = Workbook(), len(curves.across)
    sheet = book.worksheets[0]
    for line in zip(curves.across, *curves.lines.values(), strict=True):
        sheet.append(line)
    places = (f"{sheet.title}!${letter}$1:${letter}${size}" for letter in map(get_column_letter, itertools.count(1)))
    axes = charts.Axes(next(places), curves.x_title, curves.y_title, "0", top=100, step=20)
    looks = zip(*map(itertools.cycle, (_COLOURS, _MARKERS, _DASHES)), strict=False)
    traces = [charts.Trace(name, place, *look) for name, place, look in zip(curves.lines, places, looks, strict=False)]
    # A level line is there to compare with, and has no points of its own.
    traces = [t if len(set(curves.lines[t.name])) > 1 else replace(t, marker="none") for t in traces]
    chart: Any = charts.scale_chart("", axes, traces)
    chart.title = None
    charts.cache_values(chart, book)

    package = document.part.package
    space = parse_xml(tostring(chart._write()))
    space.append(parse_xml(f'<c:externalData {nsdecls("c", "r")} r:id="rId1"/>'))
    markup = serialize_part_xml(space)
    part = Part(package.next_partname("/word/charts/chart%d.xml"), CONTENT_TYPE.DML_CHART, markup, package)
    place = package.next_partname("/word/embeddings/values%d.xlsx")
    part.relate_to(Part(place, CONTENT_TYPE.SML_SHEET, workbook_bytes(book), package), RELATIONSHIP_TYPE.PACKAGE)
    drawing = parse_xml(
        f"<w:drawing {nsdecls('w', 'wp', 'a', 'c', 'r')}><wp:inline>"
        f'<wp:extent cx="{_CHART_WIDTH}" cy="{_CHART_HEIGHT}"/><wp:docPr id="{number}" name="Figure {number}"/>'
        '<a:graphic><a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/chart">'
        f'<c:chart r:id="{document.part.relate_to(part, RELATIONSHIP_TYPE.CHART)}"/>'
        "</a:graphicData></a:graphic></wp:inline></w:drawing>"
    )
    drawing[0][1].set("descr", one_line(curves.caption))
    document.add_paragraph(style="Table Number").add_run()._r.append(drawing)
