"""The one way of rounding a number for display, so that a sentence, a workbook, a PDF and a Word document agree."""

import math
from decimal import ROUND_HALF_UP, Context, Decimal

_EVERY_DIGIT = Context(prec=400, rounding=ROUND_HALF_UP)


def fixed(value: float, decimals: int, grouped: bool = False) -> str:
    """As a spreadsheet shows it: 15 significant digits, and then a half goes away from zero.

    Python's own formats would give 85.2 for 85.25, and 0.1 for 0.15.
    """
    if not math.isfinite(value):
        return str(value)
    rounded = _EVERY_DIGIT.quantize(Decimal(f"{value:.15g}"), Decimal(1).scaleb(-decimals))
    return format(rounded or abs(rounded), ",f" if grouped else "f")
