"""What a workbook's number formats make of a stored number."""

import datetime
import math
import re
from functools import lru_cache

from pkboin.files.tables.sheet import Cell, number_cell

_BUILT_IN_DATES = (*range(14, 18), 22, *range(27, 32), 36, *range(50, 59))
_BUILT_IN_TIMES = (*range(18, 22), *range(32, 36), *range(45, 48))
BUILT_IN_FORMATS = {
    **dict.fromkeys(map(str, _BUILT_IN_DATES), "yyyy-mm-dd"),
    **dict.fromkeys(map(str, _BUILT_IN_TIMES), "h:mm"),
    "9": "0%",
    "10": "0.00%",
}

_TOKEN = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|General|.', re.IGNORECASE)


def serial_date(serial: float, from_1904: bool) -> datetime.date:
    """Raises OverflowError past the calendar's ends."""
    epoch = datetime.date(1904, 1, 1) if from_1904 else datetime.date(1899, 12, 30)
    return epoch + datetime.timedelta(days=math.floor(round(serial, 6)))


def formatted_cell(number: float, number_format: str, from_1904: bool) -> Cell:
    """Dates, leading zeros and words such as "mg" are kept. Rounding and digit grouping are not."""
    plain = number_cell(number)
    tokens = _tokens(number_format)
    if not tokens:
        return plain
    codes = {token.lower() for token in tokens}
    if codes & {"d", "y", "m", "h", "s"}:
        if not codes & {"d", "y"} and codes & {"h", "s"}:
            return Cell(plain.text, error="is formatted as a time of day")
        try:
            return Cell(serial_date(number, from_1904).isoformat(), is_date=True)
        except OverflowError:
            return Cell(plain.text, error="is formatted as a date, but is not one")
    if "%" in codes:
        return Cell(f"{100 * number:.13g}%", number)
    places = [at for at, token in enumerate(tokens) if token.lower() in ("0", "#", "?", "general")]
    if not places or number < 0:
        return plain
    parts = [_literal(token) for token in tokens]
    if number.is_integer() and number < 1e15 and not codes & {".", ",", "#", "?", "e", "/", "general"}:
        digits = f"{number:.0f}".zfill(len(places))
        extra = len(digits) - len(places)
        for at, digit in zip(places, [digits[: extra + 1], *digits[extra + 1 :]], strict=True):
            parts[at] = digit
    else:
        parts[places[0] : places[-1] + 1] = [plain.text]
    return Cell("".join(parts).strip(), number)


@lru_cache(maxsize=256)
def _tokens(number_format: str) -> tuple[str, ...]:
    """The part of a format that applies to positive numbers."""
    tokens = _TOKEN.findall(number_format[:255])
    return tuple(tokens[: tokens.index(";")] if ";" in tokens else tokens)


def _literal(token: str) -> str:
    if token[0] in "_*[,.":
        return ""
    return token[1:] if token[0] == "\\" else token.strip('"')
