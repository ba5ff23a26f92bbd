"""The dates that one piece of text can mean."""

import datetime
import re
from typing import NamedTuple

from pkboin.files.tables.column import folded

# Anything else is a slip of the keyboard, or a day number that a spreadsheet formatted as a date.
YEARS = range(1970, 2200)

_MONTH_NAMES = (
    "january januar janner janvier enero gennaio januari janeiro",
    "february februar fevrier febrero febbraio februari fevereiro",
    "march marz maerz mrz mars marzo maart mrt marco",
    "april avril abril aprile",
    "may mai mayo maggio mei maio maj",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus augusti",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_TIME = re.compile(
    r"(?:(?:,? (?:at )?|(?<=\d)t)\d{1,2}|(?<=[a-z]{3}\d{4}):\d\d|(?<=[a-z]{3}\d\d):\d\d):\d\d(?::\d\d(?:[.,]\d+)?)?"
    r" ?(?:[ap]\.?m\.?)? ?(?:z|utc|gmt|[a-z]{1,3}t)?(?:[+-]\d\d(?::?\d\d)?)?$"
)
_WEEKDAY = re.compile(r"^(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b[., ]*")
_GAP = r"[-/., ]"
_NUMERIC = re.compile(r"(\d{1,2})([-/. ]) ?(\d{1,2})\2 ?(\d{4}|\d\d)\.?")
_YEAR_FIRST = re.compile(r"(\d{4})(?:[-/. 年] ?(\d{1,2})[-/. 月] ?(\d{1,2})[.日]?|(\d\d)(\d\d))")
_NAMED = tuple(
    re.compile(pattern)
    for pattern in (
        rf"(?P<day>\d{{1,2}}){_GAP}*(?P<month>[a-z]{{3,}}){_GAP}*(?P<year>\d{{4}}|\d\d)",
        rf"(?P<month>[a-z]{{3,}}){_GAP}*(?P<day>\d{{1,2}}){_GAP}+(?P<year>\d{{4}}|\d\d)",
        rf"(?P<year>\d{{4}}){_GAP}*(?P<month>[a-z]{{3,}}){_GAP}*(?P<day>\d{{1,2}})",
    )
)


class DateReadings(NamedTuple):
    """The date if days come before months, and if they come after. They are the same for a date such as 7 Nov 2025."""

    day_first: datetime.date | None = None
    month_first: datetime.date | None = None
    short_year: bool = False

    def date(self, day_first: bool) -> datetime.date | None:
        return self.day_first if day_first else self.month_first

    @property
    def settles_order(self) -> bool:
        return (self.day_first is None) != (self.month_first is None)


def date_readings(text: str) -> DateReadings:
    if not 6 <= len(text) <= 60:
        return DateReadings()
    text = _TIME.sub("", re.sub("[‐-―−]", "-", folded(text)))
    if match := _YEAR_FIRST.fullmatch(text):
        date = _date(match[1], match[2] or match[4], match[3] or match[5])
        return DateReadings(date, date)
    text = _WEEKDAY.sub("", text)
    if match := _NUMERIC.fullmatch(text):
        first, _, second, year = match.groups()
        return DateReadings(_date(year, second, first), _date(year, first, second), len(year) == 2)
    text = re.sub(r"(?<=\d)(st|nd|rd|th|er)\b| (of|de)\b", "", text)
    for pattern in _NAMED:
        if match := pattern.fullmatch(text):
            date = _date(match["year"], _month(match["month"]), match["day"])
            return DateReadings(date, date, len(match["year"]) == 2)
    return DateReadings()


def _month(name: str) -> int:
    """0 unless the name, or its start, is that of exactly one month."""
    months = [month for month, names in enumerate(_MONTH_NAMES, 1) if f" {name}" in f" {names}"]
    return months[0] if len(months) == 1 else 0


def _date(year: str, month: str | int, day: str) -> datetime.date | None:
    full_year = int(year) if len(year) == 4 else YEARS.start + (int(year) - YEARS.start) % 100
    try:
        return datetime.date(full_year, int(month), int(day)) if full_year in YEARS else None
    except ValueError:
        return None
