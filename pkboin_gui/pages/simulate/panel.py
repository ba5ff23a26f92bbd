"""What the tabs of the Simulate page share."""

import textwrap
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from pkboin.design import Design
from pkboin.errors import InputError, Problem
from pkboin.reports.study import content
from pkboin.study.definition import Study
from pkboin.study.outcome import StudyResult
from pkboin_gui.models.cells import LEFT, RIGHT, Cell, Heading
from pkboin_gui.widgets.basics import restyle
from pkboin_gui.widgets.form_field import typed_number, without_field_name
from pkboin_gui.widgets.table import Table

Built = TypeVar("Built")


class Panel(QWidget):
    """A tab may set some of the study, show some of its result, or both. `changed` comes at every key."""

    changed = Signal()

    def load(self, design: Design, study: Study) -> None:
        """Show what the study asks."""

    def read(self) -> dict[str, Any]:
        """The fields of `Study` that this tab sets. Raises `InputError` while one is bad."""
        return {}

    def read_what_is_good(self) -> dict[str, Any]:
        """What can still be kept while `read` fails."""
        return {}

    def display(self, result: StudyResult | None) -> None:
        """Show what the study found."""


def built_from(
    build: Callable[..., Built], entries: Mapping[str, QLineEdit], titles: Mapping[str, str], **others: Any
) -> Built:
    """Build a value from typed numbers and `others`, marking each bad entry. A problem's message has its title."""
    numbers, problems = {}, list[Problem]()
    for name, entry in entries.items():
        try:
            numbers[name] = typed_number(entry.text().strip().removesuffix("%" * (name == "correct")))
        except InputError as error:
            problems.append(Problem(str(error), name))
    try:
        built = build(**numbers, **others) if not problems else None
    except InputError as error:
        problems += error.problems
    for name, entry in entries.items():
        restyle(entry, "bad", any(problem.field == name for problem in problems))
    if problems or built is None:
        raise InputError(*(Problem(f"{titles[p.field or '']}: {without_field_name(p)}", p.field) for p in problems))
    return built


def fill(table: Table, shown: content.Table, wrap: int, at_hyphens: bool = False) -> None:
    headings = [
        Heading(
            textwrap.fill(text, wrap, break_long_words=False, break_on_hyphens=at_hyphens),
            RIGHT if index else LEFT,
            text,
        )
        for index, text in enumerate(shown.headings)
    ]
    table.fill(headings, [[Cell(text) for text in row] for row in shown.texts()])
