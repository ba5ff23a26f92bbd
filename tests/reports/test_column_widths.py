"""Sharing a page between columns, with every letter one unit wide."""

import datetime

import pytest

from pkboin.reports.column_widths import column_widths
from pkboin.reports.content import filled, words
from pkboin.reports.figures import Figure

START = Figure(datetime.date(2018, 7, 31), "d mmm yyyy", "31 Jul 2018")
TABLE = filled(
    [*map(words, ("Patient", "Dose", "Start", "Response", "Remarks"))],
    [["1", "50 mg daily", START, "No (PD)", "Diarrhoea after the first dose"]],
)


@pytest.mark.parametrize(
    ("room", "dates_wrap", "widths"),
    [
        pytest.param(52, True, [7, 11, 11, 8, 15], id="a long text wraps first"),
        pytest.param(44, True, [7, 10, 10, 8, 9], id="labels and dates wrap before a word is cut"),
        pytest.param(44, False, [7, 9, 11, 8, 9], id="a spreadsheet keeps its dates whole"),
        pytest.param(32, True, [7, 5, 5, 7.5, 7.5], id="the longest words are cut first"),
    ],
)
def test_what_gives_way_as_the_page_narrows(room, dates_wrap, widths):
    assert column_widths(TABLE, room, len, dates_wrap=dates_wrap) == pytest.approx(widths)
