"""What can be wrong with a list that is sound by itself, once it is laid over a trial's patients."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from pkboin.days import Day, is_date, show_day
from pkboin.errors import InputError
from pkboin.explain import phrases
from pkboin.files.patients.fields import DAY_FIELDS, flag
from pkboin.files.patients.patient_list import Reading
from pkboin.files.patients.table import FULL_LIST
from pkboin.patients import Value, heading, id_key, pk_fields
from pkboin.record.rows import Cell, Row, row_problems
from pkboin.record.state import State
from pkboin.text import listing

_MOST_NAMED = 20


def with_zeros_restored(state: State, reading: Reading) -> tuple[Reading, list[str]]:
    """A spreadsheet turns 007 into 7, which would otherwise enter the patient a second time. Also gives a warning."""
    known = {id_key(row.patient.id): row.patient.id for row in state.rows}
    listed = [id_key(str(cells["id"])) for cells in reading.rows]
    restored: dict[str, str] = {}
    unlisted: dict[str, list[str]] = {}
    for key in sorted(known.keys() - listed):
        unlisted.setdefault(key.lstrip("0"), []).append(known[key])
    for key in (key for key in listed if key not in known):
        twins = unlisted.get(key.lstrip("0"), [])
        if not twins or "id" in reading.inferred:
            continue
        if len(twins) > 1 or twins[0] in restored.values():
            raise InputError(
                f"patient “{key}” differs from the trial's “{twins[0]}” only by leading zeros, as does another: "
                "write the IDs as the trial has them"
            )
        restored[key] = twins[0]
    rows = tuple(
        {**cells, "id": restored.get(key, cells["id"])} for key, cells in zip(listed, reading.rows, strict=True)
    )
    pairs = listing((f"“{key}” as “{name}”" for key, name in restored.items()), most=4)
    return replace(reading, rows=rows), [f"IDs that differ only by leading zeros were matched: {pairs}."] * bool(
        restored
    )


def has_day_numbers(reading: Reading) -> bool:
    days = (cells.get(name) for cells in reading.rows for name in DAY_FIELDS)
    return any(isinstance(day, float | int) and not is_date(day) for day in days)


def require_fit(state: State, reading: Reading, extracted: Day) -> None:
    """Raises InputError if the file cannot be laid over this trial."""
    if has_day_numbers(reading):
        raise InputError("the file has day numbers, but a trial runs on dates: give the date of day 0 with --day-zero")
    ids = [id_key(row.patient.id) for row in state.rows]
    if len(set(ids)) < len(ids):
        raise InputError("the trial lists a patient ID twice, so rows cannot be matched: correct that first")
    if "id" in reading.inferred and ids != [str(number) for number in range(1, len(ids) + 1)]:
        raise InputError(
            "the file has no patient column, so its rows cannot be matched with the trial's patients: "
            "add one, or name it with --column patient=HEADER"
        )
    if state.latest_day is not None and extracted > state.latest_day:
        late = _dates_after(reading, state.latest_day, "today: correct the file")
        raise InputError(*(list(late) or [f"the extract's date, {show_day(extracted)}, is after today: correct it"]))
    problems = [
        *_dates_after(reading, extracted, f"the extract's date, {show_day(extracted)}: correct one or the other"),
        *_unaddable(state, reading),
        *_guessed_cohorts(state, reading),
        *_old_levels(state, reading),
    ]
    if problems:
        raise InputError(*problems)


def require_sound(state: State, rows: Sequence[Row]) -> None:
    """The file was checked alone. Together with the trial's own cells it can still be wrong."""
    known, after = {state.describe(problem) for problem in state.problems}, replace(state, rows=tuple(rows))
    if problems := [text for p in row_problems(state.design, rows) if (text := after.describe(p)) not in known]:
        raise InputError(*(f"{text}. Correct the file, or the trial first" for text in problems))


