"""Numbers and days for a report: the value that a cell keeps, with its format, and the text that this format gives."""

import datetime
import math
from dataclasses import dataclass
from decimal import Decimal

from pkboin.days import Day, is_date, show_day, to_date
from pkboin.rounding import fixed
from pkboin.text import amount

_DATE_FORMAT = "[$-409]d mmm yyyy"  # English months, as in the sentences, whatever the reader's locale
_CHANCE_FORMAT = '[>=0.9995]">99.9%";[<0.0005]"<0.1%";0.0%'


@dataclass(frozen=True, slots=True)
class Figure:
    value: float | datetime.date
    number_format: str
    text: str

    @property
    def number(self) -> float:
        return self.value.toordinal() if isinstance(self.value, datetime.date) else self.value


def decimal(value: float, decimals: int) -> Figure:
    return Figure(value, f"#,##{_zeros(decimals)}", fixed(value, decimals, grouped=True))


def percentage(value: float, decimals: int = 1) -> Figure:
    return Figure(value, f"{_zeros(decimals)}%", f"{fixed(100 * value, decimals)}%")


def share(value: float | None) -> Figure | None:
    return None if value is None else percentage(value)


def chance(value: float | None) -> Figure | None:
    """A posterior probability is never shown as certain."""
    if value is None:
        return None
    return Figure(
        value, _CHANCE_FORMAT, ">99.9%" if value >= 0.9995 else "<0.1%" if value < 0.0005 else percentage(value).text
    )


def measured(value: float | None) -> Figure | None:
    """A measurement in any unit, with the digits that the sentences give it."""
    return None if value is None else decimal(value, len(amount(value).partition(".")[2]))


def exact(value: float | None) -> Figure | None:
    """A number as it was entered."""
    return None if value is None else decimal(value, max(0, -int(Decimal(f"{value:.8g}").as_tuple().exponent)))


def day(value: Day | None) -> Figure | None:
    """A real date, or a day number."""
    if value is None:
        return None
    if is_date(value):
        return Figure(to_date(value), _DATE_FORMAT, show_day(value))
    decimals = int(value != int(value))
    return Figure(value, f'"day "{_zeros(decimals)};"day "-{_zeros(decimals)}', f"day {fixed(value, decimals)}")


def ticks_past(highest: float, most: int = 6, least_step: float = 0) -> list[Figure]:
    """Round numbers from 0, the last of them over `highest`, so that nothing is cut by the axis."""
    rough = max(highest / (most - 0.1), least_step) or 1
    power = math.floor(math.log10(rough))
    step = next(factor * 10.0**power for factor in (1, 2, 5, 10) if factor * 10.0**power >= rough)
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    return [decimal(index * step, decimals) for index in range(int(highest * 1.01 / step) + 2)]


def _zeros(decimals: int) -> str:
    return f"0.{'0' * decimals}" if decimals else "0"
