"""How many lines a text takes. Excel does not fit the height of merged rows, so reports work it out."""

import math
import unicodedata
from functools import lru_cache

_SLACK, _BOLD = 1.06, 1.04  # screens and printers wrap a little differently
_LINE_SPACING, _ROW_PADDING, _TALLEST_ROW = 1.28, 2, 409


def line_count(text: str, points: float, size: float, bold: bool = False) -> int:
    """The lines of Calibri at `size` in a cell `points` wide, erring towards too many."""
    room, lines = points / (size * _SLACK * (_BOLD if bold else 1)), 0
    for paragraph in text.split("\n"):
        lines, used = lines + 1, 0.0
        for word in paragraph.split(" "):
            width = _ems(word)
            if used and used + width > room:
                lines, used = lines + 1, 0.0
            broken, rest = divmod(used + width, room)
            lines, used = lines + int(broken), rest + _ems(" ")
    return lines


def text_width(text: str, size: float, bold: bool = False) -> float:
    """In points, on one line."""
    return _ems(text) * size * _SLACK * (_BOLD if bold else 1)


def row_height(lines: int, size: float) -> float:
    """In points, up to the most that Excel allows."""
    return min(math.ceil(lines * size * _LINE_SPACING + _ROW_PADDING), _TALLEST_ROW)


@lru_cache(maxsize=4096)
def _ems(word: str) -> float:
    return sum(map(_letter_ems, word))


@lru_cache(maxsize=1024)
def _letter_ems(letter: str) -> float:
    if letter in " iljI.,:;'":
        return 0.24
    if letter in "ftr()/-!":
        return 0.34
    if letter in "cszx":
        return 0.41
    if letter in "agkvy":
        return 0.47
    if letter in "mwMW%@&":
        return 0.85
    if "\u25a0" <= letter <= "\u25ff":
        return 0.8
    if letter > "\u2020" and unicodedata.east_asian_width(letter) != "Na":
        return 1.0
    return 0.62 if letter.isupper() else 0.51
