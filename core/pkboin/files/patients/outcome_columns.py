"""A column of DLTs or of responses: each cell's side, and its level or category."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from pkboin.files.patients.response_words import BOUNDARY_CODES, category_of
from pkboin.files.patients.word_columns import answer, parts, whole_number
from pkboin.files.tables.column import CellError, Column, folded, read_each
from pkboin.files.tables.sheet import Cell
from pkboin.levels import Scale
from pkboin.text import listing

_PLAIN_WORDS = {
    "dlt": {"dlt": True, "no dlt": False},
    "response": {"response": True, "responder": True}
    | dict.fromkeys(("no response", "non-responder", "nonresponder", "non responder"), False),
}


class Outcome(NamedTuple):
    """`level` is a level of the design, or else a response category as it was given."""

    side: bool | None
    level: str = ""


def read_outcomes(field: str, cells: Sequence[Cell], header: str, scale: Scale, typed: bool) -> Column[Outcome]:
    """One `typed` cell may hold just the first letters of a level."""
    are_grades = "grade" in folded(header) or any((whole_number(cell.text) or 0) > 1 for cell in set(cells))
    reader = _Outcomes(field, scale, are_grades, by_first_letters=typed and len(cells) == 1)
    return read_each(enumerate(cells), reader.read)


def may_still_respond(text: str, scale: Scale) -> bool:
    """Whether a response is stable disease, which leaves the question open whatever its date."""
    category = category_of(text)
    if category is None or not category.is_open:
        return False
    return not any(category_of(scale.names[index]) == category for index in scale.side(True))


class _Outcomes:
    def __init__(self, field: str, scale: Scale, are_grades: bool, by_first_letters: bool) -> None:
        self.field, self.scale, self.are_grades, self.by_first_letters = field, scale, are_grades, by_first_letters
        self.levels = {folded(name): index for index, name in enumerate(scale.names)} if scale.graded else {}
        categories = ("CR", "PR", "SD", "PD", "NE") * (field == "response")
        self.expected = listing(("yes", "no", "pending", *(scale.names if scale.graded else categories)), "or")

    def read(self, cell: Cell) -> Outcome:
        text = folded(cell.text)
        if named := {self.levels[part] for part in (text, *parts(text)) if part in self.levels}:
            return self._level([self.levels[text]] if text in self.levels else sorted(named))
        if self.levels and (number := whole_number(text)) is not None:
            return self._numbered(number)
        if self.by_first_letters and text not in ("", "yes", "no"):
            started = [index for name, index in self.levels.items() if name.startswith(text)]
            if text in ("y", "n") and any(self.scale.is_yes(index) != (text == "y") for index in started):
                raise CellError(f"could be {'yes' if text == 'y' else 'no'} or {self._names(started)}")
            if started:
                return self._level(started)
        if self.field == "response" and (outcome := self._category(cell.text)):
            return outcome
        return Outcome(answer(cell, _PLAIN_WORDS[self.field], self.expected))

    def _names(self, indexes: Sequence[int]) -> str:
        return listing((self.scale.names[index] for index in indexes), "or")

    def _level(self, indexes: Sequence[int]) -> Outcome:
        if len(indexes) > 1:
            raise CellError(f"could be {self._names(indexes)}")
        return Outcome(self.scale.is_yes(indexes[0]), self.scale.names[indexes[0]])

    def _numbered(self, number: int) -> Outcome:
        ending = [index for name, index in self.levels.items() if re.search(rf"(?<![\d.,]){number}$", name)]
        if not self.are_grades:
            raise CellError(f"could be a grade, or could mean {'yes' if number else 'no'}: write {self.expected}")
        if not ending:
            raise CellError(f"is not the number of a level: write {self.expected}")
        return self._level(ending)

    def _category(self, text: str) -> Outcome | None:
        if (category := category_of(text)) is None:
            return None
        own = {index: found for name, index in self.levels.items() if (found := category_of(name))}
        if same := [index for index, found in own.items() if found.code == category.code]:
            return self._level(same)
        # A design that counts SD as a response, or PR as none, has moved the line that the usual words rely on.
        if category.code in BOUNDARY_CODES and any(self.scale.is_yes(i) != found.responded for i, found in own.items()):
            raise CellError(f"is not {self.expected}")
        return Outcome(category.responded, text.upper() if self.by_first_letters and len(text) == 2 else text)
