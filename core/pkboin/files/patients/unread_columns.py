"""What is said of the columns that were not read."""

import re
from collections.abc import Iterator

from pkboin.files.patients.column_map import ColumnMap
from pkboin.files.patients.fields import clean_header, flag, list_fields
from pkboin.files.patients.headers import is_negated, lookalike
from pkboin.files.patients.outcome_columns import read_outcomes
from pkboin.files.patients.qualifiers import EXCLUSIONS
from pkboin.files.patients.table import Table
from pkboin.files.tables.column import folded, quoted
from pkboin.patients import heading
from pkboin.text import listing


def unread_columns(table: Table, mapped: ColumnMap) -> Iterator[str]:
    """Warnings of the columns that were not read, but may matter."""
    used = {*mapped.columns.values(), *table.uses, *(at for columns in mapped.rivals.values() for at in columns)}
    unread = [
        at for at, title in enumerate(table.header.texts) if at not in used and folded(title) not in table.names.chosen
    ]
    if mapped.is_laboratory:
        if titles := [quoted(table.title(at)) for at in unread if table.title(at)]:
            yield f"This is a laboratory file, so these columns were left alone: {listing(titles, most=30)}."
        return
    for column in table.saying_excluded():
        if column not in mapped.columns.values() and table.uses.get(column) not in (*EXCLUSIONS, "Filter"):
            yield (
                f"Column {quoted(table.title(column))} says “excluded”, but not of what, so those rows count in full. "
                "To leave rows out, use --where."
            )
    for column in unread:
        title, named = table.title(column), table.named[column]
        if named and named.field not in EXCLUSIONS:
            continue
        if (name := lookalike(title)) in list_fields(table.design) and name not in (*mapped.columns, *mapped.asked):
            advice = f"If it holds “{heading(table.design, name)}”, use {flag('column', clean_header(name), title)}."
            if is_negated(title):
                advice = f"It seems to say the opposite of “{clean_header(name)}”: add a column that says it outright."
            is_other = name == "evaluable" and re.search(r"\b(pk|efficacy|response)", folded(title))
            yield f"Column {quoted(title)} was not read." + f" {advice}" * (not is_other)
        elif name in ("dlt", "response") and name in mapped.columns and _holds_answers(table, column):
            read = quoted(table.title(mapped.columns[name]))
            yield f"“{heading(table.design, name)}” was read from column {read}, not {quoted(title)}."
        elif not title and column and (row := next((row for row in table.rows if row.cell(column).text), None)):
            yield f"A column with no header was not read: it has {quoted(row.cell(column).text)} in row {row.number}."


def _holds_answers(table: Table, column: int) -> bool:
    cells = list({row.cell(column) for row in table.rows})
    answers = read_outcomes("response", cells, "", table.design.efficacy_scale, typed=False)
    return not answers.problems and any(answer.side is not None for answer in answers.values.values())
