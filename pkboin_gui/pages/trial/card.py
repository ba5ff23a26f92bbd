"""The decision card."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QPushButton, QSizePolicy

from pkboin.days import show_day
from pkboin.explain import phrases
from pkboin.explain.card import LEAVER_ADVICE, enrolment
from pkboin.explain.queries import Query, Weight, fatal
from pkboin.record.view import Decided, View
from pkboin.text import count
from pkboin_gui import theme
from pkboin_gui.commands import Commands
from pkboin_gui.session import Session
from pkboin_gui.widgets.basics import Notice, OneLine, OneLineLink, button, column, label, restyle, row, say


class Card(QFrame):
    """A button that comes and goes is at the end of its row, so that none takes its place under the pointer."""

    queries_wanted = Signal()
    cell_wanted = Signal(str, str)
    """A patient's ID and a field."""
    bad_cell_wanted = Signal(str, str)
    """A row's key and a field."""

    def __init__(self, session: Session, commands: Commands) -> None:
        super().__init__()
        self._session, self._colour = session, theme.MUTED
        self._first: Query | None = None
        self.setProperty("role", "panel")
        self.setAccessibleName("Decision")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.headline, self.summary, self.advice = label(role="headline"), label(role="lead"), label(role="muted")
        self.summary.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.pause = commands.button(commands.pause, "Pause the trial…")
        self.fatal, self.cautions = Notice("error", self.pause, role="strong"), Notice("caution", role="strong")
        self.revised, self.enrolment, self.firmness = (
            Notice("quiet"),
            label(role="strong", wrap=False),
            OneLine("muted"),
        )
        self.query, self.all_queries = OneLineLink(self._go_to_query), button("", self.queries_wanted.emit, "link")
        self.go_to_cell = button("Go to the cell", self._go_to_bad_cell, "primary")
        self.catch_up = commands.button(commands.catch_up, "Move the data date", "primary")
        self.close_short = commands.button(commands.close_cohort, "Close the cohort short…", "link")
        self.add = commands.button(commands.add_cohort, "Add next cohort", "primary")
        self.record, self.committee = commands.button(commands.record, "Record decision…"), QPushButton("Committee")
        self.committee.setMenu(commands.rulings)
        top = row((self.headline, 1), self.add, self.record, self.committee)
        reason = row((self.summary, 1), self.go_to_cell, self.catch_up, self.close_short)
        footer = row(self.enrolment, (self.firmness, 1), self.query, self.all_queries, spacing=12)
        layout = column(top, reason, self.fatal, self.cautions, self.advice, self.revised, footer, spacing=3)
        layout.setContentsMargins(18, 6, 10, 4)
        self.setLayout(layout)
        # Room for the usual lines, so that the patients do not jump up and down while they are typed.
        self.summary.ensurePolished()
        self.summary.setMinimumHeight(2 * self.summary.fontMetrics().lineSpacing() + 1)
        self.firmness.setMinimumHeight(self.all_queries.sizeHint().height())
        session.looked_ahead.connect(self._show_background_results)

    def refresh(self, queries: Sequence[Query]) -> None:
        view, editable = self._session.view, self._session.editable
        decided, decision = view.decided, view.decided.decision if view.decided else None
        if decided:
            self._show_decision(decided)
        else:
            self._show_causes(view)
        death = fatal(decided.trial) if decided else None
        self.fatal.say(death.text if death else "")
        self._show_queries(
            [query for query in queries if query.weight],
            said=len(decision.uncounted[:1]) + bool(death) if decision else 0,
        )
        self.pause.setVisible(editable and self.pause.isEnabled())
        self.go_to_cell.setVisible(any(problem.row is not None for problem in view.problems))
        self.catch_up.setVisible(editable and decided is not None and decided.trial.held_by_uncounted)
        self.close_short.setVisible(editable and decision is not None and decision.action == "enrol")
        self.add.setVisible(editable and decision is not None and decision.next_dose is not None)
        self.committee.setEnabled(decision is not None)
        for widget in (self.record, self.committee):
            widget.setVisible(editable)
        self._show_background_results()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            painter.fillRect(1, 1, 6, self.height() - 2, QColor(self._colour))

    def _show_decision(self, decided: Decided) -> None:
        decision = decided.decision
        colour, sign = theme.ACTION_COLOURS[decision.action], phrases.ACTION_SIGNS[decision.action]
        if decision.needs_new_decision or decided.trial.held_by_uncounted:
            colour, sign = theme.RED, "⚠"
        elif decision.standing and decision.standing.chosen != decision.dose:
            colour, sign = theme.PURPLE, "⚑"
        self._set_headline(f"{sign} {decision.headline}", colour)
        self.summary.setText(decision.summary)
        say(self.advice, _advice(decided))
        self.cautions.say("\n".join(f"Caution: {caution.text}" for caution in decision.cautions))
        say(self.enrolment, enrolment(decided.trial, decision, [row.patient for row in self._session.view.places]))
        first = "Add first cohort" if decision.cohort is None else "Add next cohort"
        self.add.setText(f"Add {count(decision.places, 'patient')}" if decision.fills_cohort else first)

    def _show_causes(self, view: View) -> None:
        cells = count(len(view.complaints), "cell needs", "cells need")
        self._set_headline(f"⚠ No dose: {cells} correcting" if view.problems else "⚠ No dose", theme.RED)
        self.summary.setText("\n".join(view.complaints[:2]) + "\n…" * (len(view.complaints) > 2))
        for line in (self.advice, self.enrolment):
            say(line, "")
        self.cautions.say("")

    def _show_queries(self, to_clear: Sequence[Query], said: int) -> None:
        """The first `said` of them are on the card in full."""
        self._first = first = next(iter(to_clear[said:]), None)
        self.query.setVisible(first is not None)
        if first:
            self.query.setText(f"⚠ {first.text}")
            restyle(self.query, "role", "alarm" if first.weight == Weight.HIGH else "warning")
        self.all_queries.setText(f"All {len(to_clear)} queries")
        self.all_queries.setVisible(len(to_clear) > 1)

    def _go_to_query(self) -> None:
        if self._first and self._first.cells:
            self.cell_wanted.emit(*self._first.cells[0])

    def _go_to_bad_cell(self) -> None:
        view = self._session.view
        for problem in view.problems:
            if problem.row is not None:
                self.bad_cell_wanted.emit(view.rows[problem.row].key, problem.field or "id")
                return

    def _set_headline(self, text: str, colour: str) -> None:
        self.headline.setText(text)
        if colour != self._colour or not self.headline.styleSheet():
            self._colour = colour
            self.headline.setStyleSheet(f"color: {colour}")
            self.update()

    def _show_background_results(self) -> None:
        session = self._session
        outlook, decided = session.outlook, session.view.decided
        line = f"How firm: {outlook.firmness.line}" if outlook and outlook.firmness else ""
        if outlook and outlook.pending and not line:
            # No dose is named here, where it could be taken for a recommendation.
            line = "Look ahead shows how the pending outcomes could resolve."
        self.firmness.setText(line)
        # The card itself speaks of the current cohort's decision.
        cohort = decided.decision.cohort if decided else None
        revised = [r for r in session.revisions if not session.tour and r.recorded.look.cohort != cohort]
        if decided and decided.recorded:
            revised = [revision for revision in session.revisions if revision.recorded.key == decided.recorded.key]
        more = f" History lists {len(revised) - 1} more." * (len(revised) > 1)
        self.revised.say(revised[-1].text + more if revised and decided else "")


def _advice(decided: Decided) -> str:
    if look := decided.recorded.look if decided.recorded else decided.decision.standing:
        why = f" Reason: {look.reason}" * bool(look.reason)
        chosen = phrases.chosen(decided.trial.design, look.chosen)
        return f"✓ Recorded by {look.by}, with the data of {show_day(look.day)}: {chosen}.{why}"
    waits = any(outcome.holds_trial for outcome in decided.decision.pending) and not decided.decision.uncounted
    return LEAVER_ADVICE * waits
