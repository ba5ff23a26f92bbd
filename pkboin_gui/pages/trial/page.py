"""The trial page."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QApplication, QSplitter, QWidget

from pkboin.design import Design
from pkboin.explain.decision import Decision, DoseSummary
from pkboin.reports.decision.dose_table import DoseColumn, dose_columns
from pkboin_gui import preferences, theme
from pkboin_gui.commands import Commands
from pkboin_gui.models.cells import LEFT, RIGHT, Cell, Heading
from pkboin_gui.pages.page import Page
from pkboin_gui.pages.trial.card import Card
from pkboin_gui.pages.trial.patients_pane import PatientsPane
from pkboin_gui.plots.tabs import PlotTabs
from pkboin_gui.session import Session
from pkboin_gui.widgets import prose
from pkboin_gui.widgets.basics import column, tabbed
from pkboin_gui.widgets.table import Table


class TrialPage(Page):
    topic = "running-a-trial.md#the-trial-page"

    def __init__(self, session: Session, commands: Commands) -> None:
        super().__init__(session)
        self.card, self.patients, self.plots = Card(session, commands), PatientsPane(session, commands), PlotTabs()
        self.table = self.patients.table
        self.why, self.doses, self.warnings = prose.Prose("Why"), Table("Dose summary"), prose.Prose("Warnings")
        self.details = tabbed("Reasons and dose summary")
        for widget, title in ((self.why, "Why"), (self.doses, "Dose summary"), (self.warnings, "Warnings")):
            self.details.addTab(widget, title)
        left = _splitter("patients", Qt.Orientation.Vertical, (self.patients, 55), (self.details, 45))
        both = _splitter("plots", Qt.Orientation.Horizontal, (left, 65), (self.plots, 35))
        self.setLayout(column(self.card, (both, 1), margin=8, spacing=6))
        self.first_focus = self.table
        self.card.warnings_wanted.connect(lambda: self.details.setCurrentWidget(self.warnings))
        self.card.bad_cell_wanted.connect(self._go_to_bad_cell)

    def show_patients(self) -> None:
        self.table.setFocus()

    def show_queries(self) -> None:
        self.details.setCurrentWidget(self.warnings)

    def show_decision(self) -> None:
        self.details.setCurrentWidget(self.why)

    def refresh(self) -> None:
        view = self.session.view
        decision = view.decided.decision if view.decided else None
        self.card.refresh()
        # The card's height may have changed. Laying out now spares painting everything twice.
        for widget in (self.card, self):
            QApplication.sendEvent(widget, QEvent(QEvent.Type.LayoutRequest))
        self.patients.refresh()
        problems = prose.paragraph("There is no decision until these are corrected:") + prose.items(
            view.complaints[:50]
        )
        self.why.show_html(prose.reasons(decision) if decision else problems)
        warnings = decision.warnings if decision else ()
        self.warnings.show_html(prose.items(warnings) or prose.paragraph("There are no warnings.", theme.MUTED))
        self.details.setTabText(2, f"Warnings ({len(warnings)})" if warnings else "Warnings")
        if decision:
            self._show_doses(view.design, decision)
        else:
            self.doses.fill(self.doses.cells.headings, [])
        # Last, because drawing a plot paints the window.
        self.plots.display(view.decided)

    def _show_doses(self, design: Design, decision: Decision) -> None:
        columns = dose_columns(design, decision)
        headings = [Heading(c.heading, LEFT if index < 2 else RIGHT, c.meaning) for index, c in enumerate(columns)]
        self.doses.fill(headings, [_dose_row(columns, dose) for dose in decision.doses])

    def _go_to_bad_cell(self) -> None:
        view = self.session.view
        for problem in view.problems:
            if problem.row is not None:
                self.patients.go_to(view.rows[problem.row].key, problem.field or "id")
                return


def _dose_row(columns: list[DoseColumn], dose: DoseSummary) -> list[Cell]:
    chosen = dose.status == "recommended"
    colour = theme.MUTED if dose.status == "eliminated" else theme.STATUS_COLOURS[dose.status]
    cells = [Cell(column.text(dose), colour, theme.TINTS[theme.BLUE] * chosen, bold=chosen) for column in columns]
    cells[1] = cells[1]._replace(sign=theme.STATUS_SIGNS[dose.status])
    return cells


def _splitter(name: str, orientation: Qt.Orientation, *parts: tuple[QWidget, int]) -> QSplitter:
    splitter = QSplitter(orientation, childrenCollapsible=False, handleWidth=8)
    for widget, _ in parts:
        splitter.addWidget(widget)
    splitter.setSizes([100 * share for _, share in parts])
    splitter.restoreState(preferences.layout(name))
    splitter.splitterMoved.connect(lambda: preferences.set_layout(name, splitter.saveState()))
    return splitter
