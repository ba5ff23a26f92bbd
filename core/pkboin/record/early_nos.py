"""The query about each "no" that was entered before its window ended, and has come to count with nobody asked."""

import json
from collections.abc import Sequence
from functools import lru_cache

from pkboin.days import Day, parse_day
from pkboin.errors import InputError
from pkboin.explain.queries import Query, Weight
from pkboin.record.edits import UncheckedNo, counted_early_nos
from pkboin.record.state import State
from pkboin.text import listing


def unasked_query(state: State) -> Query | None:
    early = counted_early_nos(state)
    asked = _asked_until(state, early) if early else {}
    if not (nos := [no for no in early if asked.get((no.key, no.field), 0) < no.window_end]):
        return None
    patients = list(dict.fromkeys(no.patient for no in nos))
    who = f"patient{'s' * (len(patients) > 1)} {listing(patients, most=6)}"
    text = f"A “No” was entered before its window ended, and now counts: {who}. Check it, and type it again to confirm."
    return Query(Weight.HIGH, text, tuple((no.patient, no.field) for no in nos))


def _asked_until(state: State, nos: Sequence[UncheckedNo]) -> dict[tuple[str, str], Day]:
    """The window's end, for each "no" that outlasted a move of the data date past it.

    Such a move clears a "no" unless it is confirmed, and format 1 made no entry for the confirming.
    """
    cells, designs = {(no.key, no.field) for no in nos}, (protocol.design for protocol in state.protocols)
    design, rows, asked = next(designs), {key: dict[str, str]() for key, _ in cells}, dict[tuple[str, str], Day]()
    for entry in state.entries:
        if entry.table_name == "patients" and entry.row_key in rows and entry.old != entry.new:
            rows[entry.row_key] |= {entry.field: entry.new} if entry.field else json.loads(entry.new or "{}")
            asked.pop((entry.row_key, entry.field), None)
        elif entry.table_name == "settings" and entry.field and entry.row_key == "design":
            design = next(designs)
        elif entry.table_name == "settings" and entry.field and entry.row_key == "cutoff":
            before, after = parse_day(entry.old), parse_day(entry.new)
            for key, name in cells - asked.keys():
                if rows[key].get(name) == "0" and (start := _day(rows[key]["start_date"])) is not None:
                    end = start + (design.dlt_window if name == "dlt" else design.response_window)
                    if before < end <= after:
                        asked[key, name] = end
    return asked


@lru_cache(maxsize=4096)
def _day(text: str) -> Day | None:
    try:
        return parse_day(text)
    except InputError:
        return None
