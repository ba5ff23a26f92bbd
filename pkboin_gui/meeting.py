"""Prepare the meeting: a strip that leads through commands which can each be given alone too."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QPushButton

from pkboin.days import show_day
from pkboin.record import edits
from pkboin.text import count
from pkboin_gui.commands import Commands
from pkboin_gui.models.marks import open_queries
from pkboin_gui.pages.trial.page import TrialPage
from pkboin_gui.session import Session
from pkboin_gui.widgets.basics import OneLine, button, column, restyle, row

TITLES = ("Import", "Data date", "Queries", "Decision", "Pack", "Record")
IMPORT, DATE, QUERIES, DECISION, PACK, RECORD = range(len(TITLES))


@dataclass(frozen=True)
class _Step:
    advice: str
    verb: str
    act: Callable[[], object]
    possible: bool = True


class MeetingStrip(QFrame):
    """A tick means that the step was done. From the queries on, it lasts only until the data change."""

    toggled = Signal()

    def __init__(self, session: Session, commands: Commands, trial_page: Callable[[], TrialPage | None]) -> None:
        super().__init__()
        self._session, self._commands, self._trial_page = session, commands, trial_page
        self.at = IMPORT
        self._done: dict[int, object] = {}
        self.steps = [button(title, partial(self.go_to, index), "link") for index, title in enumerate(TITLES)]
        self.act, self.next = button("Import…", self._act, "primary"), button("Next ▸", self._next)
        self.close_button, self.advice = button("Close", self.end, "link"), OneLine()
        for step, title in zip(self.steps, TITLES, strict=True):
            step.setFixedWidth(step.fontMetrics().horizontalAdvance(f"▸ ✓ {title}") + 22)
        self.act.setFixedWidth(170)
        self.next.setFixedWidth(80)
        self.setProperty("notice", "info")
        lines = row(*self.steps, self.close_button, None, spacing=2), row(self.act, self.next, (self.advice, 1))
        self.setLayout(layout := column(*lines, spacing=2))
        layout.setContentsMargins(10, 3, 8, 5)
        self.hide()
        session.changed.connect(self._refresh)
        commands.done.connect(self._note)

    def begin(self) -> None:
        if self.isHidden():
            self._done.clear()
            self.show()
            self.go_to(IMPORT)
            self.toggled.emit()
        self.act.setFocus()

    def end(self) -> None:
        if not self.isHidden():
            self.hide()
            self.toggled.emit()

    def go_to(self, index: int) -> None:
        self.at = index
        if index in (QUERIES, DECISION):
            self._step().act()
        self._refresh()

    def is_done(self, index: int) -> bool:
        decided = self._session.view.decided
        if index in (DATE, RECORD) and edits.latest_ahead(self._session.state):
            return False
        if index == RECORD:
            look = decided.decision.standing if decided else None
            return look is not None and look.day == self._session.view.as_of
        if index == QUERIES and decided and not open_queries(self._session.view):
            return True
        return index in self._done and (index < QUERIES or self._done[index] == self._data())

    def _data(self) -> object:
        state = self._session.state
        return state.protocol, state.cutoff, state.rows, tuple(state.rulings), state.scratch

    def _act(self) -> None:
        self._step().act()

    def _next(self) -> None:
        if self.at == RECORD:
            self.end()
            return
        if self.at in (QUERIES, DECISION) and self._session.view.decided:
            self._done[self.at] = self._data()
        self.go_to(self.at + 1)

    def _note(self, action: QAction) -> None:
        commands = self._commands
        steps = {
            IMPORT: (commands.import_list,),
            DATE: (commands.move_cutoff, commands.catch_up),
            PACK: (commands.export_report, commands.save_pdf),
        }
        for index in (index for index, actions in steps.items() if action in actions):
            self._done[index] = self._data()
        self._refresh()

    def _refresh(self) -> None:
        if not self._session.editable:
            self.end()
        if self.isHidden():
            return
        for index, (widget, title) in enumerate(zip(self.steps, TITLES, strict=True)):
            widget.setText(f"{'▸ ' * (index == self.at)}{'✓' if self.is_done(index) else index + 1} {title}")
            _embolden(widget, index == self.at)
        step, done = self._step(), self.is_done(self.at) or self.at in (QUERIES, DECISION)
        self.advice.setText(step.advice)
        self.act.setText(step.verb)
        self.act.setEnabled(step.possible)
        self.next.setText("Finish" if self.at == RECORD else "Next ▸")
        restyle(self.act, "role", "" if done else "primary")
        restyle(self.next, "role", "primary" if done else "")

    def _step(self) -> _Step:
        commands, view = self._commands, self._session.view

        def command(advice: str, verb: str, action: QAction) -> _Step:
            blocked = "There is no decision yet: see the card." * (view.decided is None and self.at > DATE)
            return _Step(blocked or advice, verb, action.trigger, action.isEnabled())

        if self.at == IMPORT:
            advice = "Import the latest extract, then the laboratory's file. Or type what is new, and go on."
            return command(advice, "Import…", commands.import_list)
        if self.at == DATE:
            advice = f"Set the day up to which the data are complete. It is {show_day(view.as_of)}."
            return command(advice, "Set the data date…", commands.move_cutoff)
        if self.at == QUERIES:
            return _Step(self._about_queries(), "Show the queries", partial(self._show, TrialPage.show_queries))
        if self.at == DECISION:
            advice = "Read the card, and check on the ladder why each dose is chosen or not."
            return _Step(advice, "Show the decision", partial(self._show, TrialPage.show_decision))
        if self.at == PACK:
            stale = PACK in self._done and not self.is_done(PACK)
            advice = "Export the pack for the committee. The File menu also saves it as a PDF, or prints it."
            advice = "The data have changed since the pack was exported: export it again." if stale else advice
            return command(advice, "Export the pack…", commands.export_report)
        advice = "It is recorded." if self.is_done(RECORD) else "After the meeting, record what was decided."
        return command(advice, "Record decision…", commands.record)

    def _about_queries(self) -> str:
        view = self._session.view
        if view.decided is None:
            return "There is no decision until what the card names is corrected."
        if found := open_queries(view):
            return (
                f"{count(len(found), 'query', 'queries')}: a click leads to the cell. Those you leave go in the pack."
            )
        return "There are no queries."

    def _show(self, part: Callable[[TrialPage], None]) -> None:
        if page := self._trial_page():
            part(page)


def _embolden(widget: QPushButton, bold: bool) -> None:
    font = widget.font()
    font.setBold(bold)
    widget.setFont(font)
