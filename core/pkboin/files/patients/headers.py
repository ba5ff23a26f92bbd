"""Which field a column's header names."""

import re
from typing import NamedTuple

from pkboin.design import Design
from pkboin.files.patients.column import DAY_FIELDS, folded, list_fields
from pkboin.patients import MEASURE_PREFIX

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
_AUC = r"auc(\d.*|(to)?(last|lst|inf|infinity|ifo|ifp|all|tau|t|ss|int|value)(obs|pred)?(ss)?)?"
_UNIT = r"([mμunp]?(g|mol|m)|gy|[mg]bq|mci|m?iu|units?|cells|ml)"
_PK_UNIT = rf"(h|hr)?{_UNIT}x?(h|hr|min|d|day)?(per)?([mdμu]?l)?(h|hr)?"


def _when(event: str, suffix: str, prefix: str) -> str:
    return rf"{event}(onset|start)?{suffix}|{prefix}(of|to|de|du)?(first)?{event}(onset)?"


def _date_of(event: str) -> str:
    return _when(event, _DATE, _DATE)


def _days_to(event: str) -> str:
    return _when(event, _DAYS, "(days?|time)") + f"|(days?|time)to{event}days"


# For each field, the surest names come first. A column with a surer name is preferred.
_NAMES = {
    "id": (f"{_PERSON}{_NUMBER}|usubjid|uniquesubject{_NUMBER}", _PERSON, "id|pid|recordid", "screening(id|no|number)"),
    "cohort": (f"(dose)?(cohort|kohorte|cohorte|coorte)({_NUMBER}|n)?",),
    "dose": (
        f"(assigned)?dose(level|lvl|lev|index)({_NUMBER}|n|assigned)?|dl|dosisstufe",
        f"(assigned|actual|starting)?(dose|dosis|dosage)(level|amount|given|assigned|received|label)?(in)?"
        f"({_UNIT}(per)?(kg|m2|day|d)?)?|exdose|dose[ap]",
        "level|dosegroup|(planned|nominal)dose|trt(01)?a",
        "trt(01)?p",
    ),
    "dlt": (f"(any|had|has)?{_DLT}((in|during)?(cycle|c)1)?{_FLAG}|cycle1dlt|aedlt(fl)?", f"{_TOXICITY}{_FLAG}"),
    "response": (
        f"{_RESPONSE_KIND}{_RESPONSE}(recist(11)?)?{_FLAG}|cbor|bestresp",
        f"{_EFFICACY}{_FLAG}|recist(11)?|ovrlresp|rsstresc|rsorres|or",
    ),
    "auc": (f"(pk|plasma)?{_AUC}({_PK_UNIT})?|areaunder(the)?curve", "pk(value|exposure)?|exposure"),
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
    "evaluable": (f"(is)?(evaluable|eval|evl|auswertbar){_FLAG}", f"dlt(evaluable|eval|evl){_FLAG}|evaluablefordlt"),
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
_BRACKETS = r"\([^()]*\)|\[[^\[\]]*\]"
# With one of these, a header means something other than the field that it starts with.
_NOT_AN_OUTCOME = r"\b(grade|count|number|no\. of|type|term|description|rate|duration|reason)\b|%|\(n\)"
_NOT_IN_DAYS = r"\b(weeks?|wks?|months?|years?|hours?|h)\b"
_OTHER_MEANINGS = {
    **dict.fromkeys(("dlt", "response"), _NOT_AN_OUTCOME),
    **dict.fromkeys(DAY_FIELDS, _NOT_IN_DAYS),
    "auc": r"(?<![a-z])(log|ln|dose|ratio|units?|date|flag|cv)(?![a-z])|norm|extrap|%",
}
_ANY_NAME = re.compile(
    "|".join(f"(?P<{field}__{rank}>{name})" for field, names in _NAMES.items() for rank, name in enumerate(names))
)


class Named(NamedTuple):
    """A header's field. The lower the rank, the surer the name."""

    field: str
    rank: int


def squashed(header: str) -> str:
    return re.sub(r"[\W_]", "", folded(header))


def field_named(header: str, design: Design) -> Named | None:
    if not header or len(header) > 150 or unit_column_of(header):
        return None
    text = re.sub(r"(?<=[a-z])(\.\d|\.\.\.\d+)$", "", folded(header))  # pandas and R number a repeated header
    bare = re.sub(_BRACKETS, "", text)
    for key in dict.fromkeys(map(squashed, (text, bare, re.split(r"[,:]| - ", bare)[0]))):
        for measure in design.pk_measures:
            if re.fullmatch(f"{squashed(measure.name)}({_PK_UNIT})?", key):
                return Named(MEASURE_PREFIX + measure.name, -1)
        if (named := _named(key, squashed(design.pk_name))) and named.field in list_fields(design):
            other_meaning = _OTHER_MEANINGS.get(named.field)
            is_other = other_meaning and re.search(other_meaning, text.removeprefix(folded(design.pk_name)))
            return None if is_other else named
    return None


def _named(key: str, pk_name: str) -> Named | None:
    match = _ANY_NAME.fullmatch(key)
    field, _, rank = str(match.lastgroup).partition("__") if match else ("auc", "", "")
    if field == "auc" and pk_name and re.fullmatch(f"{pk_name}({_PK_UNIT})?", key):
        return Named(field, -1)
    return Named(field, int(rank)) if match else None


def unit_column_of(header: str) -> str:
    """The field whose unit a column such as EXDOSU gives, or ""."""
    key = squashed(re.sub(_BRACKETS, "", header[:150]))
    if re.fullmatch("exdosu|doseu|doseunits?", key):
        return "dose"
    return "auc" if re.fullmatch(r"pp(stresu|orresu)|aucu|(auc.*|pk|cmax)units?", key) else ""


def lookalike(header: str) -> str:
    """The field that an unknown header may hold, or ""."""
    key = squashed(header[:150])
    return next((field for field, pattern in _LOOKALIKES.items() if re.search(pattern, key)), "")


def counts_days(header: str) -> bool:
    """Whether numbers under this header are days, and not dates that lost their format."""
    return bool(re.search(r"day(?!1)|(?<!date)time", squashed(header)))


def names_levels(header: str) -> bool:
    return bool(re.search("level|lvl|index|stufe|^dl$", squashed(header)))


def header_unit(header: str) -> str:
    """The unit in a header such as "Dose (mg/kg)" or "dose_mg", or ""."""
    text = folded(header)
    candidates = [note[1:-1].strip() for note in re.findall(_BRACKETS, text)]
    candidates += re.findall(r"^[^\s_,]+(?:[\s_]level)?[\s_,]+(.*)", text)
    for candidate in candidates:
        unit = re.sub(r"^in[\s_]", "", candidate)
        if re.match(rf"((h|hr|day)\W*)?{_UNIT}(\b|_|h|x)", unit):
            return unit.replace("_", "/")
    return ""


def unit_key(unit: str) -> tuple[str, ...]:
    """Equal for two spellings of one unit, such as "ng·h/mL" and "hr*ng/ml"."""
    spellings = {"hr": "h", "hrs": "h", "hour": "h", "mcg": "μg", "ug": "μg", "umol": "μmol", "um": "μm", "d": "day"}
    parts = re.findall(r"[^\W_]+", re.sub(r"(?<=g)(?=hr?\b)", " ", folded(unit)))
    return tuple(sorted(spellings.get(part, part) for part in parts if part not in ("per", "x")))


def has_other_coding(header: str) -> bool:
    """Whether a header says that 0 is yes or 1 is no, as in "DLT (1 = no, 2 = yes)"."""
    return bool(re.search(r"\b(0 ?[=:] ?y(es)?|1 ?[=:] ?no?|y(es)? ?= ?0|no? ?= ?1)\b", folded(header)))