def warnings(state: State, reading: Reading, changed: Mapping[str, Mapping[str, Cell]]) -> Iterator[str]:
    pairs, design = [(row, cells) for _, row, cells in _matched(state, reading)], state.design
    for name, what in (("dlt", "DLT"), ("response", "response")):
        if ids := [r.patient.id for r, _ in pairs if r.cells[name] is True and name in changed.get(r.key, ())]:
            yield f"The file takes back the {what} of {phrases.patients(ids)}. Check that it is up to date."
    for name in (name for name in pk_fields(design) if name in reading.sources):
        blank = [row for row, cells in pairs if row.cells.get(name) is not None and cells[name] is None]
        if ids := [row.patient.id for row in blank if name not in changed.get(row.key, ())]:
            yield f"The file has no {heading(design, name)} for {phrases.patients(ids)}, so the trial's is kept."
        if ids := [row.patient.id for row in blank if name in changed.get(row.key, ())]:
            yield f"The file clears the {heading(design, name)} of {phrases.patients(ids)}."
    if not reading.complete and not reading.is_laboratory:
        yield f"The file has no {_lacking(reading)} column, so it is not a full list, and its blanks clear nothing."


def _lacking(reading: Reading) -> str:
    return listing((f"“{name}”" for name in FULL_LIST if name not in reading.sources), "or")


def _dates_after(reading: Reading, day: Day, what: str) -> Iterator[str]:
    for name, source in reading.sources.items():
        days = enumerate(cells.get(name) for cells in reading.rows if name in DAY_FIELDS)
        if late := [index for index, found in days if isinstance(found, float) and found > day]:
            places = listing((f"“{source.cells[at].text}” in row {source.row_numbers[at]}" for at in late), most=8)
            yield f"column “{source.header}” has {places}, after {what}"


def _unaddable(state: State, reading: Reading) -> Iterator[str]:
    matched = {index for index, _, _ in _matched(state, reading)}
    new = [
        f"“{cells['id']}” (row {reading.row_numbers[at]})" for at, cells in enumerate(reading.rows) if at not in matched
    ]
    needed = (*FULL_LIST, *("start_date",) * state.design.time_to_event)
    if new and (lacking := [name for name in needed if name not in reading.sources]):
        yield (
            f"the trial does not have {listing(new, most=_MOST_NAMED)}, and the file cannot add patients, since it "
            f"has no {listing((f'“{name}”' for name in lacking), 'or')} column. Add it, name it with "
            f"{flag('column', lacking[0], 'HEADER')}, or enter the patients first"
        )


def _matched(state: State, reading: Reading) -> list[tuple[int, Row, Mapping[str, Value]]]:
    """The patients who are in both: the index in the file, the trial's row, and the file's cells."""
    rows = {id_key(row.patient.id): row for row in state.rows}
    listed = ((index, rows.get(id_key(str(cells["id"]))), cells) for index, cells in enumerate(reading.rows))
    return [(index, row, cells) for index, row, cells in listed if row]


def _guessed_cohorts(state: State, reading: Reading) -> Iterator[str]:
    """Cohorts counted from the top of the file place a new patient rightly only if they are the trial's own."""
    matched = _matched(state, reading)
    if "cohort" not in reading.inferred or len(matched) == len(reading.rows):
        return
    if len(matched) < len(state.rows) or any(cells["cohort"] != row.cells["cohort"] for _, row, cells in matched):
        yield "the new patients' cohorts cannot be told from this file's order: add a cohort column"


def _old_levels(state: State, reading: Reading) -> Iterator[str]:
    """A site that still numbers the levels as before an amendment would move its patients to other doses."""
    protocol, design, moved = state.protocol, state.design, []
    for index, row, cells in _matched(state, reading):
        had, listed = row.cells["dose"], cells.get("dose")
        if not isinstance(had, int) or not isinstance(listed, int) or had == listed:
            continue
        text = reading.sources["dose"].cells[index].text
        is_label = not isinstance(design.doses, int) and text == design.label(listed)
        if not is_label and any(protocol.level_in(old, had) == listed for old in state.protocols):
            moved.append((reading.row_numbers[index], row.patient.id, design.label(had), text, design.label(listed)))
    for number, name, label, text, meant in moved[:1]:
        also = f" So too in row {listing((other[0] for other in moved[1:]), most=_MOST_NAMED)}." * (len(moved) > 1)
        yield (
            f"row {number}: patient “{name}” had {label}, but “{text}” means {meant} since the doses were amended."
            f"{also} Bring the file's doses up to date"
        )
