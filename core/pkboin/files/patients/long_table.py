"""A long table has a row for each parameter of each patient. Which parameter holds each of the design's measures?"""

from collections.abc import Sequence

from pkboin.errors import Problem
from pkboin.files.patients import pk_names
from pkboin.files.patients.fields import clean_header, flag, squashed
from pkboin.files.patients.qualifiers import Role
from pkboin.files.patients.table import Table
from pkboin.files.tables.column import Question, quoted
from pkboin.patients import heading, pk_fields
from pkboin.text import listing


def parameters_for(table: Table, chosen: Sequence[str], needed: bool) -> dict[str, str | None]:
    """None for a measure that waits for an answer. The user has `chosen` the value column for some measures."""
    column = table.candidates[Role.PARAMETER][0]
    title, parameters = table.title(column), [text for text in table.values(column) if text]
    fields = chosen or pk_fields(table.design)
    kinds = {field: found for field in fields if (found := _named_as(table, field, parameters))}
    if chosen and len(parameters) == 1:
        kinds = {chosen[0]: parameters}
    if not kinds and not (needed or chosen):
        return {}
    table.consult(column, Role.PARAMETER)
    if not kinds:
        _refuse(table, fields[0], title, parameters)
        return {fields[0]: None}
    for field, found in kinds.items():
        name = heading(table.design, field)
        if len(found) > 1:
            others = [(title, parameter) for own, kept in kinds.items() if own != field for parameter in kept]
            choices = tuple((f"Only {parameter}", ((title, parameter), *others)) for parameter in found)
            text = f"Column {quoted(title)} has several kinds of {name}: {listing(map(quoted, found), most=12)}."
            flags = " ".join(flag("where", *pair) for pair in choices[0][1]) + ", for example"
            table.questions.append(Question("where", text, choices, flags))
        elif squashed(found[0]) != squashed(name):
            table.warnings.append(f"{name} was read from the rows where {quoted(title)} is {quoted(found[0])}.")
    return {field: found[0] if len(found) == 1 else None for field, found in kinds.items()}


def _named_as(table: Table, field: str, parameters: Sequence[str]) -> list[str]:
    """The parameter that the design names, or else each kind of AUC."""
    names = {text: named for text in parameters if (named := table.names.of(text)) and named.field == field}
    if pk_names.is_concentration(heading(table.design, field)):
        names = {text: named for text, named in names.items() if named.rank < pk_names.AS_AUC}
    ranks = {text: named.rank for text, named in names.items() if not named.doubt}
    return [text for text, rank in ranks.items() if rank == min(ranks.values())]


def _refuse(table: Table, field: str, title: str, parameters: Sequence[str]) -> None:
    name = heading(table.design, field)
    if not parameters:
        if not table.problems:
            table.problems.append(
                Problem(f"column {quoted(title)} names no parameter: ask for a file with {name} in it")
            )
        return
    text = f"Column {quoted(title)} has no {name}, only {listing(map(quoted, parameters), most=20)}."
    choices = tuple((f"Read {parameter} as {name}", {parameter: field}) for parameter in parameters[:200])
    flags = f"{flag('column', clean_header(field), 'PARAMETER')}, if one of them is {name}"
    table.questions.append(Question("columns", text, choices, flags))
