"""What a header's remark, such as "(Y/N)" or "(choice=No)", does to its meaning."""

import re

from pkboin.files.patients.units import is_unit
from pkboin.files.tables.column import folded

_CODE = re.compile(r"\b(\d) ?[=:] ?(y(?:es)?|no?)\b|\b(y(?:es)?|no?) ?= ?(\d)\b")
_ANSWERS = r"(y|yes|n|no|[01]|true|false|t|f|ja|nein|j|oui|non|o|pending|na|unknown|i?(cr|pr|sd|pd|ne)|or|blank)"
_WINDOW = r"(\d+|days?|d|weeks?|wks?|w|months?|h|hrs?|hours?|cycles?|c|to|dlt|window|period)"
_HARMLESS = re.compile(
    "|".join(
        (
            rf"{_ANSWERS}( {_ANSWERS})+",
            r"([dmyjta]{1,4}|mon) ([dmyjta]{1,4}|mon) [dmyjta]{1,4}|[dmy]{6,9}|iso( 8601)?|date|days?",
            r"(per |by )?(i?recist|lugano|imwg|ctcae|rano)( v)?( \d+)*",
            rf"((in|within|during|at|by|up to|first|the) )*{_WINDOW}( {_WINDOW})*",
            r"(0 )?(inf|last|tau|t)",
            r"derived|calculated|required|optional|if (any|yes|applicable|dlt|responder)|levels?( \d+)*",
        )
    )
)


def coding(header: str) -> dict[str, str]:
    """The answers that a header gives to codes, as in "DLT (1 = yes, 2 = no)"."""
    text = folded(header)
    if re.search(r"choice ?= ?yes\b", text):  # one of REDCap's tick boxes
        return {"checked": "yes", "unchecked": "no"}
    return {one or other: "yes" if "y" in word + first else "no" for one, word, first, other in _CODE.findall(text)}


def is_harmless(remark: str, field: str) -> bool:
    """A unit, a usual coding or a window."""
    codes = coding(remark)
    if "choice" in remark or codes.get("1") == "no" or codes.get("0") == "yes":
        return False
    if field.startswith("dlt") and re.search(r"\b(cycles?|c) ?([2-9]|1\d)", remark):
        return False
    pieces = [piece.strip() for piece in re.split(r"[,;] ?", _CODE.sub("", remark))]
    return _is_plain(_CODE.sub("", remark)) or all(map(_is_plain, pieces))


def _is_plain(remark: str) -> bool:
    words = " ".join(re.findall(r"[^\W\d_]+|\d+|[<>≥+]", remark))
    if len(words) > 40:
        return False
    return (
        not words
        or (is_unit(remark.removeprefix("in ")) and not re.search("[,;]", remark))
        or bool(_HARMLESS.fullmatch(words))
    )
