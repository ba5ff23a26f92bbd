"""Writing a document's blocks as a Word file."""

import io
import string
from collections.abc import Iterable
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_COLOR_INDEX
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from pkboin.files.atomic import replacing
from pkboin.reports.excel import styles
from pkboin.reports.plain_text import one_line
from pkboin.reports.protocol.document import CASE, Blank, Block, Curves, Flow, Grid, Heading, Prose
from pkboin.reports.word import figures
from pkboin.reports.word.markup import SIDES, Typesetter, borders, element, shading
from pkboin.version import __version__

_TEXT_WIDTH, _MARGIN, _CELL_MARGIN = Mm(166), Mm(22), Mm(0.7)
_MOST_ROWS_KEPT_TOGETHER = 30
_WORD_2013 = "15"
# For each style: its size, its colour, and the space before and after it.
_STYLES = {
    "Normal": (10.5, styles.INK, 0, 0),
    "Title": (22, styles.INK, 0, 6),
    "Subtitle": (13, styles.MUTED, 0, 6),
    "Heading 1": (13, styles.BLUE, 14, 4),
    "Heading 2": (11, styles.INK, 10, 2),
    "Body Text": (10.5, styles.INK, 6, 4),
    "Rule": (10.5, styles.INK, 0, 3),
    "Rule Case": (10.5, styles.INK, 0, 2),
    "Caption": (9.5, styles.INK, 10, 3),
    "Table Text": (9, styles.INK, 1, 1),
    "Table Number": (9, styles.INK, 1, 1),
    "Header": (9, styles.INK, 0, 0),
    "Footer": (8, styles.MUTED, 0, 0),
}


