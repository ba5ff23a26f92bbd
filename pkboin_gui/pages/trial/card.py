"""The decision card."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QPushButton, QSizePolicy

from pkboin.days import show_day
from pkboin.explain import phrases
from pkboin.explain.card import LEAVER_ADVICE
from pkboin.explain.decision import Decision
from pkboin.text import count
from pkboin_gui import theme
from pkboin_gui.commands import Commands
from pkboin_gui.session import Session
from pkboin_gui.widgets.basics import Notice, OneLine, button, column, label, row, say


class Card(QFrame):
    warnings_wanted = Signal()
    bad_cell_wanted = Signal()

    def __init__(self, session: Session, commands: Commands) -> None:
        super().__init__()
        self._session, self._commands, self._colour = session, commands, theme.MUTED
        self.setProperty("role", "panel")
        self.setAccessibleName("Decision")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.headline, self.summary, self.advice = label(role="headline"), label(role="lead"), label(role="muted")
        self.summary.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.cautions, self.revised = Notice("caution", role="strong"), Notice("quiet")
        self.firmness, self.warning = OneLine("muted"), OneLine("warning")
        self.more_warnings = button("", self.warnings_wanted.emit, "link")
        self.go_to_cell = button("Go to the cell", self.bad_cell_wanted.emit, "primary")
        self.close_short = commands.button(commands.close_cohort, "Close the cohort short…")
        self.record = commands.button(commands.record, "Record decision…")
        self.add = commands.button(commands.add_cohort, "Add next cohort", "primary")
        self.committee = QPushButton("Committee")
        self.committee.setMenu(commands.rulings)
        self._footer = row((self.firmness, 1), self.warning, self.more_warnings, spacing=14)
        top = row((self.headline, 1), self.go_to_cell, self.close_short, self.committee, self.record, self.add)
        layout = column(top, self.summary, self.advice, self.cautions, self.revised, self._footer, spacing=4)
        layout.setContentsMargins(18, 8, 10, 6)
        self.setLayout(layout)
        session.looked_ahead.connect(self._show_background_results)

    def refresh(self) -> None:
        view, editable = self._session.view, self._session.editable
        decision = view.decided.decision if view.decided else None
        if decision:
            self._show_decision(decision)
        else:
            cells = count(len(view.complaints), "cell needs", "cells need")
            self._set_headline(f"⚠ No dose: {cells} correcting" if view.problems else "⚠ No dose", theme.RED)
            self.summary.setText("\n".join(view.complaints[:2]) + "\n…" * (len(view.complaints) > 2))
            say(self.advice, "")
            self.cautions.say("")
        warnings = decision.warnings if decision else ()
        self.warning.setText(f"⚠ {warnings[0]}" if warnings else "")
        self.more_warnings.setText(f"All {len(warnings)} warnings")
        self.more_warnings.setVisible(len(warnings) > 1)
        self.go_to_cell.setVisible(any(problem.row is not None for problem in view.problems))
        self.close_short.setVisible(editable and decision is not None and decision.action == "enrol")
        self.add.setVisible(editable and decision is not None and decision.next_dose is not None)
        for widget in (self.record, self.committee):
            widget.setVisible(editable and decision is not None)
        self._show_background_results()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            painter.fillRect(1, 1, 6, self.height() - 2, QColor(self._colour))

    def _show_decision(self, decision: Decision) -> None:
        colour, sign = theme.ACTION_COLOURS[decision.action], phrases.ACTION_SIGNS[decision.action]
        if decision.needs_new_decision:
            colour, sign = theme.RED, "⚠"
        elif decision.standing and decision.standing.chosen != decision.dose:
            colour, sign = theme.PURPLE, "⚑"
        self._set_headline(f"{sign} {decision.headline}", colour)
        self.summary.setText(decision.summary)
        say(self.advice, self._advice(decision))
        self.cautions.say("\n".join(f"Caution: {caution.text}" for caution in decision.cautions))
        first = "Add first cohort" if decision.cohort is None else "Add next cohort"
        self.add.setText(f"Add {count(decision.places, 'patient')}" if decision.fills_cohort else first)

    def _advice(self, decision: Decision) -> str:
        decided = self._session.view.decided
        if decided and (look := decided.recorded.look if decided.recorded else decision.standing):
            chosen = decided.trial.design.label(look.chosen) if look.chosen else "no dose"
            why = f" Reason: {look.reason}" * bool(look.reason)
            return f"✓ Recorded by {look.by}, with the data of {show_day(look.day)}: {chosen}.{why}"
        return LEAVER_ADVICE * any(outcome.holds_trial for outcome in decision.pending)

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
