"""Numbers and lists as they appear in sentences."""

import math
import numbers
import re
from collections.abc import Callable, Iterable

from pkboin.errors import InputError
from pkboin.rounding import fixed


def count(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listing(items: Iterable[object], last: str = "and", most: int = 0) -> str:
    """ "a, b and c". With `most`, a longer list ends in "and 4 more"."""
    words = [str(item) for item in items]
    if most and len(words) > most + 1:
        words = [*words[:most], f"{len(words) - most} more"]
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def sentence_case(words: str) -> str:
    return words[:1].upper() + words[1:] if words[:1].isascii() else words


def _trimmed(digits: str) -> str:
    return digits.rstrip("0").rstrip(".") if "." in digits else digits


def percent(share: float, extra_digits: int = 0) -> str:
    """One decimal, or as many as it takes for a value between 0 and 1 to look like neither."""
    for decimals in (1 + extra_digits, 2 + extra_digits):
        digits = _trimmed(fixed(100 * share, decimals))
        if digits not in ("0", "100") or share in (0, 1):
            return f"{digits}%"
    return "<0.01%" if share < 0.5 else ">99.99%"


def amount(value: float, extra_digits: int = 0) -> str:
    """Four significant digits or the whole number, with thousands grouped."""
    magnitude = math.floor(math.log10(abs(value))) if value else 0
    return _trimmed(fixed(value, max(0, 3 - magnitude) + extra_digits, grouped=True))


def told_apart(*values: float, show: Callable[[float, int], str] = percent) -> list[str]:
    """Values that a sentence compares, with enough digits that different ones look different."""
    distinct = len({f"{value:.10g}" for value in values})
    for extra_digits in range(10):
        shown = [show(value, extra_digits) for value in values]
        if len(set(shown)) >= distinct:
            break
    return shown


def is_number(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def parse_number(text: str, decimal_comma: bool = False) -> float:
    """A number typed into a field, with a decimal point or comma, or grouped as `amount` prints it.

    For someone who writes a `decimal_comma`, 1,250 reads two ways and is refused.
    """
    typed = re.sub(r"(?<=\d)[\s'](?=\d{3}\b)", "", text.strip()).replace("−", "-")
    if decimal_comma and re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", typed):
        whole, decimal = typed.replace(",", ""), _trimmed(typed.replace(",", "."))
        raise InputError(f"“{text.strip()}” could be {whole} or {decimal}: type one of those")
    if re.fullmatch(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", typed):
        typed = typed.replace(",", "")
    if not re.fullmatch(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,2})?", typed):
        raise InputError(f"“{text.strip()}” is not a number" if typed else "a number is needed")
    return float(typed.replace(",", "."))
