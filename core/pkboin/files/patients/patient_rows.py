"""Between mapping and reading: each patient's rows, brought together as one cell for each field."""

from collections.abc import Sequence
from functools import cache, cached_property

from pkboin.errors import Problem
from pkboin.files.patients.chosen_rows import skip_as_notes
from pkboin.files.patients.column_map import ColumnMap
from pkboin.files.patients.date_text import date_readings
from pkboin.files.patients.exposure_column import NO_VALUE, is_below_quantification
from pkboin.files.patients.fields import DAY_FIELDS, TEXT_FIELDS, Source, flag, is_measure
from pkboin.files.patients.patient_columns import ColumnReader
from pkboin.files.patients.qualifiers import EXCLUSIONS, Role, rules_out
from pkboin.files.patients.table import Table
from pkboin.files.patients.unit_columns import units_of
from pkboin.files.tables.column import MISSING, Question, folded, quoted
from pkboin.files.tables.sheet import BLANK, Cell, Row
from pkboin.patients import heading, id_key
from pkboin.text import listing

_MOST_NAMED = 20
_ALSO_OF_THE_UNTREATED = ("backfill", "evaluable", "left_date", "left_reason")


class PatientRows:
    """`groups` has each patient's rows. `excluded` has the patient's index and the field of each excluded value."""

    def __init__(self, table: Table, mapped: ColumnMap, reader: ColumnReader) -> None:
        self.table, self.mapped, self.reader = table, mapped, reader
        self.excluded: set[tuple[int, str]] = set()
        self._ids = self._id_cells()
        self._has_refused = False
        if mapped.is_laboratory and table.known is not None and "id" in mapped.columns:
            self._skip_strangers(table.known)
        if mapped.is_laboratory and mapped.parameters:
            names, read = table.candidates[Role.PARAMETER][0], mapped.parameters.values()
            table.skip([row for row in table.rows if row.cell(names).text not in read], "Another parameter")
        self.groups = self._grouped()
        self._skip_empty()

    def sources(self) -> dict[str, Source]:
        """In the file's order."""
        fields = sorted(self.mapped.columns, key=self.mapped.columns.__getitem__)
        sources = {field: self.source(field, self.mapped.columns[field]) for field in fields}
        if self.excluded:
            first_rows = (self.groups[index][0] for index in sorted({index for index, _ in self.excluded}))
            who = listing((self._name(row) for row in first_rows), most=_MOST_NAMED)
            by = listing(quoted(self.table.title(at)) for at, use in self.table.uses.items() if use in EXCLUSIONS)
            self.table.warnings.append(f"Values that column {by} marks as excluded were read as missing: {who}.")
        return sources

    def source(self, field: str, column: int) -> Source:
        """The cells of a field's own column, or of a rival."""
        table, is_own = self.table, column == self.mapped.columns[field]
        unit, excluded = units_of(table, self.mapped, field, column), self._excluded_rows(field)
        parameter, names = self.mapped.parameters.get(field), table.first(Role.PARAMETER) or 0
        rows, cells = [], []
        for index, group in enumerate(self.groups):
            own = group if parameter is None else [row for row in group if row.cell(names).text == parameter]
            counted = [row for row in own if row.number not in excluded]
            filled = [row for row in counted if _is_filled(field, row.cell(column))] if len(counted) > 1 else counted
            if is_own and len(counted) < len(own) and not any(_is_filled(field, row.cell(column)) for row in filled):
                self.excluded.add((index, field))
            rows.append(next((row for row in filled if row.cell(column).error), (filled or counted or own or group)[0]))
            cell = rows[-1].cell(column) if counted else BLANK
            if field == "id":
                cell = self._ids[group[0].number]
            elif parameter and counted and not cell.text:  # SDTM has BLQ only in the column for results as text
                as_text = map(rows[-1].cell, table.candidates.get(Role.VALUE, ()))
                cell = next(filter(is_below_quantification, as_text), BLANK)
            elif field in TEXT_FIELDS and len(filled) > 1:
                cell = cell._replace(text="; ".join(table.values(column, filled)))
            elif is_own and len(filled) > 1 and not cell.error and not self._has_refused:
                self._check_agreement(field, column, filled, [unit(row) for row in filled] if unit else [])
            cells.append(cell)
        if is_own and is_measure(field) and not self._has_refused and self.mapped.is_laboratory:
            self._warn_of_mixed_visits(field, [row for row, cell in zip(rows, cells, strict=True) if cell.text])
        units = (
            [unit(row) if cell.text or field in DAY_FIELDS else "" for row, cell in zip(rows, cells, strict=True)]
            if unit
            else []
        )
        return Source(table.title(column), cells, [row.number for row in rows], units)

    def _id_cells(self) -> dict[int, Cell]:
        """By row. REDCap has its own record number on every row, but the patient's ID on only one of them."""
        if (column := self.mapped.columns.get("id")) is None:
            return {}
        rows = self.table.rows
        ids = {row.number: row.cell(column) for row in rows}
        for key in self.mapped.rivals["id"] if Role.VISIT in self.table.candidates else ():
            found = {
                row.cell(key).text: row.cell(column) for row in rows if row.cell(key).text and row.cell(column).text
            }
            ids |= {row.number: found.get(row.cell(key).text, BLANK) for row in rows if not ids[row.number].text}
        return ids

    def _name(self, row: Row) -> str:
        return self._ids.get(row.number, BLANK).text or f"row {row.number}"

    def _skip_strangers(self, known: frozenset[str]) -> None:
        table, keys = self.table, {key.lstrip("0") for key in known}
        is_stranger = cache(lambda cell: not cell.error and not (cell.text and id_key(cell.text).lstrip("0") in keys))
        strangers = [row for row in table.rows if is_stranger(self._ids[row.number])]
        who = listing(dict.fromkeys(map(self._name, strangers)), most=_MOST_NAMED)
        if len(strangers) < len(table.rows):
            table.warnings += [f"Skipped, since they are not the trial's patients: {who}."] * bool(strangers)
        elif not table.problems:
            title = quoted(table.title(self.mapped.columns["id"]))
            advice = "Check that it is this trial's file, or name the column of IDs with --column patient=HEADER"
            advice = advice if known else "Import the list of patients first"
            message = f"no row matches a patient of the trial: column {title} has {who or 'no IDs'}. {advice}"
            table.problems.append(Problem(message, "id"))
        table.skip(strangers, "Not one of the trial's patients")

    def _telling_columns(self) -> list[int]:
        """Those that may say why a patient has several rows. In a laboratory's file, any may."""
        visits, read = self.table.candidates.get(Role.VISIT, []), self.mapped.columns.values()
        others = range(len(self.table.header.cells)) if self.mapped.is_laboratory else ()
        return [*visits, *(at for at in others if at not in read and at not in visits and self.table.title(at))]

    def _grouped(self) -> list[list[Row]]:
        """Rows with one ID that nothing tells apart stay apart, and are then refused as duplicates."""
        by_id: dict[object, list[Row]] = {}
        key_of = cache(id_key)
        for row in self.table.rows:
            by_id.setdefault(key_of(self._ids.get(row.number, BLANK).text) or row.number, []).append(row)
        if self.mapped.parameters or self.mapped.asked or set(self.mapped.columns) == {"id"}:
            return list(by_id.values())
        telling, groups = self._telling_columns(), []
        for rows in by_id.values():
            told_apart = next((at for at in telling if len(rows) > 1 and len(self.table.values(at, rows)) > 1), None)
            groups += [[row] for row in rows] if told_apart is None else [rows]
            if told_apart is not None:
                self.table.uses.setdefault(told_apart, Role.VISIT)
        return sorted(groups, key=lambda rows: rows[0].number)

    def _skip_empty(self) -> None:
        """An ID with no sign of treatment, such as that of a patient who failed screening."""
        no_sign = ("id", "note", *_ALSO_OF_THE_UNTREATED * self.mapped.is_full_list)
        columns = [column for field, column in self.mapped.columns.items() if field not in no_sign]
        if len(columns) > 1 and not self.mapped.is_laboratory:
            empty = [rows for rows in self.groups if not any(row.cell(at).text for row in rows for at in columns)]
            skip_as_notes(self.table, [row for rows in empty for row in rows])
            self.groups = [rows for rows in self.groups if rows[0].number not in self.table.skipped]

    def _excluded_rows(self, field: str) -> set[int]:
        is_result = field in ("response", "response_date") and Role.TEST in self.table.candidates
        roles = EXCLUSIONS if is_measure(field) or field == "pk_reached" else (Role.ANALYSED,) * is_result
        found: set[int] = set()
        for role in roles:
            for column in self._remarks if role == Role.REMARK else self.table.candidates.get(role, ()):
                self.table.consult(column, role)
                marks = {cell for cell in {row.cell(column) for row in self.table.rows} if rules_out(role, cell)}
                found.update(row.number for row in self.table.rows if row.cell(column) in marks)
        return found

    @cached_property
    def _remarks(self) -> list[int]:
        """A laboratory may write "Excluded" under any header, such as "Flag" or "Comment"."""
        table = self.table
        named = {at for role in EXCLUSIONS for at in table.candidates.get(role, ())}
        found = [at for at in table.saying_excluded() if at not in named] if self.mapped.is_laboratory else []
        table.uses |= dict.fromkeys(found, Role.REMARK)
        return found

    def _check_agreement(self, field: str, column: int, rows: Sequence[Row], units: Sequence[str]) -> None:
        cells = [row.cell(column) for row in rows]
        if len({cell.text for cell in cells}) == 1 and len(set(units)) <= 1:
            return
        if field in DAY_FIELDS:
            agree = len(dates := {date_readings(cell.text)[:2] for cell in cells}) == 1 and any(dates.pop())
        else:
            source = Source(self.table.title(column), cells, [row.number for row in rows], units)
            values = self.reader.read(field, source).values
            agree = len(values) == len(cells) and len(set(values.values())) == 1
        if not agree:
            self._has_refused = True
            self._refuse(field, column, rows)

    def _refuse(self, field: str, column: int, rows: Sequence[Row]) -> None:
        """Once for the whole file, since the cause is the same for every patient."""
        table = self.table
        found = listing((f"{quoted(row.cell(column).text)} in row {row.number}" for row in rows), most=4)
        text = f"patient “{self._name(rows[0])}” has several values under {quoted(table.title(column))}: {found}"
        telling = [at for at in self._telling_columns() if len(table.values(at, rows)) > 1]
        # A visit has few values over the file, where a sequence number or another result has many.
        visits = table.candidates.get(Role.VISIT, [])
        telling.sort(key=lambda at: visits.index(at) if at in visits else len(visits) + len(table.values(at)))
        if not telling:
            table.problems.append(Problem(f"{text}. Keep one of them in the file", field))
            return
        title, values = table.title(telling[0]), table.values(telling[0])
        text = f"Column {quoted(title)} has {listing(map(quoted, values), most=8)}, and {text}."
        if not is_measure(field):
            name = heading(table.design, field)
            text += f" Nothing is derived from visits: export one “{name}” for each patient, or keep to some rows."
        choices = tuple((f"Only {value or 'blank'}", ((title, value),)) for value in values[:200])
        table.questions.append(Question("where", text, choices, flag("where", title, "VALUE")))

    def _warn_of_mixed_visits(self, field: str, rows: Sequence[Row]) -> None:
        for column in self.table.candidates.get(Role.VISIT, ()):
            if len(values := self.table.values(column, rows)) > 1:
                self.table.warnings.append(
                    f"The {heading(self.table.design, field)} values differ in {quoted(self.table.title(column))}: "
                    f"{listing(map(quoted, values), most=6)}. If they should not, choose one with --where."
                )
                return


def _is_filled(field: str, cell: Cell) -> bool:
    text = folded(cell.text)
    return text not in MISSING and not (is_measure(field) and text in NO_VALUE)
