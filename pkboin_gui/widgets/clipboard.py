"""Cells for the clipboard, in forms that a spreadsheet on this computer cannot misread."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from PySide6.QtWidgets import QApplication

from pkboin.files.tables.delimited import guarded
from pkboin.files.tables.workbook_text import encodable
from pkboin_gui import preferences

_PRINTED_NUMBER = re.compile(r"([-−+]?)(\d+|[1-9]\d{0,2}(?:,\d{3})+)(?:\.(\d+))?(e[-+]?\d+|%|)")


def words(text: str) -> str:
    """Text that will not run as a formula."""
    return guarded(encodable(text).replace("\0", "\ufffd"))


def value(text: str) -> str:
    """A number as we print it goes ungrouped, with this computer's decimal mark. Anything else goes as words.

    Three decimals get a fourth, since 2.125 is also a way to write 2125.
    """
    if not (match := _PRINTED_NUMBER.fullmatch(text)):
        return words(text)
    sign, whole, decimals, suffix = match.groups("")
    mark = "," if preferences.decimal_comma() else "."
    fraction = mark + decimals + "0" * (len(decimals) == 3) if decimals else ""
    return sign.replace("−", "-").lstrip("+") + whole.replace(",", "") + fraction + suffix


def put(lines: Iterable[Sequence[str]]) -> None:
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(lines)
    QApplication.clipboard().setText(text.getvalue())
