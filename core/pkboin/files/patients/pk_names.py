"""The names that laboratories give to PK parameters, as headers or down a long table's parameter column."""

import re

from pkboin.design import Design
from pkboin.files.patients.fields import squashed
from pkboin.files.patients.units import TIME, UNIT
from pkboin.patients import heading, pk_fields

BY_NAME, AS_AUC, VAGUELY = -1, 0, 1

_UNIT_AFTER = re.compile(rf"(?<=.{{3}})({TIME}x?)??{UNIT}x?{TIME}?(per)?([mdμu]?l)?{TIME}?$")
_SPELLINGS = {
    "auclast": "auc0?(to)?(t?last|lst|t)(nonzeroconc(entration)?)?",
    "aucinf": "auc0?(to)?(inf|infinity|ifo)(obs|observed)?",
    "aucinfpred": "auc0?(to)?((inf|infinity)pred(icted)?|ifp)",
    "auctau": "auc(0?(to)?tau|overdosinginterval)",
    "cmax": "cmax|max(imum)?conc(entration)?",
    "cmin": "cmin|min(imum)?conc(entration)?",
    "cavg": "cavg?|averageconc(entration)?",
    "ctrough": "ctrough|ctrou|conctrough|trough(conc(entration)?)?",
}
_ANY_AUC = re.compile(
    rf"(pk|plasma)?(auc(int)?(\d+to)?(\d+{TIME}?)?(last|inf|tau|all|value|fromt1tot2)?(obs|pred)?(ss)?"
    r"((c|cycle)\d+)?((d|day)\d+)?|areaunder(the)?curve)"
)


def pk_field(key: str, design: Design) -> tuple[str, int] | None:
    """The field that a squashed name stands for, and how surely."""
    fields = {_parameter(squashed(heading(design, field))): field for field in pk_fields(design)}
    names = [_parameter(key), _parameter(_UNIT_AFTER.sub("", key))]
    if named := next((fields[name] for name in names if name in fields), None):
        return named, BY_NAME
    takers = [field for name, field in fields.items() if field == "auc" or _is_auc(name)]
    if len(takers) == 1 and any(map(_is_auc, names)):
        return takers[0], AS_AUC
    return ("auc", VAGUELY) if takers == ["auc"] and re.fullmatch("pk(value|exposure)?|exposure", key) else None


def is_concentration(name: str) -> bool:
    """Whether a measure is plainly not an AUC, as Cmax is not."""
    return (parameter := _parameter(squashed(name))) in _SPELLINGS and not _is_auc(parameter)


def _parameter(key: str) -> str:
    key = re.sub(r"^auc0?(?:to)?([1-9]\d*)(?:h|hrs?|hours)?$", r"auc\1", key)
    return next((name for name, spellings in _SPELLINGS.items() if re.fullmatch(spellings, key)), key)


def _is_auc(name: str) -> bool:
    return bool(_ANY_AUC.fullmatch(re.sub("^auc0(?=[a-z])", "auc", name)))
