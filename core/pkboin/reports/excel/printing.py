"""A sheet's paper, margins, header and footer."""

import re
from collections.abc import Sequence
from typing import Any

from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties

from pkboin.reports.plain_text import one_line

PORTRAIT, LANDSCAPE = (523, 698), (720, 500)
"""The width and height in points that fit inside the margins of both A4 and Letter."""

_TITLE_ROWS = 5
_LONGEST_TEXT = 110  # Excel allows a header 255 characters in all


def set_paper(sheet: Any, landscape: bool, one_page: bool) -> None:
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    setup, margins = sheet.page_setup, sheet.page_margins
    setup.orientation, setup.paperSize = "landscape" if landscape else "portrait", sheet.PAPERSIZE_A4
    setup.fitToWidth, setup.fitToHeight = 1, int(one_page)
    margins.left = margins.right = 0.5
    margins.top = margins.bottom = 0.65
    margins.header = margins.footer = 0.35
    sheet.print_options.horizontalCentered = True


def break_between_blocks(sheet: Any, heights: Sequence[float], first_rows: Sequence[int], room: float) -> None:
    """Move a block to a new page, which has `room` points, if that keeps it whole. The first stays with the title."""
    starts, used = [1, *(row for row in first_rows if row > _TITLE_ROWS)], 0.0
    for start, end in zip(starts, [*starts[1:], len(heights) + 1], strict=True):
        block = sum(heights[start - 1 : end - 1])
        if block <= room < used + block:
            sheet.row_breaks.append(Break(id=start - 1))
            used = 0
        used = (used + block) % room or room


def set_margin_texts(sheet: Any, header: str, mark: str, footer: str) -> None:
    for part, text in (
        (sheet.oddHeader.left, _literal(header)),
        (sheet.oddHeader.right, _literal(mark)),
        (sheet.oddFooter.left, _literal(footer)),
        (sheet.oddFooter.right, "&A · page &P of &N"),
    ):
        if text:
            part.text, part.size = text, 9


def _literal(text: str) -> str:
    """In a print header "&" starts a code, and openpyxl reads "&[Page]" as one even when it is doubled."""
    text = re.sub(r"&(?=\[)", "& ", one_line(text))
    while len((doubled := text.replace("&", "&&")).encode("utf-16-le")) > 2 * _LONGEST_TEXT:
        text = f"{text[: min(len(text) - 2, _LONGEST_TEXT)]}…"
    return doubled
