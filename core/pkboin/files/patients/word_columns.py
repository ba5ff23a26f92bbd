"""Cells that hold words: answers, flags, grades, IDs and cohorts."""

import re

from pkboin.files.tables.column import DASHES, MISSING, CellError, folded
from pkboin.files.tables.number_column import number_readings
from pkboin.files.tables.sheet import Cell
from pkboin.patients import HIGHEST_GRADE


def _words(text: str) -> frozenset[str]:
    return frozenset(folded(word) for word in text.split(","))


_YES = _words(
    "yes, y, true, t, ja, j, oui, sí, sim, tak, ano, igen, kyllä, evet, да, 是, はい, あり,"
    "wahr, vrai, verdadero, vero, waar, verdadeiro, sant, sand, sann, tosi, prawda, pravda, igaz, doğru, истина"
)
_NO = _words(
    "no, n, false, f, nein, non, nee, nej, nei, não, nie, nem, ei, hayır, нет, 否, いいえ, なし,"
    "falsch, faux, falso, onwaar, falskt, falsk, usann, epätosi, fałsz, nepravda, hamis, yanlış, yanliş, ложь"
)
_PENDING = MISSING | _words(
    "ongoing, awaited, awaiting, not yet, not yet known, not yet assessed, too early, in progress, unknown, unk, u,"
    "ausstehend, offen, en attente, en cours, pendiente"
)
_EVALUABLE_WORDS = {"evaluable": True, **dict.fromkeys(_words("ne, not evaluable, non-evaluable, inevaluable"), False)}


def parts(text: str) -> list[str]:
    """The two halves of "Partial response (PR)" or "1 = Yes", or else the whole text."""
    match = re.fullmatch(r"([^()]+?) ?\(([^()]+)\)|(\w+) ?(?:[=:]| - ) ?(.+)", text[:100])
    return [part for part in match.groups() if part] if match else [text]


def whole_number(text: str) -> int | None:
    """Also as programs write one: 2.0, 2,00 or 2E+00."""
    number = min(number_readings(Cell(text)).values(), default=-1.0)
    return int(number) if 0 <= number < 1e9 and number.is_integer() else None


def answer(cell: Cell, own_words: dict[str, bool], expected: str) -> bool | None:
    def meaning(word: str) -> bool | None:
        if word in own_words:
            return own_words[word]
        if word in _YES or word in _NO:
            return word in _YES
        if (number := whole_number(word)) in (0, 1):
            return number == 1
        if word in _PENDING:
            return None
        raise CellError(f"is not {expected}")

    meanings = {meaning(part) for part in parts(folded(cell.text))}
    if len(meanings) > 1:
        raise CellError(f"is not {expected}")
    return meanings.pop()


def plain_answer(cell: Cell) -> bool | None:
    """None for anything but a yes or a no."""
    try:
        return answer(cell, {}, "yes or no")
    except CellError:
        return None


def read_reached(cell: Cell) -> bool | None:
    return None if cell.text in DASHES else answer(cell, {"reached": True, "not reached": False}, "yes or no")


def read_grade(cell: Cell) -> int | None:
    text = folded(cell.text)
    if text in _PENDING | DASHES:
        return None
    grade = whole_number(re.sub(r"^(ctcae )?(grade|gr|g)[ .]*", "", parts(text)[0]))
    if grade is None or grade > HIGHEST_GRADE:
        raise CellError(f"is not a grade from 1 to {HIGHEST_GRADE}")
    return grade or None


def read_backfill(cell: Cell) -> bool:
    return cell.text not in DASHES and answer(cell, {"backfill": True}, "yes or no") is True


def read_evaluable(cell: Cell) -> bool:
    return answer(cell, _EVALUABLE_WORDS, "yes or no") is not False


def read_id(cell: Cell) -> str:
    if not cell.text:
        raise CellError("is blank, but the patient needs an ID")
    return cell.text


def read_cohort(cell: Cell) -> int:
    number = whole_number(re.sub(r"^((cohorte?|kohorte|coh|c)[ .#_]*|#)", "", folded(cell.text)))
    if number is not None:
        return number
    raise CellError("is not a cohort number" if cell.text else "is blank, but the patient needs a cohort number")
