"""The unit of a column's cells: from a unit column, a row of units, the header, or a parameter's name."""

import re
from collections.abc import Callable, Iterator
from functools import cache

from pkboin.errors import Problem
from pkboin.files.patients.column_map import ColumnMap
from pkboin.files.patients.fields import DAY_FIELDS, is_measure, squashed
from pkboin.files.patients.qualifiers import Role
from pkboin.files.patients.table import Table
from pkboin.files.patients.units import factor, header_unit, is_unit
from pkboin.files.tables.column import DASHES, MISSING, folded, quoted
from pkboin.files.tables.sheet import Row

_PAIRED = {
    "aval": ("avalu", "ppstresu"),
    "ppstresn": ("ppstresu",),
    "ppstresc": ("ppstresu",),
    "pporres": ("pporresu",),
    "exdose": ("exdosu",),
}


def units_of(table: Table, mapped: ColumnMap, field: str, column: int) -> Callable[[Row], str] | None:
    """What gives the unit of a row's cell, if the file gives any."""
    title = table.title(column)
    in_rows = list(filter(None, map(_bare, table.units.get(column, ()))))
    if field in DAY_FIELDS:
        in_days = "day" in folded(" ".join(in_rows)) or table.options.columns.get(title, "").endswith("_day")
        return (lambda row: "days") if in_days else None
    if field != "dose" and not is_measure(field):
        return None
    # The dose's reader looks at its header itself, since that also tells levels from amounts.
    whole = list(filter(is_unit, in_rows)) if field == "dose" else list(filter(None, (*in_rows, header_unit(title))))
    columns = list(_unit_columns(table, mapped, field, column))
    labels = table.candidates[Role.PARAMETER] if field in mapped.parameters else []
    if not (whole or columns or labels):
        return None
    for at in columns[:1]:
        table.consult(at, Role.UNIT)
    in_label = cache(header_unit)

    @cache
    def agreed(*units: str) -> str:
        first, *others = sorted(filter(None, units), key=lambda unit: not is_unit(unit)) or [""]
        if clash := next((other for other in others if factor(other, first) not in (1, None)), None):
            message = f"column {quoted(title)} is given both in {first} and in {clash}: correct the file"
            table.problems.append(Problem(message, field))
        return first

    def unit(row: Row) -> str:
        own = _bare(row.cell(columns[0]).text) if columns else ""
        return agreed(own, *whole, in_label(title), *(in_label(row.cell(at).text) for at in labels))

    return unit


def _bare(text: str) -> str:
    return "" if folded(text) in MISSING | DASHES else re.sub(r"^\((.*)\)$|^\[(.*)\]$", r"\1\2", text).strip()


def _unit_columns(table: Table, mapped: ColumnMap, field: str, column: int) -> Iterator[int]:
    """The likeliest first."""
    own = squashed(table.title(column))
    keys = {squashed(title): at for at, title in reversed(list(enumerate(table.header.texts))) if at != column}
    keys = {key: at for key, at in keys.items() if folded(table.title(at)) not in table.names.chosen}
    names = [*_PAIRED.get(own, ()), f"{own}unit", f"{own}units", f"{own}u"]
    if field == "dose":
        names += ["exdosu", "doseu", "doseunit", "doseunits"]
    elif field in mapped.parameters or sum(map(is_measure, mapped.columns)) == 1:
        names += ["pkunit", "pkunits", "resultunit", "resultunits"]
        names += ["aucu", "aucunit", "aucunits"] * own.startswith("auc")
        names += ["ppstresu", "pporresu"] * (own not in _PAIRED)
    yield from (keys[name] for name in names if name in keys)
    for at in (at for key, at in keys.items() if key in ("unit", "units")):
        # A bare "Unit" belongs to the column before it, or else to the PK values of a laboratory's file.
        before = table.named[at - 1] if at else None
        is_anothers = before and (before.field == "dose" or is_measure(before.field))
        is_pk_only = is_measure(field) and (mapped.is_laboratory or field in mapped.parameters)
        if (at - 1 == column or (is_pk_only and not is_anothers)) and (
            is_pk_only or any(map(is_unit, table.values(at)))
        ):
            yield at
