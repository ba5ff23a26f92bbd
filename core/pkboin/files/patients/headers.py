"""Which field a column's header names."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from pkboin.design import Design
from pkboin.files.patients import pk_names
from pkboin.files.patients.fields import DAY_FIELDS, DETAILS, is_measure, list_fields, squashed
from pkboin.files.patients.qualifiers import Role, role_named
from pkboin.files.patients.remarks import is_harmless
from pkboin.files.patients.units import BRACKETS, UNIT
from pkboin.files.tables.column import folded
from pkboin.patients import heading

# The patterns are matched against a whole header, lower-case and with only its letters and digits.
_PERSON = "(patient|subject|participant|subj|pat|pt|paciente|paziente|patienten|sujet|case)"
_NUMBER = "(id|identifier|no|nr|num|number|code)"
_DLT = "(dlts?|doselimitingtoxicity|doselimitingtoxicities)"
_TOXICITY = "(tox|toxicity|toxicite|toxizitat|toxicidad)"
_RESPONSE = "(response|resp|rsp|responder|responded|reponse|ansprechen|respuesta|risposta|bor|orr)"
_RESPONSE_KIND = "(best|overall|objective|confirmed|tumou?r|clinical|efficacy|recist)*"
_RESPONSE_EVENT = f"(first)?{_RESPONSE_KIND}{_RESPONSE}(assessment)?"
_EFFICACY = "(eff|efficacy)"
_FLAG = "(yn|yesno|01|10|fl|fn|flag|status|outcome|observed|occurred|event|indicator)?"
_DATE = "(date|dt|dtc|dtm|dat|datetime|datum)"
_DAYS = "(days?|time)(afterstart|fromstart|sincestart)?"
_START = (
    "((treatment|trt|dosing|dose|therapy)?start(ed)?(of)?(treatment|dosing)?|(first|1st)(dose|dosing|treatment)"
    "|c1d1|cycle1day1|dosing|dosed|behandlungsbeginn)"
)
_ENROLMENT = "(enroll?(ment|ed)?|entry|arrival|accrual|onstudy|registration|treatment|dose)"
_LEAVING = "(left|leaving|withdrawal|(study)?discontinuation|offstudy)"


def _when(event: str, suffix: str, prefix: str) -> str:
    return rf"{event}(onset|start)?{suffix}|{prefix}(of|to|de|du)?(first)?{event}(onset)?"


def _date_of(event: str) -> str:
    return _when(event, _DATE, _DATE)


def _days_to(event: str) -> str:
    return _when(event, _DAYS, "(days?|time)") + f"|(days?|time)to{event}days"


# For each field, the surest names come first. A column with a surer name is preferred.
_NAMES = {
    "id": (
        f"{_PERSON}{_NUMBER}",
        f"{_PERSON}|usubjid|uniquesubject{_NUMBER}",
        "id|pid|record(id|no|number)",
        "screening(id|no|number)",
    ),
    "cohort": (f"(dose)?(cohort|kohorte|cohorte|coorte)({_NUMBER}|n)?",),
    "dose": (
        f"(assigned)?dose(level|lvl|lev|index)({_NUMBER}|n|assigned)?|dl|dosisstufe",
        f"(assigned|actual|starting)?(dose|dosis|dosage)(level|amount|given|assigned|received|label)?(in)?"
        f"({UNIT}(per)?(kg|m2|day|d)?)?|exdose|dose[ap]",
        "level|dosegroup|(planned|nominal)dose|trt(01)?a",
        "trt(01)?p",
    ),
    "dlt": (f"(any|had|has)?{_DLT}((in|during)?(cycle|c)1)?{_FLAG}|cycle1dlt|aedlt(fl)?", f"{_TOXICITY}{_FLAG}"),
    "response": (
        f"{_RESPONSE_KIND}{_RESPONSE}(recist(11)?)?{_FLAG}|cbor|bestresp",
        f"{_EFFICACY}{_FLAG}|recist(11)?|ovrlresp|rsstresc|rsorres|or",
    ),
    "start_date": (
        f"{_START}{_DATE}?|{_DATE}(of)?{_START}|trtsdt[cm]?|tr01sdt|exstdtc?|exstdat|rfxstdtc",
        f"{_START}days?|day(of)?{_START}|rfstdtc",
        f"{_ENROLMENT}({_DATE}|days?)|({_DATE}|day)(of)?{_ENROLMENT}|enroll?(ment|ed)?|enrldt|arrival|entry",
        f"({_START}|{_ENROLMENT})time",
    ),
    "dlt_date": (f"{_date_of(_DLT)}|dltonset|dltstdtc?", _days_to(_DLT), _date_of(_TOXICITY), _days_to(_TOXICITY)),
    "response_date": (
        _date_of(_RESPONSE_EVENT),
        _days_to(_RESPONSE_EVENT),
        f"{_date_of(_EFFICACY)}|rsdtc?|rsdat",
        _days_to(_EFFICACY),
    ),
    "backfill": (f"(is)?(backfill(ed)?|bkfl|bkfill)(patient)?{_FLAG}",),
    "evaluable": (
        f"(is)?(evaluable|eval|evl|auswertbar){_FLAG}",
        f"(dlt(evaluable|eval|evl)|evaluable(for)?dlt){_FLAG}",
    ),
    "dlt_term": (f"{_DLT}(term|description|preferredterm|pt|type|name)",),
    "dlt_grade": (f"{_DLT}(ctcae|tox|toxicity)?(grade|gr)|gradeof{_DLT}",),
    "left_date": (f"left(on|{_DATE})|{_date_of(_LEAVING)}|eosdt", f"leftdays?|{_days_to(_LEAVING)}"),
    "left_reason": (f"{_LEAVING}reason|reason(for|of)?{_LEAVING}|dcsreas",),
    "pk_reached": (f"(pk)?(target)?reached(target)?{_FLAG}",),
    "note": ("notes?", "comments?|remarks?|kommentar|bemerkung(en)?|commentaires?|coval"),
}
# An unknown header with one of these in it may hold a field, and is worth a warning if the field was not found.
_WHEN_WORDS = "date|dt|day|dy|time|onset|when"
_LOOKALIKES = {
    "backfill": "backf|bkf|^bf",
    "evaluable": "evaluab|eval|evl|replace|exclu|withdr",
    "dlt_date": f"^(?=.*(dlt|tox|^ae)).*({_WHEN_WORDS})",
    "response_date": f"^(?=.*(resp|rsp|eff|progress|assess|scan|^pd)).*({_WHEN_WORDS})",
    "start_date": "start|enrol|firstdos|^date$",
    "cohort": "cohort|^coh|^group$",
    "dlt": "dlt|tox",
    "response": "resp|effic|recist",
    "auc": "auc|cmax|ctrough|exposure",
    "dose": "dos[ei]",
    "id": "patient|subj|particip|^name$",
}
# With one of these, a header means something other than the field that it starts with.
_NOT_AN_OUTCOME = r"\b(grade|count|number|no\. of|type|term|description|rate|duration|reason)\b|%|\(n\)"
_NOT_IN_DAYS = r"\b(weeks?|wks?|months?|years?|hours?|h)\b"
_OTHER_MEANINGS = {
    **dict.fromkeys(("dlt", "response"), _NOT_AN_OUTCOME),
    **dict.fromkeys(DAY_FIELDS, _NOT_IN_DAYS),
    "auc": r"(?<![a-z])(log|ln|dose|ratio|units?|date|flag|cv)(?![a-z])|norm|extrap|%|[_./]dn?(_|$)",
    "evaluable": r"efficacy|response|\b(pk|pd)\b",
}
_ANY_NAME = re.compile(
    "|".join(f"(?P<{field}__{rank}>{name})" for field, names in _NAMES.items() for rank, name in enumerate(names))
)


class Named(NamedTuple):
    """A header's field, or its Role. The lower the rank, the surer the name.

    With a `doubt`, which says why, the column is read only if the user chooses it.
    """

    field: str
    rank: int
    doubt: str = ""


def field_named(header: str, design: Design) -> Named | None:
    if not header or len(header) > 150:
        return None
    text = re.sub(r"(?<=[a-z])(\.\d|\.\.\.\d+)$", "", folded(header))  # pandas and R number a repeated header
    for key, remarks in _readings(text):
        if named := _named(key, design):
            return _qualified(named, text, remarks, design)
    return None


def _readings(text: str) -> Iterator[tuple[str, list[str]]]:
    """Each name that a header could be, with the remarks that this leaves over. "DLT (date)" is a name as a whole."""
    name, *remarks = re.split(r"[,:]| - |(?=___)", re.sub(BRACKETS, "", text), maxsplit=1)
    remarks = [*(remark[1:-1] for remark in re.findall(BRACKETS, text)), *remarks]
    if "___" not in text:  # REDCap's name for one tick box of several
        yield squashed(text), []
        for remark in remarks:
            others = [other for other in remarks if other != remark]
            yield squashed(name + remark), others
            yield squashed(remark + name), others
    yield squashed(name), remarks


def _named(key: str, design: Design) -> Named | None:
    if (role := role_named(key)) and role[0] == Role.UNIT:
        return Named(*role)
    match = _ANY_NAME.fullmatch(key)
    field, _, rank = str(match.lastgroup).partition("__") if match else ("", "", "")
    if (measure := pk_names.pk_field(key, design)) and (design.pk_measures or not match):
        return Named(*measure)
    if field in list_fields(design):
        return Named(field, int(rank))
    for outcome, names in (("dlt", f"(worst|max)?{_TOXICITY}"), ("response", f"({_RESPONSE}|{_EFFICACY})")):
        if design.scale(outcome).graded and re.fullmatch(f"{names}(grade|level)", key):
            return Named(outcome, 2)
    return Named(*role) if role else None


def _qualified(named: Named, text: str, remarks: list[str], design: Design) -> Named | None:
    field = named.field
    if field not in list_fields(design):
        return named
    if is_measure(field):
        text = text.removeprefix(folded(heading(design, field)))
    elif field in ("dlt", "response") and design.scale(field).graded:
        text = text.replace("grade", "")
    if re.search(_OTHER_MEANINGS.get("auc" if is_measure(field) else field, "$^"), text):
        return None
    if field == "id" and re.fullmatch("(subject|patient|participant)id", text):
        return named._replace(rank=2)  # a system's own key, such as Rave's subjectId beside Subject
    if is_measure(field) and named.rank == pk_names.AS_AUC and text != "auc":
        name = heading(design, field)
        if pk_names.is_concentration(name):
            return named._replace(doubt=f"the design's PK measure is {name}")
    for remark in remarks if field not in ("id", "cohort", "note", *DETAILS) else ():
        repeated = _named(squashed(remark), design)
        if "___" in remark or not (is_harmless(remark, field) or (repeated and repeated.field == field)):
            return named._replace(doubt="its remark may change the meaning")
    return named


def lookalike(header: str) -> str:
    """The field that an unknown header may hold, or ""."""
    key = squashed(header[:150])
    return next((field for field, pattern in _LOOKALIKES.items() if re.search(pattern, key)), "")


def counts_days(header: str) -> bool:
    """Whether numbers under this header are days, and not dates that lost their format."""
    return bool(re.search(r"day(?!1)|(?<!date)time", squashed(header)))


def names_levels(header: str) -> bool:
    return bool(re.search("level|lvl|index|stufe|^dl$", squashed(header)))


def is_negated(header: str) -> bool:
    """As "No DLT" and "DLT (choice=No)" are."""
    return bool(re.search(r"^(no|non|not)\b|[(=] ?no\)|___(0|no)$", folded(header)))
