"""Graded outcomes: the levels of toxicity and of efficacy, and the table of their utilities."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

from pkboin.errors import Problem
from pkboin.text import is_number, listing

PLAIN_LEVELS = ("no", "yes")
MOST_LEVELS = 5
_PENDING_WORDS = ("pending", "na", "n/a")


@dataclass(frozen=True)
class Scale:
    """One outcome's levels, in the design's order. Those from `yes_from` on count as a DLT, or as a response."""

    names: tuple[str, ...]
    yes_from: int

    @property
    def graded(self) -> bool:
        return tuple(map(level_key, self.names)) != PLAIN_LEVELS

    def index(self, name: str) -> int | None:
        """The level with this name, in any case. None for any other text, which leaves an outcome ungraded."""
        return next((index for index, own in enumerate(self.names) if level_key(own) == level_key(name)), None)

    def is_yes(self, index: int) -> bool:
        return index >= self.yes_from

    def side(self, yes: bool) -> range:
        """The levels that share a plain yes, or a plain no."""
        return range(self.yes_from, len(self.names)) if yes else range(self.yes_from)


def level_key(name: str) -> str:
    return " ".join(name.casefold().split())


def scale_of(names: tuple[str, ...], first_yes: str) -> Scale:
    return Scale(names, Scale(names, 1).index(first_yes) or 1)


def scale_problems(field: str, names: object, from_field: str, first_yes: object) -> Iterator[Problem]:
    if not isinstance(names, tuple) or not all(isinstance(name, str) for name in names):
        yield Problem(f"{field} is {names!r}, but must be a list of names in quotes", field)
        return
    if not 2 <= len(names) <= MOST_LEVELS:
        yield Problem(f"{field} has {len(names)} names, but must have from 2 to {MOST_LEVELS}", field)
        return
    keys = [level_key(name) for name in names]
    for index, (name, key) in enumerate(zip(names, keys, strict=True)):
        if not key:
            yield Problem(f"{field} has no name for level {index + 1}", field)
        elif key in keys[:index]:
            yield Problem(f"{field} lists “{name}” twice", field)
        elif key.lstrip("+-").replace(".", "").replace(",", "").isdigit():
            yield Problem(f"{field} has “{name}”, but a bare number may mean yes or no: write “grade {name}”", field)
        elif key in _PENDING_WORDS:
            yield Problem(f"{field} has “{name}”, which in a patient list means pending: use another name", field)
    choices = listing((f"“{name}”" for name in names[1:]), "or")
    if first_yes == "" and len(names) > 2:
        yield Problem(f"{from_field} must say from which level the outcome counts: {choices}", from_field)
    elif first_yes != "" and not (isinstance(first_yes, str) and level_key(first_yes) in keys[1:]):
        yield Problem(f"{from_field} is “{first_yes}”, but must be {choices}", from_field)
    else:
        scale = scale_of(names, str(first_yes))
        for word, yes in zip(PLAIN_LEVELS, (False, True), strict=True):
            if word in keys and scale.is_yes(keys.index(word)) != yes:
                yield Problem(f"{field} has “{word}” among the levels that count as the opposite", field)


def utility_problems(toxicity: Scale, efficacy: Scale, table: object) -> Iterator[Problem]:
    rows, columns = len(toxicity.names), len(efficacy.names)
    shape = f"{rows} rows, one for each toxicity level, of {columns} scores, one for each efficacy level"
    if table == ():
        if toxicity.graded or efficacy.graded:
            yield Problem(f"utilities is needed with levels: {shape}", "utilities")
        return
    if not (isinstance(table, tuple) and [isinstance(row, tuple) and len(row) for row in table] == [columns] * rows):
        yield Problem(f"utilities must have {shape}", "utilities")
        return

    def place(row: int, column: int) -> str:
        return f"{table[row][column]} for “{toxicity.names[row]}” with “{efficacy.names[column]}”"

    cells = list(itertools.product(range(rows), range(columns)))
    if wrong := [(r, c) for r, c in cells if not (is_number(table[r][c]) and 0 <= table[r][c] <= 100)]:
        yield from (Problem(f"utilities has {place(*at)}, but scores run from 0 to 100", "utilities") for at in wrong)
        return
    for row, column in cells:
        if row and table[row][column] > table[row - 1][column]:
            rises = f"{place(row, column)}, over {place(row - 1, column)}"
            yield Problem(f"utilities may not rise with toxicity, but has {rises}", "utilities")
        if column and table[row][column] < table[row][column - 1]:
            falls = f"{place(row, column)}, under {place(row, column - 1)}"
            yield Problem(f"utilities may not fall with efficacy, but has {falls}", "utilities")
