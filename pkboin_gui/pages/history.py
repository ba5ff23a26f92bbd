"""The History page: the recorded decisions, and the audit trail."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter

from pkboin.days import show_day
from pkboin.explain import phrases
from pkboin.record.history import HistoryLine, history
from pkboin.record.state import Recorded
from pkboin.record.view import recorded_view
from pkboin.text import sentence_case
from pkboin_gui import theme
from pkboin_gui.models.cells import RIGHT, Cell, Heading
from pkboin_gui.pages.page import Page
from pkboin_gui.session import Session, Stop
from pkboin_gui.widgets.basics import button, choice, column, label, offer, panel, row, say
from pkboin_gui.widgets.table import Table

_DECISION_HEADINGS = ("After cohort", "Data date", "Recommended", "Chosen", "By", "Reason", "On the current data")
_AUDIT_HEADINGS = ("When (UTC)", "Offset", "Who", "Action", "Patient", "What", "Old", "New", "Why")


class HistoryPage(Page):
    topic = "running-a-trial.md#history"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._lines: list[HistoryLine] = []
        self._recorded: list[Recorded] = []
        self.decisions, self.audit = Table("Recorded decisions", stretch=6), Table("Audit trail", stretch=8, widest=230)
        self.open_button, self.patient = button("Open as it was seen", self._open), choice("Patient")
        self._seal, self._detail = label(role="help"), label()
        self._seal.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        for table in (self.decisions, self.audit):
            table.setSelectionBehavior(Table.SelectionBehavior.SelectRows)
        top = row((label("Recorded decisions", "title"), 1), self.open_button)
        bottom = row((label("Audit trail, newest first", "title"), 1), self.patient)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=8)
        splitter.addWidget(panel(column(top, self.decisions, margin=10, spacing=5)))
        splitter.addWidget(panel(column(bottom, (self.audit, 1), self._detail, self._seal, margin=10, spacing=5)))
        splitter.setSizes([3800, 6200])
        self.setLayout(column(splitter, margin=8))
        self.first_focus = self.decisions
        self.patient.activated.connect(self._show_audit)
        self.audit.selectionModel().currentChanged.connect(self._show_detail)
        self.decisions.activated.connect(self._open)
        session.looked_ahead.connect(self._show_decisions)

    def refresh(self) -> None:
        entries = self.session.state.entries
        self._lines = list(history(entries))[::-1]
        patients = {line.row_key: line.patient for line in reversed(self._lines) if line.row_key}
        offer(self.patient, [("Every entry", ""), *((f"Patient {name}", key) for key, name in patients.items())])
        self._seal.setText(f"Verified when opened. Latest hash: {entries[-1].hash}")
        self._show_audit()
        self._show_decisions()

    def _show_audit(self) -> None:
        lines = [line for line in self._lines if self.patient.currentData() in ("", line.row_key)]

        def render(index: int) -> list[Cell]:
            line = lines[index]
            who = f"{line.utc:%Y-%m-%d %H:%M:%S}", line.utc_offset, line.user, line.action, line.patient
            return [Cell(str(line.number), theme.FAINT), *map(Cell, (*who, line.what, line.old, line.new, line.reason))]

        self.audit.fill_lazily([Heading("No.", RIGHT), *map(Heading, _AUDIT_HEADINGS)], len(lines), render)
        self._show_detail()

    def _show_detail(self) -> None:
        """The current entry in full, since its cells may be cut short."""
        cells, current = self.audit.cells, self.audit.currentIndex().row()
        texts = ((cells.headings[c].text, cells.cell(current, c).text) for c in range(4, 10) if current >= 0)
        say(self._detail, "  ·  ".join(f"{heading}: {text[:400]}" for heading, text in texts if text))

    def _show_decisions(self) -> None:
        self._recorded = [recorded for recorded in self.session.state.recorded if not recorded.look.frozen]
        revised = {revision.recorded.key: revision.text.partition("; ")[2] for revision in self.session.revisions}
        if (decided := self.session.view.decided) and decided.decision.needs_new_decision and self._recorded:
            revised[self._recorded[-1].key] = "It no longer holds: a new decision is needed."
        rows = [_decision_row(recorded, revised.get(recorded.key, "")) for recorded in self._recorded]
        self.decisions.fill(list(map(Heading, _DECISION_HEADINGS)), rows)
        self.open_button.setEnabled(bool(rows))
        if rows and not self.decisions.currentIndex().isValid():
            self.decisions.setCurrentIndex(self.decisions.cells.index(len(rows) - 1, 0))

    def _open(self) -> None:
        stops = [
            Stop(
                f"The decision recorded {phrases.when(recorded.look.cohort)}, as it was seen then.",
                partial(recorded_view, self.session.state, recorded),
            )
            for recorded in self._recorded
        ]
        self.session.take_tour(stops, max(self.decisions.currentIndex().row(), 0))


def _decision_row(recorded: Recorded, revision: str) -> list[Cell]:
    look, design = recorded.look, recorded.protocol.design
    chosen = Cell(design.label(look.chosen) if look.chosen else "No dose")
    return [
        Cell(str(look.cohort) if look.cohort >= 0 else "–"),
        Cell(show_day(look.day)),
        Cell(phrases.advice(design, look.action, look.dose), sign=phrases.ACTION_SIGNS[look.action]),
        chosen._replace(sign="⚑", colour=theme.PURPLE, bold=True) if look.departs else chosen,
        Cell(look.by),
        Cell(look.reason),
        Cell(sentence_case(revision), theme.AMBER),
    ]
