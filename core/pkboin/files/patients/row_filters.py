"""The user's filters, and whom they leave out."""

from collections.abc import Sequence

from pkboin.errors import Problem
from pkboin.files.patients.fields import flag
from pkboin.files.patients.outcome_columns import read_outcomes
from pkboin.files.patients.table import Table
from pkboin.files.tables.column import folded, quoted
from pkboin.files.tables.number_column import number_readings
from pkboin.files.tables.sheet import Cell, Row
from pkboin.text import count, listing

_MOST_NAMED = 12


def filter_rows(table: Table) -> None:
    before = table.rows
    for pairs, wanted in ((table.options.where, True), (table.options.where_not, False)):
        for column, values in _by_column(table, pairs, wanted).items():
            _filter(table, column, values, wanted)
    if 0 < len(table.rows) < len(before):
        _warn_of_those_left_out(table, [row for row in before if row.number in table.skipped])


def _by_column(table: Table, pairs: Sequence[tuple[str, str]], wanted: bool) -> dict[int, list[str]]:
    headers = [folded(text) for text in table.header.texts]
    values: dict[int, list[str]] = {}
    for header, value in pairs:
        if folded(header) in headers:
            values.setdefault(headers.index(folded(header)), []).append(value)
        else:
            found = listing((quoted(text) for text in table.header.texts if text), "or", most=15)
            given = flag("where", header + "!" * (not wanted), value)
            table.problems.append(Problem(f"{given} names no column: choose {found}"))
    return values


def _filter(table: Table, column: int, values: Sequence[str], wanted: bool) -> None:
    table.consult(column, "Filter")
    found, keys = table.values(column), set(map(_value_key, values))
    kept = {text for text in found if (_value_key(text) in keys) == wanted}
    if table.rows and not kept:
        choice = f"{quoted(table.title(column))} is {'not ' * (not wanted)}{listing(map(quoted, values), 'or')}"
        others = listing(map(quoted, found), "or", most=_MOST_NAMED)
        table.problems.append(Problem(f"there is no row where {choice}: give --where one of {others}"))
    table.skip([row for row in table.rows if row.cell(column).text not in kept], "Filtered out")


def _value_key(text: str) -> object:
    return number_readings(Cell(text)).get("point", folded(text))


def _warn_of_those_left_out(table: Table, dropped: Sequence[Row]) -> None:
    """A filter that suited the last extract, such as "On study", drops a patient whom a DLT has since taken off."""
    id_column, dlt_column = table.first("id"), table.first("dlt")

    def named(rows: Sequence[Row]) -> dict[str, None]:
        if id_column is None:
            return {f"row {row.number}": None for row in rows}
        return dict.fromkeys(filter(None, table.values(id_column, rows)))

    def with_dlt(rows: Sequence[Row]) -> dict[str, None]:
        if dlt_column is None:
            return {}
        cells, scale = [row.cell(dlt_column) for row in rows], table.design.toxicity_scale
        answers = read_outcomes("dlt", cells, table.title(dlt_column), scale, typed=False).values
        return named([rows[index] for index, answer in answers.items() if answer.side])

    kept, counted = named(table.rows), with_dlt(table.rows)
    if hidden := [who for who in with_dlt(dropped) if who not in counted]:
        table.dlts_left_out = len(hidden)
        table.warnings.append(
            f"The filter leaves out {count(len(hidden), 'DLT')}: {listing(hidden, most=_MOST_NAMED)}. "
            "If that is wrong, change it with --where."
        )
    if gone := [who for who in named(dropped) if who not in kept and who not in hidden]:
        table.warnings.append(f"The filter leaves no row for {listing(gone, most=_MOST_NAMED)}.")
