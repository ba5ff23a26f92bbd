import pytest

from pkboin.days import iso_day, parse_day, show_day
from pkboin.errors import InputError


@pytest.mark.parametrize(("text", "shown"), [("2026-06-03", "3 Jun 2026"), ("235.5", "day 235.5"), ("-3.0", "day -3")])
def test_a_day_is_shown_and_stored_without_loss(text, shown):
    assert (iso_day(parse_day(text)), show_day(parse_day(text))) == (text, shown)


@pytest.mark.parametrize("text", ["", "2026-02-30", "30/06/2026", "20260630", "1899-12-31", "9999-12-31", "nan", "inf"])
def test_anything_else_is_refused(text):
    with pytest.raises(InputError, match="neither a date"):
        parse_day(text)
