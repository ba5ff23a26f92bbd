"""Step 3: which column each field is read from, and which are left unread."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from pkboin.errors import Problem
from pkboin.files.patients import pk_names
from pkboin.files.patients.fields import clean_header, flag, is_measure, list_fields, squashed
from pkboin.files.patients.headers import counts_days, is_negated
from pkboin.files.patients.long_table import parameters_for
from pkboin.files.patients.qualifiers import Role, is_overall_response
from pkboin.files.patients.table import CHOSEN_RANK, FULL_LIST, Table, field_for, required_fields
from pkboin.files.tables.column import Question, folded, quoted
from pkboin.patients import heading, id_key, pk_fields
from pkboin.text import listing


@dataclass
class ColumnMap:
    """`columns` has each field's column, and `rivals` the others that could have been.

    In a long table, `parameters` has the parameter whose rows hold each measure. `asked` fields wait for an answer.
    """

    columns: dict[str, int] = field(default_factory=dict)
    rivals: dict[str, list[int]] = field(default_factory=dict)
    parameters: dict[str, str] = field(default_factory=dict)
    asked: set[str] = field(default_factory=set)
    is_laboratory: bool = False

    @property
    def is_full_list(self) -> bool:
        return all(name in self.columns for name in FULL_LIST)

    @property
    def has_pk(self) -> bool:
        return any(is_measure(name) or name == "pk_reached" for name in (*self.columns, *self.asked))


def map_columns(table: Table, partial: bool) -> ColumnMap:
    """With `partial`, IDs and one other column are enough."""
    mapped, fields = ColumnMap(), list_fields(table.design)
    _check_choices(table)
    _find_coded_response(table)
    candidates = {name: columns for name, columns in table.candidates.items() if name in fields}
    has_outcomes = "dlt" in candidates or "response" in candidates
    _map_long_table(table, mapped, candidates, has_outcomes)
    if partial and not has_outcomes and (mapped.has_pk or any(is_measure(n) or n == "pk_reached" for n in candidates)):
        mapped.is_laboratory = True
        candidates = {n: kept for n, found in candidates.items() if (kept := _for_laboratory(table, n, found))}
    for name, columns in candidates.items():
        _map_field(table, mapped, name, _by_use(table, columns) if name == "id" else columns)
    _check_test_codes(table, mapped)
    _check_adverse_events(table, mapped)
    if mapped.is_full_list and "start_date" not in mapped.columns:
        for name in ("dlt_date", "response_date", "left_date"):
            if name in mapped.columns and counts_days(title := table.title(mapped.columns[name])):
                del mapped.columns[name]
                table.warnings.append(f"Column {quoted(title)} was not read: there is no start to count its days from.")
    table.problems += _missing_columns(table, mapped, partial)
    return mapped


def _check_choices(table: Table) -> None:
    parameter = table.first(Role.PARAMETER)
    present = set(map(folded, (*table.header.texts, *(() if parameter is None else table.values(parameter)))))
    for header, name in table.options.columns.items():
        given = flag("column", clean_header(name) or "ignore", header)
        if field_for(name, table.design) is None:
            names = listing((*map(clean_header, list_fields(table.design)), "ignore"), "or")
            table.problems.append(Problem(f"{given} names no field: before the “=”, write {names}"))
        elif folded(header) not in present:
            headers = listing((quoted(text) for text in table.header.texts if text), "or", most=15)
            table.problems.append(Problem(f"{given} names no column: after the “=”, write {headers}"))


def _find_coded_response(table: Table) -> None:
    """ADaM keeps responses in AVALC, under a parameter code."""
    parameter, keys = table.first(Role.PARAMETER), [squashed(text) for text in table.header.texts]
    if (
        parameter is not None
        and "avalc" in keys
        and any(is_overall_response(squashed(v)) for v in table.values(parameter))
    ):
        table.candidates.setdefault("response", [keys.index("avalc")])
        table.candidates.setdefault(Role.TEST, [parameter])


def _map_long_table(table: Table, mapped: ColumnMap, candidates: dict[str, list[int]], has_outcomes: bool) -> None:
    wide = [name for name in pk_fields(table.design) if name in candidates]
    chosen = [candidates[name][0] for name in wide if table.rank(candidates[name][0]) == CHOSEN_RANK]
    values = chosen or [at for at in table.candidates.get(Role.VALUE, ()) if any(table.values(at)) or not table.rows]
    if Role.PARAMETER not in table.candidates or not values or (wide and not chosen):
        return
    found = parameters_for(table, wide if chosen else [], needed=not has_outcomes)
    for name, parameter in found.items():
        candidates.pop(name, None)
        if parameter is None:
            mapped.asked.add(name)
        else:
            mapped.columns[name], mapped.parameters[name] = values[0], parameter


def _for_laboratory(table: Table, name: str, columns: list[int]) -> list[int]:
    """A laboratory's "start" is an hour, its "Dose date" may be any dose's, and its "Evaluable" is about PK."""
    if name in ("id", "pk_reached") or is_measure(name):
        return columns
    return [at for at in columns if table.rank(at) == CHOSEN_RANK or table.title(at) == name != "evaluable"]


def _by_use(table: Table, columns: list[int]) -> list[int]:
    """ID columns, first the one that matches the trial's patients, and else the one that people use."""
    if len(columns) == 1 or table.rank(columns[0]) == CHOSEN_RANK:
        return columns
    known = table.known or frozenset()
    ids = {column: {id_key(text) for text in table.values(column) if text} for column in columns}
    # SUBJID may repeat from site to site, where USUBJID does not.
    unique = max((len(ids[at]) for at in columns if squashed(table.title(at)) == "usubjid"), default=0)

    def merit(at: int) -> tuple[int, ...]:
        loosely = {key.lstrip("0") for key in ids[at]} & {key.lstrip("0") for key in known}
        return len(ids[at] & known), len(loosely), len(ids[at]) >= max(unique, 1)

    return sorted(columns, key=merit, reverse=True)


