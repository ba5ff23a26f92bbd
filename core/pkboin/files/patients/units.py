"""Units of dose and of exposure: finding them in a header, and converting between them."""

import re
from fractions import Fraction
from functools import lru_cache

from pkboin.files.tables.column import folded

BRACKETS = r"\((?:[^()]|\([^()]*\))*\)|\[[^\[\]]*\]"
UNIT = r"([mμunp]?(g|mol|m)|mcg|gy|[mg]bq|mci|m?iu|units?|cells|ml)"
TIME = "(h|hrs?|hours?|min|d|days?)"

_RUN_IN = re.compile(
    rf"((?<![^\W_]){TIME}[\W_x]*)?[mμunp](g|mol)[\W_x]*({TIME}[\W_]*)?(per)?[mdμu]?l\b([\W_]*{TIME}\b)?"
)
_PREFIXES = {"": 0, "m": 3, "μ": 6, "u": 6, "mc": 6, "n": 9, "p": 12}
_SIZES: dict[str, tuple[str, Fraction]] = {
    **{
        prefix + base: (base, Fraction(1, 10**power))
        for prefix, power in _PREFIXES.items()
        for base in ("g", "mol", "l", "iu")
    },
    "dl": ("l", Fraction(1, 10)),
    **dict.fromkeys(("min", "mins", "minute", "minutes"), ("h", Fraction(1, 60))),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), ("h", Fraction(1))),
    **dict.fromkeys(("d", "day", "days"), ("h", Fraction(24))),
}


def header_unit(header: str) -> str:
    """The unit in a header such as "Dose (mg/kg)" or "dose_mg", or ""."""
    candidates = [piece.strip() for note in re.findall(BRACKETS, header) for piece in re.split("[,;]", note[1:-1])]
    for words in re.split("[,;]", re.sub(",(?! )", ", ", re.sub(BRACKETS, "", header).strip())):
        candidates += [words[gap.end() :] for gap in re.finditer(r"[\s_]+", words)]
    units = (unit for text in candidates if is_unit(unit := re.sub(r"^in[\s_]", "", text)))
    run_in = _RUN_IN.search(folded(header))
    return next(units, run_in[0] if run_in else "").replace("_", " ")


def is_unit(text: str) -> bool:
    """Also one that is not known, if it is multiplied by a time as an AUC's is."""
    return bool(re.match(rf"({TIME}[\W_x]*)?{UNIT}(\b|_|h|x)|\S*([·*×.]{TIME}\b|\b{TIME}[·*×])", folded(text)))


@lru_cache(maxsize=256)
def factor(unit: str, into: str) -> Fraction | None:
    """What turns a value in one unit into a value in another. None if they measure different things."""
    (kind, size), (other_kind, other_size) = _parsed(unit), _parsed(into)
    return size / other_size if kind == other_kind else None


def _parsed(unit: str) -> tuple[list[tuple[str, int]], Fraction]:
    """A word that is not known, such as "kg" in mg/kg, converts only to itself."""
    text = re.sub(r"(?<=g)x?(?=hr?\b)|(?<=\bh)x?(?=[mμunp]g\b)|(?<=\bhr)x?(?=[mμunp]g\b)", " ", folded(unit))
    text = re.sub(r"\b([mμunp])m\b(?!\^?2)", r"\1mol/l", re.sub(r"\bper\b", "/", text.replace("_", " ")))
    text = re.sub(r"/ ?\(([^()]*)\)", lambda match: "/" + "/".join(re.findall(r"\w+", match[1])), text)
    kind, size = [], Fraction(1)
    for slash, word, inverse in re.findall(r"(/?) ?([^\W_]+(?:\^2)?)(\^?[-−]1)?", text):
        if word != "x":
            base, scale = _SIZES.get(word, (word.replace("^", ""), Fraction(1)))
            # People write ng/mL·h and ng h mL for ng·h/mL, and mg_kg for mg/kg.
            power = -1 if slash or inverse or base in ("l", "kg", "m2") else 1
            kind.append((base, power))
            size *= scale**power
    return sorted(kind), size
