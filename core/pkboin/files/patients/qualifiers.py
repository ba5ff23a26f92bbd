"""Columns that hold no field, but say what the cells beside them mean, or whether they count."""

import re
from enum import StrEnum

from pkboin.files.patients.word_columns import plain_answer
from pkboin.files.tables.column import DASHES, MISSING, folded
from pkboin.files.tables.sheet import Cell


class Role(StrEnum):
    """Each value is how the import dialog describes such a column."""

    PARAMETER = "Names the parameter"
    VALUE = "The parameter's value"
    TEST = "Names the test"
    UNIT = "Unit"
    VISIT = "Tells a patient's rows apart"
    ADVERSE_EVENT = "Adverse event"
    EXCLUDED = "Marks excluded values"
    INCLUDED = "Marks usable values"
    ANALYSED = "Marks analysed values"
    REMARK = "Says “excluded” of some values"
    ACTIVE = "Marks active rows"
    DELETED = "Marks deleted rows"
    ROW_STATUS = "The row's status"
    PATIENT_STATUS = "The patient's status"


EXCLUSIONS = (Role.EXCLUDED, Role.INCLUDED, Role.ANALYSED, Role.REMARK)
ROW_MARKS = (Role.ACTIVE, Role.DELETED, Role.ROW_STATUS, Role.PATIENT_STATUS)

_FLAG = "(yn|yesno|fl|fn|flag)?"
_PK = "(pk|pp|auc|nca|pharmacokinetics?)"
_FROM_PK = f"((from|for|in)?{_PK}?(analysis|summary|stats)?)"
# Matched against a squashed header. For each role, the names to prefer come first.
_NAMES = {
    Role.PARAMETER: ("paramcd", "pptestcd|(pk)?param(eter)?code", "pptest|(pk)?param(eter)?(name)?"),
    Role.VALUE: ("aval", "ppstresn", "pporres", "ppstresc", "estimate|(parameter)?(value|result)"),
    Role.TEST: ("rstestcd", "rstest"),
    Role.UNIT: (r"avalu|pp(stresu|orresu)|exdosu|doseu|aucu|(dose|pk|auc\w*|c(max|min|avg|trough)|result)?units?",),
    Role.VISIT: (
        "a?visit(name|label|id|num|number|no|n)?|(redcap|study)?event(name|id|label|oid)?|folder(name)?|instancename"
        "|a?(timepoint|tpt)|a?period|a?cycle(no|number)?|(study|pk|nominal)?day|occasion|epoch",
        "analyte|compound|ppcat|parcat1|ppspec|matrix|specimen|rseval",
        "(redcap)?repeat(instrument|instance)|form(name)?|datapagename|recordposition|(repeatingdata|report)name.*",
    ),
    Role.ADVERSE_EVENT: ("ae(term|decod|seq)?|adverseevent(term)?|preferredterm",),
    Role.EXCLUDED: (f"(is|{_PK})?excl(uded?|usion)?{_FROM_PK}(reason)?{_FLAG}|reasonforexclusion",),
    Role.INCLUDED: (
        f"({_PK}(evaluable|evaluability|eval|evl|pop|population|(analysis)?set)|evaluable(for)?{_PK}(analysis)?"
        f"|{_PK}?included?{_FROM_PK}){_FLAG}|pk(as)?fl",
    ),
    Role.ANALYSED: ("anl01fl",),
    Role.ACTIVE: (f"(is|record|row|datapage|form)?active{_FLAG}",),
    Role.DELETED: (f"(is|record|row)?(deleted|inactive|inactivated|archived){_FLAG}",),
    Role.ROW_STATUS: ("(record|row|form)?(status|state)",),
    Role.PATIENT_STATUS: ("(participant|subject|patient)status",),
}
_PATTERNS = [(role, rank, re.compile(name)) for role, names in _NAMES.items() for rank, name in enumerate(names)]
_SAYS_EXCLUDED = re.compile(r"excl(uded?)?\b", re.IGNORECASE)
_GONE = frozenset({"deleted", "archived"})
_OVERALL_RESPONSE = re.compile(
    r"i?(ovrlresp|ovrresp|ovr|c?bor|bestresp|(best)?(confirmed)?overallresponse.*|bestresponse)"
)


def role_named(key: str) -> tuple[Role, int] | None:
    return next(((role, rank) for role, rank, pattern in _PATTERNS if pattern.fullmatch(key)), None)


def is_overall_response(key: str) -> bool:
    return bool(_OVERALL_RESPONSE.fullmatch(key))


def rules_out(role: Role, cell: Cell) -> bool:
    """Whether a cell under one of EXCLUSIONS or ROW_MARKS says that its value, or its row, does not count."""
    if role == Role.REMARK:  # asked of every cell in a table
        return bool(_SAYS_EXCLUDED.match(cell.text))
    text, said = folded(cell.text), plain_answer(cell)
    match role:
        case Role.EXCLUDED:  # PKNCA writes the reason
            return said is not False and text not in MISSING | DASHES | {"none", "include", "included"}
        case Role.INCLUDED:
            return said is False or text in ("ne", "not evaluable", "non-evaluable", "exclude", "excluded")
        case Role.ANALYSED:
            return said is not True
        case Role.ACTIVE:
            return said is False or text in _GONE | {"inactive"}
        case Role.DELETED:
            return said is True or text in _GONE | {"inactive", "x"}
        case Role.ROW_STATUS:
            return text in _GONE | {"inactive", "inactivated"}
    return text in _GONE  # an inactive patient has merely left the trial, and still counts
