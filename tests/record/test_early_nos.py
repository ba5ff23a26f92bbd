"""An early "no" that comes to count without anyone being asked is a query."""

import pytest

from pkboin.days import iso_day
from pkboin.explain.queries import Weight
from pkboin.record import changes, edits
from pkboin.record.book import Book
from pkboin.record.view import live_view
from tests.histories import DAY, Site, cells_of, timed


@pytest.fixture
def site():
    """One patient, whose "no DLT" was true on day 10 of 30."""
    trial = timed((1, 1, 10, False, None))
    site = Site(Book.new(trial.design, DAY, "nurse"))
    site.commit(changes.dated(edits.edit_patients(site.state, "Import", added=[cells_of(trial.patients[0])]), DAY))
    return site


def is_queried(site):
    decided = live_view(site.state).decided
    found = [query for query in decided.queries if "before its window ended, and now counts" in query.text]
    for query in found:
        assert (query.weight, query.cells, decided.queries[0]) == (Weight.HIGH, (("1", "dlt"),), query)
        assert query.text in decided.decision.warnings
    return bool(found)


def move_as_format_1_did(site, day):
    """It asked about each "no" whose window the move ended, and left no entry for one that was confirmed."""
    site.commit(edits.remember(site.state, "cutoff", iso_day(day), "Move the data date"))


@pytest.mark.parametrize("end_it", [lambda s: s.change("1", start_date=DAY - 25), lambda s: s.amend(dlt_window=15)])
def test_a_corrected_start_or_a_shorter_window_is_queried_until_the_no_is_typed_again(site, end_it):
    move_as_format_1_did(site, DAY + 8)
    assert not is_queried(site)
    end_it(site)
    assert is_queried(site)
    typed = {site.key("1"): {"dlt": False}}
    site.commit(edits.with_nos_repeated(site.state, edits.edit_patients(site.state, "Edit", typed), typed))
    assert not is_queried(site)


def test_a_no_that_format_1_confirmed_is_not_queried_unless_its_window_grows(site):
    move_as_format_1_did(site, DAY + 40)
    assert not is_queried(site)
    site.amend(max_patients=30)
    assert not is_queried(site)
    site.amend(dlt_window=45)
    assert is_queried(site)