def _map_field(table: Table, mapped: ColumnMap, name: str, columns: list[int]) -> None:
    doubts = {column: named.doubt for column in columns if (named := table.named[column]) and named.doubt}
    if not (sure := [column for column in columns if column not in doubts]):
        likeliest = min(columns, key=lambda column: is_negated(table.title(column)))
        ask_about_column(table, mapped, name, likeliest, doubts[likeliest])
        return
    chosen = [column for column in sure if table.rank(column) == CHOSEN_RANK]
    mapped.columns[name], *mapped.rivals[name] = chosen or sure
    title, label = table.title(sure[0]), heading(table.design, name)
    for column in () if chosen else doubts:
        table.warnings.append(f"“{label}” was read from column {quoted(title)}, not {quoted(table.title(column))}.")
    as_auc = is_measure(name) and table.rank(sure[0]) == pk_names.AS_AUC
    if as_auc and title != "auc" and squashed(label) not in squashed(title):  # "auc" heads any measure's clean form
        table.warnings.append(f"Column {quoted(title)} was read as the design's PK measure, {label}: check that it is.")


def ask_about_column(table: Table, mapped: ColumnMap, name: str, column: int, doubt: str) -> None:
    title, label = table.title(column), heading(table.design, name)
    mapped.asked.add(name)
    mapped.columns.pop(name, None)
    if name in ("dlt", "response", "backfill", "evaluable") and is_negated(title):
        doubt += ". Beware: a yes in it seems to mean no"
    table.questions.append(
        Question(
            "columns",
            f"Column {quoted(title)} may or may not be “{label}”: {doubt}.",
            ((f"Read {quoted(title)} as {label}", {title: name}), ("Leave it unread", {title: ""})),
            f"{flag('column', clean_header(name), title)} or {flag('column', 'ignore', title)}",
        )
    )


def _check_test_codes(table: Table, mapped: ColumnMap) -> None:
    """A result column also holds new-lesion flags and the responses of single lesions."""
    test, result = table.first(Role.TEST), mapped.columns.get("response")
    if test is None or result is None or table.rank(result) == CHOSEN_RANK:
        return
    table.consult(test, Role.TEST)
    codes = table.values(test, (row for row in table.rows if row.cell(result).text))
    overall = [code for code in codes if is_overall_response(squashed(code))]
    listed = f"column {quoted(table.title(test))} has {listing(map(quoted, codes), most=8)}"
    if codes and not overall:
        ask_about_column(table, mapped, "response", result, f"{listed}, not the overall response")
    elif len(codes) > 1:
        del mapped.columns["response"]
        mapped.asked.add("response")
        text = f"Column {quoted(table.title(result))} holds the results of several tests: {listed}."
        choices = tuple((f"Only {code}", ((table.title(test), code),)) for code in overall)
        flags = f"{flag('where', table.title(test), overall[0])}, or name another column with --column"
        table.questions.append(Question("where", text, choices, flags))


def _check_adverse_events(table: Table, mapped: ColumnMap) -> None:
    term, dlt, ids = table.first(Role.ADVERSE_EVENT), mapped.columns.get("dlt"), mapped.columns.get("id")
    if term is None or dlt is None or ids is None or table.rank(dlt) == CHOSEN_RANK:
        return
    events = [row.cell(ids).text for row in table.rows if row.cell(term).text]
    if not mapped.is_full_list or len(set(events)) < len(events):
        doubt = (
            f"column {quoted(table.title(term))} shows a listing of adverse events, from which no DLT is derived. "
            "It is better to export one DLT answer for each patient"
        )
        ask_about_column(table, mapped, "dlt", dlt, doubt)


def _missing_columns(table: Table, mapped: ColumnMap, partial: bool) -> Iterator[Problem]:
    found = {*mapped.columns, *mapped.asked}
    if "pk_reached" in found:
        found.update(pk_fields(table.design))
    if partial and "id" in found and len(found) > 1:
        return
    headers = listing((quoted(text) for text in table.header.texts if text), most=15)
    if partial and found <= {"id"}:
        measure = clean_header(pk_fields(table.design)[0])
        yield Problem(
            f"there is nothing to import. A list has “dose”, “dlt” and “response” columns, and a laboratory's file "
            f"“patient” and “{measure}”, but row {table.header.number} has {headers}. "
            "Name each with --column FIELD=HEADER"
        )
        return
    required = ("id",) if mapped.is_laboratory else FULL_LIST if partial else required_fields(table.design)
    for name in (name for name in required if name not in found):
        needs = f", which {table.design.method} needs" * (name not in ("id", *FULL_LIST))
        advice = f"Add one, or name it with {flag('column', clean_header(name), 'HEADER')}"
        where = f". Row {table.header.number} has {headers}" if headers else ""
        yield Problem(f"there is no “{clean_header(name)}” column{needs}. {advice}{where}", name)
        headers = ""
