"""What can be wrong with a list that is sound by itself, once it is laid over a trial's patients."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from pkboin.days import is_date
from pkboin.errors import InputError
from pkboin.explain import phrases
from pkboin.files.patients.patient_list import Reading
from pkboin.patients import DATE_FIELDS, Value, id_key
from pkboin.record.rows import Row
from pkboin.record.state import State
from pkboin.text import listing


def with_zeros_restored(state: State, reading: Reading) -> tuple[Reading, list[str]]:
    """A spreadsheet turns 007 into 7, which would otherwise enter the patient a second time. Also gives a warning."""
    known = {id_key(row.patient.id): row.patient.id for row in state.rows}
    listed = [id_key(str(cells["id"])) for cells in reading.rows]
    restored: dict[str, str] = {}
    unlisted = known.keys() - listed
    for key in (key for key in listed if key not in known):
        twins = sorted(known[other] for other in unlisted if other.lstrip("0") == key.lstrip("0"))
        if not twins or "id" in reading.inferred:
            continue
        if len(twins) > 1 or twins[0] in restored.values():
            raise InputError(
                f"patient “{key}” differs from the trial's “{twins[0]}” only by leading zeros, as does another"
            )
        restored[key] = twins[0]
    rows = tuple(
        {**cells, "id": restored.get(key, cells["id"])} for key, cells in zip(listed, reading.rows, strict=True)
    )
    pairs = listing((f"“{key}” as “{name}”" for key, name in restored.items()), most=4)
    return replace(reading, rows=rows), [f"IDs that differ only by leading zeros were matched: {pairs}."] * bool(
        restored
    )


def refusals(state: State, reading: Reading) -> list[str]:
    days = (cell for cells in reading.rows for field, cell in cells.items() if field in DATE_FIELDS)
    if any(isinstance(day, float | int) and not is_date(day) for day in days):
        return ["the file has day numbers, but a trial runs on dates: give the date of day 0 with --day-zero"]
    ids = [id_key(row.patient.id) for row in state.rows]
    if len(set(ids)) < len(ids):
        return ["the trial lists a patient ID twice, so rows cannot be matched: correct that first"]
    if "id" in reading.inferred and ids != [str(number) for number in range(1, len(ids) + 1)]:
        return ["the file has no patient column, so its rows cannot be matched with the trial's patients"]
    return [*_guessed_cohorts(state, reading), *_old_levels(state, reading)]


def warnings(state: State, reading: Reading) -> Iterator[str]:
    pairs = [(row.patient, cells) for _, row, cells in _matched(state, reading)]
    if withdrawn := [patient.id for patient, cells in pairs if patient.dlt and _withdraws_dlt(reading, cells)]:
        yield f"The file takes back the DLT of {phrases.patients(withdrawn)}. Check that it is up to date."
    if kept := [p.id for p, cells in pairs if p.auc is not None and reading.complete and cells.get("auc", 0) is None]:
        yield f"The file has no {state.design.pk_name} for {phrases.patients(kept)}, so the trial's is kept."


def _withdraws_dlt(reading: Reading, cells: Mapping[str, Value]) -> bool:
    return cells.get("dlt") is False or (reading.complete and cells.get("dlt") is None)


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
    protocol, design = state.protocol, state.design
    for index, row, cells in _matched(state, reading):
        had, listed = row.cells["dose"], cells.get("dose")
        if not isinstance(had, int) or not isinstance(listed, int) or had == listed:
            continue
        text = reading.texts[index][reading.columns.index("dose")]
        is_label = not isinstance(design.doses, int) and text == design.label(listed)
        if not is_label and any(protocol.level_in(old, had) == listed for old in state.protocols):
            yield (
                f"row {reading.row_numbers[index]}: patient “{row.patient.id}” had {design.label(had)}, but “{text}” "
                f"means {design.label(listed)} since the doses were amended. Bring the file's doses up to date"
            )
