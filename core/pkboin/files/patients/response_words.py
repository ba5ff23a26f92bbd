"""The response categories of RECIST, iRECIST, Lugano and IMWG that are plainly a response or not.

The rest are left for the user to settle: unconfirmed progression (iUPD), an indeterminate (IR) or minimal (MR)
response, and any unconfirmed response.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from pkboin.files.patients.word_columns import parts
from pkboin.files.tables.column import folded


class Category(NamedTuple):
    """`is_open` marks stable disease, after which a patient may still respond."""

    code: str
    responded: bool
    is_open: bool = False


_KIND = "(metabolic|radiologic(al)?|radiographic)?"
_RESPONSE = "(response|remission)"
_WORDS = {
    Category("CR", True): f"i?cr|cmr|(immune)?complete{_KIND}{_RESPONSE}",
    Category("PR", True): f"i?pr|pmr|(immune)?partial{_KIND}{_RESPONSE}",
    Category("sCR", True): f"scr|stringent(cr|complete{_RESPONSE})",
    Category("VGPR", True): f"vgpr|verygood(pr|partial{_RESPONSE})",
    Category("CR/PR", True): "cr(or)?pr",
    Category("SD", False, True): "i?sd|nmr|smd|(immune)?stable(metabolic)?(disease)?|nometabolicresponse",
    Category("non-CR/non-PD", False, True): "noni?crnon(iu)?pd",
    Category("PD", False): (
        "pd|icpd|pmd|(disease)?progression|(immune)?(confirmed)?progressive(metabolic)?disease|(clinical)?relapse"
    ),
    Category("NE", False): "i?ne|(not|non|in|un)evaluable",
}
BOUNDARY_CODES = frozenset(category.code for category in _WORDS) - {"PD", "NE"}


@lru_cache(maxsize=256)
def category_of(text: str) -> Category | None:
    """Also of "Partial response (PR)" and "2 = PR", where a number is the system's own code."""
    if len(text) > 100:
        return None
    found = {_category(part) for part in parts(folded(text)) if not part.isdecimal()}
    return found.pop() if len(found) == 1 else None


def is_respelling(one: str, other: str) -> bool:
    """As "SD" and "Stable disease". Two abbreviations, such as "SD" and "iSD", are of different criteria."""
    alike = folded(one) == folded(other) or " " in one + other
    return alike and (category := category_of(one)) is not None and category == category_of(other)


def _category(text: str) -> Category | None:
    key = re.sub(r"[\s_/-]", "", text)
    return next((category for category, words in _WORDS.items() if re.fullmatch(words, key)), None)
