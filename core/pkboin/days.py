"""Time, as a number of days.

A trial runs on the calendar or on its own clock of day numbers, and a simulated one has fractions of days.
All are one float: a calendar date is its ordinal (over 690,000), far above any day number that is accepted.
"""

import datetime
import re

from pkboin.errors import InputError

Day = float

MAX_DAY_NUMBER = 100_000
FIRST_DATE = datetime.date(1900, 1, 1)
LAST_DATE = datetime.date(2999, 12, 31)  # leaves room to add any window
DAYS_IN_MONTH = 30
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def from_date(date: datetime.date) -> Day:
    return float(date.toordinal())


def to_date(day: Day) -> datetime.date:
    return datetime.date.fromordinal(int(day))


def today() -> Day:
    return from_date(datetime.date.today())


def is_date(day: Day) -> bool:
    return day >= FIRST_DATE.toordinal()


def show_day(day: Day) -> str:
    """For people, whatever the locale: "30 Jun 2026" or "day 235"."""
    if not is_date(day):
        return f"day {round(day, 1):g}"
    date = to_date(day)
    return f"{date.day} {MONTHS[date.month - 1]} {date.year}"


def iso_day(day: Day) -> str:
    """For files, without loss: "2026-06-30" or "235.0"."""
    return to_date(day).isoformat() if is_date(day) else repr(float(day))


def parse_day(text: str) -> Day:
    """Read an ISO date or a day number."""
    text = text.strip()
    try:
        if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
            if FIRST_DATE <= (date := datetime.date.fromisoformat(text)) <= LAST_DATE:
                return from_date(date)
        elif abs(number := float(text)) <= MAX_DAY_NUMBER:
            return number
    except ValueError:
        pass
    raise InputError(f"“{text}” is neither a date such as 2026-06-30 nor a day number")
