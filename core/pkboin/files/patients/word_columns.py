"""Cells that hold words: outcomes, flags, IDs and cohorts."""

import re

from pkboin.files.patients.column import DASHES, MISSING, CellError, folded
from pkboin.files.patients.number_column import number_readings
from pkboin.files.tables.sheet import Cell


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
_DLT_WORDS = {"dlt": True, "no dlt": False}
_STABLE = _words("sd, stable, stable disease, non-cr/non-pd, non-cr / non-pd, non-cr non-pd")
_RESPONSE_WORDS = {
    **dict.fromkeys(
        _words("cr, pr, cr/pr, complete response, partial response, complete remission, partial remission"), True
    ),
    **dict.fromkeys(_words("response, responder"), True),
    **dict.fromkeys(_words("pd, progression, progressive disease, disease progression"), False),
    **dict.fromkeys(_words("ne, not evaluable, non-evaluable, inevaluable"), False),
    **dict.fromkeys(_words("no response, non-responder, nonresponder, non responder"), False),
    **dict.fromkeys(_STABLE, False),
}
_EVALUABLE_WORDS = {"evaluable": True, **dict.fromkeys(_words("ne, not evaluable, non-evaluable, inevaluable"), False)}


def _parts(text: str) -> list[str]:
    """The two halves of "Partial response (PR)" or "1 = Yes", or else the whole text."""
    match = re.fullmatch(r"([^()]+?) ?\(([^()]+)\)|(\w+) ?(?:[=:]| - ) ?(.+)", text[:100])
    return [part for part in match.groups() if part] if match else [text]


def _whole_number(text: str) -> int | None:
    """Also as programs write one: 2.0, 2,00 or 2E+00."""
    number = min(number_readings(Cell(text)).values(), default=-1.0)
    return int(number) if 0 <= number < 1e9 and number.is_integer() else None


def _answer(cell: Cell, own_words: dict[str, bool], expected: str) -> bool | None:
    def meaning(word: str) -> bool | None:
        if word in own_words:
            return own_words[word]
        if word in _YES or word in _NO:
            return word in _YES
        if (number := _whole_number(word)) in (0, 1):
            return number == 1
        if word in _PENDING:
            return None
        raise CellError(f"is not {expected}")

    meanings = {meaning(part) for part in _parts(folded(cell.text))}
    if len(meanings) > 1:
        raise CellError(f"is not {expected}")
    return meanings.pop()


def read_dlt(cell: Cell) -> bool | None:
    return _answer(cell, _DLT_WORDS, "yes, no or pending")


def read_response(cell: Cell) -> bool | None:
    return _answer(cell, _RESPONSE_WORDS, "yes, no, pending, CR, PR, SD, PD or NE")


def is_stable_disease(cell: Cell) -> bool:
    return not _STABLE.isdisjoint(_parts(folded(cell.text)))


def read_backfill(cell: Cell) -> bool:
    return cell.text not in DASHES and _answer(cell, {"backfill": True}, "yes or no") is True


def read_evaluable(cell: Cell) -> bool:
    return _answer(cell, _EVALUABLE_WORDS, "yes or no") is not False


def read_id(cell: Cell) -> str:
    if not cell.text:
        raise CellError("is blank, but the patient needs an ID")
    return cell.text


def read_cohort(cell: Cell) -> int:
    number = _whole_number(re.sub(r"^((cohorte?|kohorte|coh|c)[ .#_]*|#)", "", folded(cell.text)))
    if number is not None:
        return number
    raise CellError("is not a cohort number" if cell.text else "is blank, but the patient needs a cohort number")
