"""Simulation results as a table like the paper's Table 2, with every other measure beside it."""

import textwrap
from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QSpinBox, QWidget

from pkboin.simulation.results import MEASURES, Estimate, Result
from pkboin_gui import theme
from pkboin_gui.models.cells import RIGHT, Cell, Heading
from pkboin_gui.plots.base import short_labels
from pkboin_gui.widgets.basics import button, choice, column, label, named, row
from pkboin_gui.widgets.table import Table

_OTHER_MEASURES = [name for name in MEASURES if name not in ("no_selection", "months")]


def estimate_cell(estimate: Estimate, with_error: bool = False) -> Cell:
    text = estimate.with_error() if with_error else f"{estimate.mean:.1f}"
    return Cell(text, tip=f"{estimate.mean:.2f}, with a Monte Carlo standard error of {estimate.error:.2f}")


def dose_cells(result: Result, estimates: Sequence[Estimate], with_error: bool = False) -> list[Cell]:
    cells = [estimate_cell(estimate, with_error) for estimate in estimates]
    if obd := result.true_obd:
        cells[obd - 1] = _best(cells[obd - 1])
    return cells


def _best(cell: Cell) -> Cell:
    return cell._replace(bold=True, sign="★", colour=theme.BLUE, background=theme.TINTS[theme.BLUE])


class ResultsTable(QWidget):
    trial_wanted = Signal(Result, int)

    def __init__(self) -> None:
        super().__init__()
        self._results: Sequence[Result] = ()
        self.table, self.errors = Table("Operating characteristics", widest=170), QCheckBox("Standard errors")
        self.table.setSelectionBehavior(Table.SelectionBehavior.SelectRows)
        self.columns = choice("Columns", [("Selection and patients by dose", True), ("Other measures", False)])
        self.number = named(QSpinBox(minimum=1, prefix="trial "), "Number of the simulated trial")
        self.open_button = button("Step through it", self._open)
        tools = row(
            self.columns,
            self.errors,
            None,
            self.number,
            self.open_button,
        )
        self._key = label("★ marks the true OBD. Select a row to step through one of its trials.", "help")
        self.setLayout(column(tools, (self.table, 1), self._key, margin=8, spacing=6))
        self.errors.toggled.connect(self._show)
        self.columns.activated.connect(self._show)
        self.table.activated.connect(self._open)
        self._show()

    def display(self, results: Sequence[Result]) -> None:
        self._results = list(results)
        self._show()

    def _show(self) -> None:
        results, by_dose, errors = self._results, self.columns.currentData(), self.errors.isChecked()
        self.open_button.setEnabled(bool(results))
        self.number.setMaximum(results[0].settings.trials if results else 9999)
        headings = [Heading("Scenario"), Heading("Design")]
        labels = results[0].design.labels if results else ()
        if by_dose:
            names = labels if max(map(len, labels), default=0) < 8 else short_labels(labels)[0]
            headings += [Heading(f"Select %\n{name}", RIGHT) for name in (*names, "none")]
            headings += [*(Heading(f"Patients\n{name}", RIGHT) for name in names), Heading("Months", RIGHT)]
        else:
            headings += [Heading(textwrap.fill(MEASURES[name], 11), RIGHT) for name in _OTHER_MEASURES]

        def render(index: int) -> list[Cell]:
            result = results[index]
            first = not index or results[index - 1].scenario != result.scenario
            figures = {name: estimate_cell(estimate, errors) for name, estimate in result.measures.items()}
            cells = [Cell(result.scenario.name, theme.INK if first else theme.FAINT), Cell(result.design.method)]
            if by_dose:
                none = figures["no_selection"] if result.true_obd else _best(figures["no_selection"])
                cells += [*dose_cells(result, result.selection, errors), none]
                cells += [*dose_cells(result, result.patients, errors), figures["months"]]
            else:
                cells += [figures[name] for name in _OTHER_MEASURES]
            return [cell._replace(starts_group=first) for cell in cells]

        self.table.cells.show(headings, len(results), render)
        # Sized from the widest possible figure, so that the columns hold still while results fill in.
        scenario = "\n".join({result.scenario.name for result in results})
        self.table.fit_columns([scenario, "TITE-PKBOIN-12", *["★ 100.0" + " ±0.00" * errors] * (len(headings) - 2)], 0)

    def _open(self) -> None:
        if self._results:
            self.trial_wanted.emit(self._results[max(self.table.currentIndex().row(), 0)], self.number.value())
