"""The design as a Word document: the statistical section of a protocol."""

import io
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.image.exceptions import InvalidImageStreamError, UnexpectedEndOfFileError, UnrecognizedImageError
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.files.atomic import replacing
from pkboin.reports.design_facts import trial_title
from pkboin.reports.excel import styles
from pkboin.reports.plain_text import one_line
from pkboin.reports.protocol import protocol_appendix_text, protocol_tables, protocol_text
from pkboin.reports.protocol.document import Block, Grid, Heading, Picture, Prose
from pkboin.simulation.results import Result
from pkboin.version import __version__

_TEXT_WIDTH, _TALLEST_PICTURE, _MARGIN = Mm(166), Mm(205), Mm(22)
_CELL_MARGIN = Mm(0.7)
_MOST_ROWS_KEPT_TOGETHER = 30
_SUBSCRIPT = re.compile(r"(?<=\b[pqrugACλ])_([TEPbed])\b")


def write_protocol(
    path: Path, design: Design, results: Sequence[Result] = (), flowchart_png: bytes | None = None
) -> None:
    """`results` must be this design's. A failure raises WriteError and leaves the old file whole."""
    writer = _Writer(trial_title(design))
    for block in _blocks(design, results, flowchart_png):
        writer.add(block)
    writer.document.save(content := io.BytesIO())
    with replacing(path) as temporary:
        temporary.write_bytes(content.getvalue())


def _blocks(design: Design, results: Sequence[Result], flowchart_png: bytes | None) -> Iterator[Block]:
    yield from protocol_text.overview(design)
    yield from protocol_tables.settings(design)
    yield from protocol_text.data(design)
    yield from protocol_text.model(design)
    yield from protocol_text.elimination(design)
    yield from protocol_text.waiting(design)
    yield from protocol_text.assignment(design)
    yield from protocol_text.ending(design)
    yield from protocol_tables.flow(design, flowchart_png)
    yield from protocol_tables.boundaries(design)
    yield from protocol_tables.ranks(design)
    yield from protocol_tables.characteristics(design, results)
    yield from protocol_appendix_text.references(design)