class Writer:
    """Looks are set in named styles, so that the text takes on a sponsor's template when it is pasted there."""

    def __init__(self, title: str, subtitle: str, stamp: str, unbroken: Iterable[str]) -> None:
        """`stamp` heads every page."""
        self._document: Any = docx.Document()
        self._typesetter, self._appendices = Typesetter(unbroken), iter(string.ascii_uppercase)
        self._sections = self._tables = self._figures = 0
        self._describe(subtitle)
        self._define_styles()
        self._set_up_page(subtitle, stamp)
        self._paragraph(title, "Title")
        self._paragraph(subtitle, "Subtitle")

    def add(self, block: Block) -> None:
        match block:
            case Heading():
                self._heading(block)
            case Prose(text, marker, lead):
                paragraph = self._document.add_paragraph(f"{marker}\t" * bool(marker))
                paragraph.style = "Rule Case" if marker == CASE else "Rule" if marker else "Body Text"
                self._typesetter.write(paragraph, f"{lead} " * bool(lead), bold=True)
                self._typesetter.write(paragraph, text)
            case Blank(lead, wanted):
                term, _, known = lead.partition(". ")
                self.add(Prose(f"{known} " * bool(known), lead=f"{term.rstrip('.')}."))
                for run in self._typesetter.write(self._document.paragraphs[-1], f"[To be completed: {wanted}.]"):
                    run.font.highlight_color = WD_COLOR_INDEX.YELLOW
            case Grid():
                self._table(block)
            case Flow(caption, chart):
                self._caption_figure(caption)
                figures.add_flowchart(self._document, chart, self._typesetter)
            case Curves(caption):
                self._caption_figure(caption)
                figures.add_chart(self._document, block, self._figures)

    def save(self, path: Path) -> None:
        self._document.save(content := io.BytesIO())
        with replacing(path) as temporary:
            temporary.write_bytes(content.getvalue())

    def _describe(self, title: str) -> None:
        """python-docx starts from a file of 2013, which Word would open in compatibility mode."""
        properties = self._document.core_properties
        properties.title, properties.comments, properties.content_status = one_line(title)[:255], "", "Draft"
        properties.author = properties.last_modified_by = "PKBOIN"
        properties.created = properties.modified = datetime.now(UTC)
        (mode,) = self._document.settings.element.xpath("w:compat/w:compatSetting[@w:name='compatibilityMode']")
        mode.set(qn("w:val"), _WORD_2013)
        parts = self._document.part.package.rels
        for name in [name for name, part in parts.items() if part.reltype == RELATIONSHIP_TYPE.THUMBNAIL]:
            del parts[name]

    def _define_styles(self) -> None:
        known = self._document.styles
        for name, (size, colour, before, after) in _STYLES.items():
            if name not in known:
                known.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = known["Normal"]
            font, layout = known[name].font, known[name].paragraph_format
            font.name, font.size, font.color.rgb = styles.FONT, Pt(size), RGBColor.from_string(colour)
            layout.space_before, layout.space_after, layout.line_spacing = Pt(before), Pt(after), 1.0
        for name, indent in (("Rule", 7), ("Rule Case", 12)):
            known[name].paragraph_format.left_indent = Mm(indent)
            known[name].paragraph_format.first_line_indent = Mm(-5)
        for name in ("Table Number", "Header"):
            known[name].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER

    def _set_up_page(self, title: str, stamp: str) -> None:
        page = self._document.sections[0]
        page.page_width, page.page_height = Mm(210), Mm(297)
        page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = _MARGIN
        self._typesetter.write(page.header.paragraphs[0], stamp, bold=True)
        footer = page.footer.paragraphs[0]
        footer.text = f"{one_line(title)} · written by PKBOIN {__version__} · page "
        footer._p.append(element("fldSimple", footer.add_run("1")._r, instr="PAGE"))

    def _paragraph(self, text: str, style: str) -> Any:
        self._typesetter.write(paragraph := self._document.add_paragraph(style=style), text)
        return paragraph

    def _heading(self, heading: Heading) -> None:
        if heading.minor:
            number = ""
        elif heading.appendix:
            number = f"Appendix {next(self._appendices)}. "
        else:
            self._sections += 1
            number = f"{self._sections}. "
        paragraph = self._paragraph(number + heading.text, "Heading 2" if heading.minor else "Heading 1")
        paragraph.paragraph_format.page_break_before = heading.new_page or None

    def _caption_figure(self, caption: str) -> None:
        self._figures += 1
        self._paragraph(f"Figure {self._figures}. {caption}", "Caption").paragraph_format.keep_with_next = True

    def _table(self, grid: Grid) -> None:
        self._tables += bool(grid.caption)
        caption = (f"Table {self._tables}. {grid.caption}", "Caption") if grid.caption else ("", "Table Text")
        self._paragraph(*caption).paragraph_format.keep_with_next = True
        table = self._document.add_table(len(grid.rows), len(grid.widths), "Table Grid")
        table.autofit = False
        layout = table._tbl.tblPr.find(qn("w:tblLayout"))
        layout.addprevious(borders("tblBorders", (*SIDES, "insideH", "insideV"), styles.RULE))
        # Narrow, so that 10 does not break into 1 and 0 where a wider font stands in for ours.
        margins = (element(side, w=str(_CELL_MARGIN.twips), type="dxa") for side in ("left", "right"))
        layout.addnext(element("tblCellMar", *margins))
        widths = [int(_TEXT_WIDTH * width / sum(grid.widths)) for width in grid.widths]
        for column, width in zip(table.columns, widths, strict=True):
            column.width = width
        together = len(grid.rows) - 1 if len(grid.rows) <= _MOST_ROWS_KEPT_TOGETHER else 1
        for down, (row, texts) in enumerate(zip(table.rows, grid.rows, strict=True)):
            row._tr.get_or_add_trPr().extend([element("cantSplit"), *[element("tblHeader")] * (not down)])
            for across, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
                cell.width, paragraph = widths[across], cell.paragraphs[0]
                # Setting a style by name searches the document's styles, for every cell.
                paragraph._p.style = "TableText" if across < grid.text_columns else "TableNumber"
                if down < together:
                    paragraph.paragraph_format.keep_with_next = True
                strong = not down or (down, across) in grid.strong
                self._typesetter.write(paragraph, text, strong)
                if strong:
                    cell._tc.get_or_add_tcPr().append(shading(styles.PALE_BLUE if down else styles.PALE_GREY))
