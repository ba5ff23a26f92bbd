"""The trial page: the card, and under it the ladder beside the patients."""

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication, QSplitter

from pkboin_gui import preferences
from pkboin_gui.commands import Commands
from pkboin_gui.pages.page import Page
from pkboin_gui.pages.trial.card import Card
from pkboin_gui.pages.trial.patients_pane import PatientsPane
from pkboin_gui.pages.trial.views import Views
from pkboin_gui.session import Session
from pkboin_gui.widgets.basics import column


class TrialPage(Page):
    topic = "reading-the-decision.md"

    def __init__(self, session: Session, commands: Commands) -> None:
        super().__init__(session)
        self.card, self.views, self.patients = Card(session, commands), Views(), PatientsPane(session, commands)
        self.first_focus = self.table = self.patients.table
        splitter = QSplitter(childrenCollapsible=False, handleWidth=8)
        splitter.addWidget(self.views)
        splitter.addWidget(self.patients)
        splitter.setSizes([4700, 5300])
        splitter.restoreState(preferences.layout("ladder"))
        splitter.splitterMoved.connect(lambda: preferences.set_layout("ladder", splitter.saveState()))
        self.setLayout(column(self.card, (splitter, 1), margin=8, spacing=4))
        self.views.enlarge.toggled.connect(self._enlarge)
        self.card.queries_wanted.connect(self.show_queries)
        for source in (self.card, self.views.ladder, self.views.queries):
            source.cell_wanted.connect(self._go_to_patient)
        for source in (self.card, self.views.queries):
            source.bad_cell_wanted.connect(self._go_to_row)

    def show_patients(self) -> None:
        self.views.enlarge.setChecked(False)
        self.table.setFocus()

    def show_queries(self) -> None:
        self.views.choose("Queries")

    def show_decision(self) -> None:
        self.views.choose("Ladder")

    def refresh(self) -> None:
        view = self.session.view
        found = view.decided.queries if view.decided else ()
        self.card.refresh(found)
        # The card's height may have changed. Laying out now spares painting everything twice.
        for widget in (self.card, self):
            QApplication.sendEvent(widget, QEvent(QEvent.Type.LayoutRequest))
        self.patients.refresh()
        # Last, because drawing a plot paints the window.
        self.views.display(view, found)

    def _enlarge(self, large: bool) -> None:
        self.session.about_to_act.emit()
        self.patients.setHidden(large)

    def _go_to_patient(self, patient_id: str, field: str) -> None:
        self.show_patients()
        self.patients.go_to_patient(patient_id, field)

    def _go_to_row(self, key: str, field: str) -> None:
        self.show_patients()
        self.patients.go_to(key, field)
