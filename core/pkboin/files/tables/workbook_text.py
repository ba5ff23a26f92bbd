"""Putting users' text into a workbook, so that it stays text and the workbook opens."""

import re
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from openpyxl.cell.cell import Cell, MergedCell

MAX_CELL_LENGTH = 32_767

_NOT_CHARACTERS = re.compile("[\ud800-\udfff\ufffe\uffff]")
# XML cannot hold control characters, so Excel writes them as _x0007_, and escapes text that looks like that.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f]|_(?=x[0-9A-Fa-f]{4})")
_ESCAPED = re.compile(r"_x([0-9A-Fa-f]{4})_")


def put(cell: "Cell | MergedCell", value: Any) -> None:
    """Set a cell. Text never becomes a formula or an error value; numbers and dates stay what they are."""
    target: Any = cell
    target.value = escaped(value) if isinstance(value, str) else value
    if isinstance(value, str):
        target.data_type = "s"
        if value.startswith(("=", "+", "-", "@")):
            target.quotePrefix = True  # or editing the cell in Excel would make it a formula


def encodable(text: str) -> str:
    """The text with "�" for the code points that no file can hold."""
    return _NOT_CHARACTERS.sub("\ufffd", text)


def escaped(text: str) -> str:
    return _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", encodable(text))


def unescaped(text: str) -> str:
    return encodable(_ESCAPED.sub(lambda match: chr(int(match[1], 16)), text)) if "_x" in text else text
