"""The forecast: this very trial continued to its end under each of its scenarios."""

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from pkboin.errors import InputError
from pkboin.record.plan import study_of
from pkboin.simulation.cases import Case
from pkboin.simulation.forecast import forecast_cases, patients_left
from pkboin.simulation.results import Result
from pkboin_gui.models.cells import RIGHT, Cell, Heading
from pkboin_gui.pages.simulate.results import dose_cells, estimate_cell
from pkboin_gui.session import Session
from pkboin_gui.widgets.basics import column, label
from pkboin_gui.widgets.run_bar import RunBar
from pkboin_gui.widgets.table import Table

_ABOUT = (
    "Continues this trial to its end thousands of times, under each scenario and with the settings of the Simulate "
    "page. Pending outcomes are drawn given no event so far. ★ marks a scenario's true best dose."
)


class Forecast(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.bar, self.table = RunBar("Run the forecast", self._cases), Table("Forecast")
        self.setLayout(column(label(_ABOUT, "muted"), self.bar, (self.table, 1), margin=10))
        self.bar.updated.connect(self._show)
        # A forecast of other data would mislead, so it goes at once, even if the page is out of sight.
        session.changed.connect(self.bar.reset)

    def _cases(self) -> list[Case]:
        if (decided := self._session.view.decided) is None:
            raise InputError("There is no forecast while there is no decision.")
        study = study_of(self._session.state)
        return forecast_cases(decided.trial, study.scenarios_for(decided.trial.design), study.settings)

    def _show(self) -> None:
        headings = [
            Heading("Scenario"),
            *(Heading(f"Selects\n{name} (%)", RIGHT) for name in self._session.view.design.labels),
        ]
        titles = ("Selects\nnone (%)", "Stops\nearly (%)", "Patients\nleft", "Months\nleft")
        self.table.fill(
            [*headings, *(Heading(title, RIGHT) for title in titles)], list(map(self._row, self.bar.results))
        )

    def _row(self, result: Result) -> list[Cell]:
        decided, measures = self._session.view.decided, result.measures
        left = replace(measures["sample_size"], mean=patients_left(decided.trial, result) if decided else 0)
        figures = (measures["no_selection"], measures["stopped"], left, measures["months"])
        return [Cell(result.scenario.name), *dose_cells(result, result.selection), *map(estimate_cell, figures)]
