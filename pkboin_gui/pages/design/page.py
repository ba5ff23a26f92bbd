"""The two uses of the design form: setting up a trial, and amending one."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.record import committee
from pkboin.record.plan import carried_to, effects_on_study, study_of
from pkboin.record.state import Protocol, State
from pkboin.reports.design_facts import differences
from pkboin.simulation.scenarios import Scenario
from pkboin.simulation.settings import Settings
from pkboin.text import count
from pkboin_gui.dialogs import messages
from pkboin_gui.pages.design.form import DesignForm
from pkboin_gui.pages.page import Page
from pkboin_gui.session import Session
from pkboin_gui.widgets.basics import button, column, label


class NewTrialPage(QWidget):
    topic = "designing.md#the-design-form"
    cancelled = Signal()
    designed = Signal(Design)

    def __init__(self) -> None:
        super().__init__()
        self.create_button = button("&Create the trial…", self._create, "primary")
        self.form = DesignForm(button("Cancel", self.cancelled.emit), self.create_button)
        heading = label("New trial", "headline")
        heading.setContentsMargins(10, 10, 0, 0)
        self.setLayout(column(heading, (self.form, 1), spacing=0))
        self.first_focus = self.form.entries["name"]
        self.form.load(Design(), has_target=False)

    def _create(self) -> None:
        if self.form.design is None:
            self.form.go_to_problem()
        else:
            self.designed.emit(self.form.design)


class DesignPage(Page):
    topic = "designing.md#the-design-form"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._shown: Protocol | None = None
        self.revert, self.apply_button = button("Revert", self._load), button("&Apply", self.apply, "primary")
        self.form = DesignForm(self.revert, self.apply_button)
        self.setLayout(column(self.form))
        self.first_focus = self.form.entries["name"]
        self.form.changed.connect(self._enable)
        self.form.preview.basis = self._study_basis

    @property
    def has_changes(self) -> bool:
        state = self.session.state
        same_levels = self.form.origins == list(range(1, state.design.dose_count + 1))
        return self._shown == state.protocol and not (self.form.design == state.design and same_levels)

    def refresh(self) -> None:
        if not self.has_changes:
            self._load()

    def settle(self) -> bool:
        """Before the page is left, since unapplied changes would look like the design in force."""
        if not self.has_changes:
            return True
        answers = ["Apply them", "Discard them"] if self.apply_button.isEnabled() else ["Discard them"]
        answer = messages.ask(self, "The design has changes that are not applied", "They are not in force.", answers)
        if answer is not None and answers[answer] == "Discard them":
            self._load()
        elif answer is not None:
            self.apply()
        return not self.has_changes

    def apply(self) -> None:
        state, design, reason = self.session.state, self.form.design, ""
        if design is None:
            return
        try:
            edit = committee.amend(state, design, self.form.origins)
        except InputError as error:
            messages.show_error(self, "The design cannot be amended", str(error))
            return
        effects = committee.amendment_effects(state, design, self.form.origins) + effects_on_study(state, design)
        changes = "\n".join([*(f"⚠ {effect}" for effect in effects), *_changes(state, design, self.form.origins)])
        if why := self.session.book.why_reason_is_needed(edit):
            text = f"{changes}\n\nEarlier looks keep the design that was in force. {why}"
            if not (reason := messages.ask_text(self, "Amend the design", text, "Reason", "Amend")):
                return
        elif effects and messages.ask(self, "Amend the design", changes, ["Amend"]) is None:
            return
        self.session.commit(edit, reason)
        self._enable()

    def adopt(self, design: Design) -> None:
        """Put another design in force, as if it had been typed here. Once the trial has begun, it is an amendment."""
        self._load()
        self._fill(design)
        if self.has_changes:
            self.apply()
        self._load()

    def _study_basis(self, design: Design) -> tuple[Sequence[Scenario], Settings]:
        """The study's scenarios, as they will be once what is typed is applied."""
        study = carried_to(study_of(self.session.state), design, self.form.origins)
        return study.scenarios_for(design), study.settings

    def _fill(self, design: Design) -> None:
        state = self.session.state
        self.form.load(design, design.has_pk_target, state.design, committee.doses_in_use(state))

    def _load(self) -> None:
        state = self.session.state
        self._shown = state.protocol
        self._fill(state.design)
        self.form.area.setEnabled(self.session.writable)
        self.form.load_button.setEnabled(self.session.writable)
        self.apply_button.setText("&Amend…" if state.rows else "&Apply")

    def _enable(self) -> None:
        self.revert.setEnabled(self.has_changes)
        self.apply_button.setEnabled(self.has_changes and self.form.design is not None and self.session.writable)


def _changes(state: State, design: Design, origins: Sequence[int | None]) -> Iterator[str]:
    old = state.design
    for name, origin in zip(design.labels, origins, strict=True):
        if origin is None:
            yield f"New dose: {name}"
        elif name != old.label(origin):
            patients = count(sum(row.cells["dose"] == origin for row in state.rows), "patient")
            yield f"⚠ {old.label(origin)} is renamed {name}, also for the {patients} treated at it"
    yield from (f"Dose removed: {name}" for level, name in enumerate(old.labels, 1) if level not in origins)
    yield from (f"{name}: {before} → {after}" for name, before, after in differences(old, design))