class _Writer:
    """Looks are set in named styles, so that the text takes on a sponsor's template when it is pasted there."""

    def __init__(self, title: str) -> None:
        self.document: Any = docx.Document()
        self._sections = self._tables = 0
        properties = self.document.core_properties
        properties.title, properties.author, properties.comments = one_line(title)[:255], "PKBOIN", ""
        self._define_styles()
        self._set_up_page(title)
        self._paragraph("Statistical design", "Title")
        self._paragraph(title, "Subtitle")

    def add(self, block: Block) -> None:
        match block:
            case Heading(text):
                self._sections += 1
                self._paragraph(f"{self._sections}. {text}", "Heading 1")
            case Prose(text, marker):
                self._paragraph(text, "Rule" if marker else "Body Text", f"{marker}\t" * bool(marker))
            case Grid():
                self._table(block)
            case Picture():
                self._picture(block)

    def _define_styles(self) -> None:
        known = self.document.styles
        for name in ("Rule", "Table Text", "Table Number"):
            known.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = known["Normal"]
        for name, size, colour, before, after in (
            ("Normal", 10.5, styles.INK, 0, 0),
            ("Title", 22, styles.INK, 0, 6),
            ("Subtitle", 13, styles.MUTED, 0, 6),
            ("Heading 1", 13, styles.BLUE, 16, 4),
            ("Body Text", 10.5, styles.INK, 6, 4),
            ("Rule", 10.5, styles.INK, 0, 3),
            ("Caption", 9.5, styles.INK, 10, 3),
            ("Table Text", 9, styles.INK, 1, 1),
            ("Table Number", 9, styles.INK, 1, 1),
            ("Footer", 8, styles.MUTED, 0, 0),
        ):
            font, layout = known[name].font, known[name].paragraph_format
            font.name, font.size, font.color.rgb = styles.FONT, Pt(size), RGBColor.from_string(colour)
            layout.space_before, layout.space_after, layout.line_spacing = Pt(before), Pt(after), 1.0
        known["Rule"].paragraph_format.left_indent = Mm(8)
        known["Rule"].paragraph_format.first_line_indent = Mm(-5)
        known["Table Number"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER

    def _set_up_page(self, title: str) -> None:
        page = self.document.sections[0]
        page.page_width, page.page_height = Mm(210), Mm(297)
        page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = _MARGIN
        footer = page.footer.paragraphs[0]
        footer.text = f"{one_line(title)} · written by PKBOIN {__version__} · page "
        footer._p.append(number := _element("w:fldSimple", instr="PAGE"))
        number.append(footer.add_run("1")._r)

    def _paragraph(self, text: str, style: str, lead: str = "") -> Any:
        paragraph = self.document.add_paragraph(lead, style)
        _write(paragraph, text)
        return paragraph

    def _table(self, grid: Grid) -> None:
        self._tables += bool(grid.caption)
        caption = (f"Table {self._tables}. {grid.caption}", "Caption") if grid.caption else ("", "Table Text")
        self._paragraph(*caption).paragraph_format.keep_with_next = True
        table = self.document.add_table(len(grid.rows), len(grid.widths), "Table Grid")
        table.autofit = False
        layout = table._tbl.tblPr.find(qn("w:tblLayout"))
        layout.addprevious(_borders())
        layout.addnext(_cell_margins())
        widths = [int(_TEXT_WIDTH * width / sum(grid.widths)) for width in grid.widths]
        for column, width in zip(table.columns, widths, strict=True):
            column.width = width
        table.rows[0]._tr.get_or_add_trPr().append(_element("w:tblHeader"))
        together = len(grid.rows) - 1 if len(grid.rows) <= _MOST_ROWS_KEPT_TOGETHER else 1
        for down, (row, texts) in enumerate(zip(table.rows, grid.rows, strict=True)):
            for across, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
                cell.width, paragraph = widths[across], cell.paragraphs[0]
                # Setting a style by name searches the document's styles, for every cell.
                paragraph._p.style = "TableText" if across < grid.text_columns else "TableNumber"
                if down < together:
                    paragraph.paragraph_format.keep_with_next = True
                strong = not down or (down, across) in grid.strong
                _write(paragraph, text, strong)
                if strong:
                    fill = styles.PALE_BLUE if down else styles.PALE_GREY
                    cell._tc.get_or_add_tcPr().append(_element("w:shd", val="clear", color="auto", fill=fill))

    def _picture(self, picture: Picture) -> None:
        self._paragraph(f"Figure 1. {picture.caption}", "Caption").paragraph_format.keep_with_next = True
        try:
            shape = self.document.add_picture(io.BytesIO(picture.png), width=_TEXT_WIDTH)
        except (InvalidImageStreamError, UnexpectedEndOfFileError, UnrecognizedImageError) as error:
            raise InputError("The picture of the flowchart cannot be read.") from error
        if shape.height > _TALLEST_PICTURE:
            shape.width, shape.height = shape.width * _TALLEST_PICTURE // shape.height, _TALLEST_PICTURE
        self.document.paragraphs[-1].alignment = WD_ALIGN_PARAGRAPH.CENTER


def _write(paragraph: Any, text: str, bold: bool = False) -> None:
    """Symbols such as p_T get real subscripts."""
    for index, piece in enumerate(_SUBSCRIPT.split(one_line(text))):
        run = paragraph.add_run(piece)
        if bold:
            run.bold = True
        if index % 2:
            run.font.subscript = True


def _borders() -> Any:
    borders = _element("w:tblBorders")
    for side in ("top", "left", "bottom", "right", "insideH", "insideV"):
        borders.append(_element(f"w:{side}", val="single", sz="4", color=styles.RULE))
    return borders


def _cell_margins() -> Any:
    """Narrow, so that 10 does not break into 1 and 0 where a wider font stands in for ours."""
    margins = _element("w:tblCellMar")
    for side in ("left", "right"):
        margins.append(_element(f"w:{side}", w=str(_CELL_MARGIN.twips), type="dxa"))
    return margins


def _element(tag: str, **attributes: str) -> Any:
    return OxmlElement(tag, {qn(f"w:{name}"): value for name, value in attributes.items()})
