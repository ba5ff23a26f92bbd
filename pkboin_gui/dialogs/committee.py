"""Recording the committee's decision, and its rulings."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QFormLayout, QWidget

from pkboin.conduct.trial import RulingKind
from pkboin.conduct.verdict import judge
from pkboin.days import show_day
from pkboin.explain import phrases
from pkboin.explain.queries import Weight, fatal
from pkboin.record import committee
from pkboin.record.audit import Edit
from pkboin.record.book import Book
from pkboin.record.state import State
from pkboin.record.view import Decided
from pkboin.text import count
from pkboin_gui import theme
from pkboin_gui.dialogs.messages import Dialog
from pkboin_gui.widgets.basics import Notice, choice, column, field, holder, label

RULINGS: dict[RulingKind, tuple[str, str]] = {
    "close_cohort": ("Close the cohort short", "The decision is made on the cohort as it stands."),
    "close_dose": ("Close a dose", "It is not recommended or selected until the committee reopens it."),
    "close_for_safety": ("Close a dose for safety", "It is closed with every dose above it, and cannot be the MTD."),
    "reopen": ("Reopen a dose", "It is eliminated again at the next cohort's look if it still meets a rule."),
    "pause": ("Pause the trial", "No dose is recommended until the trial is resumed. Data can still be entered."),
    "resume": ("Resume the trial", "Recommendations go on from the data as they stand."),
    "end": ("End the trial early", "A dose is selected from the patients so far, once their outcomes are all known."),
}


class _SignedDialog(Dialog):
    """A dialog with a dose, who decided, and why."""

    def __init__(self, parent: QWidget, state: State, title: str, accept: str) -> None:
        super().__init__(parent, title, accept, width=600)
        self.state = state
        last_by = next((done.look.by for done in reversed(state.recorded) if done.look.by), "")
        self.dose, self.by, self.reason = choice("Dose"), field("Decided by", last_by), field("Reason")
        self.by.setPlaceholderText("The committee, or a name")
        self.form = QFormLayout(fieldGrowthPolicy=QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for text, widget in (("&Dose", self.dose), ("Decided &by", self.by), ("&Reason", self.reason)):
            self.form.addRow(text, widget)
        self.by.textChanged.connect(self.check)
        self.reason.textChanged.connect(self.check)

    def check(self) -> None:
        self.accept_button.setEnabled(bool(self.by.text().strip() and self.reason.text().strip()))


class DecisionDialog(_SignedDialog):
    def __init__(self, parent: QWidget, state: State) -> None:
        super().__init__(parent, state, "Record the committee's decision", "Record")
        self._decision = decision = committee.decision_to_record(state)
        for dose in decision.doses:
            status = phrases.status(dose, decision)
            self.dose.addItem(f"{dose.label} – {theme.marked(status, dose.status)}", dose.dose)
        if decision.dose is None or decision.action == "complete":
            self.dose.addItem("No dose" + " – as recommended" * (decision.dose is None), None)
        self._standing = judge(state.trial()).standing
        self.dose.setCurrentIndex(self.dose.count() - 1 if decision.dose is None else decision.dose - 1)
        self.stands = Notice("quiet", role="strong")
        if look := self._standing:
            self.stands.say(
                f"{look.by} already chose {phrases.chosen(state.design, look.chosen)}, with the data of "
                f"{show_day(look.day)}. That stands unless you record another decision now."
            )
            if look.chosen:
                self.dose.setCurrentIndex(look.chosen - 1)
        self._cautions, self._hazards = Notice("caution", role="strong"), Notice("error", role="strong")
        self.confirmed = QCheckBox("I &confirm that the committee chose this dose despite this warning")
        self.follows = label(role="muted", wrap=False)
        self.form.insertRow(1, "", self.follows)
        frozen = f"This freezes the decision with the data of {show_day(state.cutoff)}. It cannot be undone."
        self.lay_out(
            label(f"The design gives: {decision.headline}", "strong"),
            label(decision.summary),
            self.stands,
            self._cautions,
            self.form,
            label(frozen, "muted"),
            self._room_for_hazards(),
        )
        asked = Decided(state.trial(), decision, state).queries
        weighty = [query.text for query in asked if query.weight == Weight.HIGH]
        doubts = [f"Caution: {caution.text}" for caution in decision.cautions] + [f"Query: {t}" for t in weighty[:3]]
        self._cautions.say("\n".join(doubts))
        self.dose.currentIndexChanged.connect(self._dose_changed)
        self.confirmed.toggled.connect(self.check)
        self._dose_changed()

    def recording(self) -> Callable[..., Edit]:
        """`record_decision` with the answers given, waiting only for its `outlook`."""
        chosen, by, reason = self.dose.currentData(), self.by.text(), self.reason.text()
        return partial(committee.record_decision, self.state, chosen, by, reason, self.confirmed.isChecked())

    def check(self) -> None:
        explained = not self._why_a_reason_is_needed() or self.reason.text().strip()
        confirmed = self.confirmed.isChecked() or not self._hazards.text()
        self.accept_button.setEnabled(bool(self.by.text().strip() and explained and confirmed))

    def _dose_changed(self) -> None:
        chosen = self.dose.currentData()
        self._hazards.say("\n".join(committee.hazards(self.state.design, self._decision, chosen)))
        self.confirmed.setChecked(False)
        self.confirmed.setVisible(bool(self._hazards.text()))
        why = self._why_a_reason_is_needed()
        self.reason.setPlaceholderText(f"Needed: this {why}" if why else "Optional")
        self.follows.setText(self._what_follows(chosen))
        self.check()

    def _why_a_reason_is_needed(self) -> str:
        chosen = self.dose.currentData()
        if self._standing and chosen != self._standing.chosen:
            return "overturns the decision that stands"
        return "" if chosen == self._decision.dose else "departs from the recommendation"

    def _room_for_hazards(self) -> QWidget:
        """Kept free from the start, so that choosing a dose moves no button."""
        design, levels = self.state.design, range(1, self.state.design.dose_count + 1)
        texts = {"\n".join(committee.hazards(design, self._decision, dose)) for dose in levels} - {""}
        room, width = holder(column(self._hazards, self.confirmed, None, spacing=6)), self.minimumWidth() - 100
        heights = (self.fontMetrics().boundingRect(0, 0, width, 0, Qt.TextFlag.TextWordWrap, t).height() for t in texts)
        room.setFixedHeight(max(heights) + 16 + self.confirmed.sizeHint().height() if texts else 0)
        return room

    def _what_follows(self, chosen: int | None) -> str:
        """As the engine answers once this choice is recorded. With titration, the number depends on the dose."""
        book = Book(self.state.entries, scratch=self.state.scratch)
        book.commit(committee.record_decision(self.state, chosen, "preview", "preview", True), "preview", "preview")
        after, design = judge(book.state.trial()), self.state.design
        if after.next_dose is None:
            return "No patient is enrolled on this decision."
        return f"{count(after.places, 'patient')} next, at {design.label(after.next_dose)}."


class RulingDialog(_SignedDialog):
    def __init__(self, parent: QWidget, state: State, decided: Decided, kind: RulingKind) -> None:
        title, effect = RULINGS[kind]
        super().__init__(parent, state, title, title)
        self._kind, decision = kind, decided.decision
        for level in committee.possible_rulings(decided.trial, decision)[kind]:
            dose = decision.doses[level - 1]
            self.dose.addItem(f"{dose.label} – {phrases.status(dose, decision)}", level)
        if self.dose.count() > 1:
            self.dose.setPlaceholderText("Choose…")
            self.dose.setCurrentIndex(-1)
        self.dose.currentIndexChanged.connect(self.check)
        self.confirmed = QCheckBox("I &confirm that patients may be given this eliminated dose again")
        self.lay_out(label(effect), self.form, self.confirmed)
        self.form.setRowVisible(self.dose, self.dose.count() > 0)
        self.confirmed.setVisible(kind == "reopen")
        self.confirmed.toggled.connect(self.check)
        self.reason.setPlaceholderText("Needed")
        if kind == "pause" and (died := fatal(decided.trial)):
            self.reason.setText(f"Grade 5 toxicity: {phrases.patients([who for who, _ in died.cells])}")
        self.check()

    def edit(self) -> Edit:
        return committee.rule(self.state, self._kind, self.by.text(), self.reason.text(), self.dose.currentData())

    def check(self) -> None:
        super().check()
        unchosen = self.dose.count() and self.dose.currentIndex() < 0
        if unchosen or (self._kind == "reopen" and not self.confirmed.isChecked()):
            self.accept_button.setEnabled(False)
