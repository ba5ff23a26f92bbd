"""A study's results in its own scenarios: in words, as a table like the paper's Table 2, and as plots."""

import textwrap
from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QFrame, QSpinBox

from pkboin.reports.design_facts import design_facts
from pkboin.reports.study import content
from pkboin.rounding import fixed
from pkboin.simulation.results import BY_DOSE, MEASURES, Estimate, Result
from pkboin.simulation.scenarios import OUTCOMES, rates
from pkboin.study.findings import findings
from pkboin.study.outcome import StudyResult, by_scenario, means
from pkboin_gui import theme
from pkboin_gui.models.cells import RIGHT, Cell, Heading
from pkboin_gui.pages.simulate.panel import Panel
from pkboin_gui.plots.base import short_labels
from pkboin_gui.plots.study import CurvesPlot, RowsPlot
from pkboin_gui.widgets import prose
from pkboin_gui.widgets.basics import button, choice, column, holder, label, named, offer, row
from pkboin_gui.widgets.table import Table

_OTHER_MEASURES = [name for name in MEASURES if name not in ("no_selection", "months")]
_COLUMNS = {
    "doses": "Selection and patients by dose",
    "others": "Other measures",
    "rates": "Rates as simulated (and as stated)",
}
_NOT_RUN = "The results appear here once the study has run. The three numbered tabs say what it will simulate."


def estimate_cell(estimate: Estimate, with_error: bool = False) -> Cell:
    text = estimate.with_error() if with_error else fixed(estimate.mean, 1)
    return Cell(text, tip=f"{fixed(estimate.mean, 2)}, with a Monte Carlo standard error of {fixed(estimate.error, 2)}")


def dose_cells(result: Result, estimates: Sequence[Estimate], with_error: bool = False) -> list[Cell]:
    cells = [estimate_cell(estimate, with_error) for estimate in estimates]
    if obd := result.true_obd:
        cells[obd - 1] = _best(cells[obd - 1])
    return cells


def _best(cell: Cell) -> Cell:
    return cell._replace(bold=True, sign="★", colour=theme.BLUE, background=theme.TINTS[theme.BLUE])


class Findings(Panel):
    def __init__(self) -> None:
        super().__init__()
        self.text = prose.Prose("Findings")
        self.text.setFrameShape(QFrame.Shape.NoFrame)
        self.text.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setLayout(column(self.text))

    def display(self, result: StudyResult | None) -> None:
        if result is None:
            self.text.show_html(prose.paragraph(_NOT_RUN, theme.MUTED))
            return
        summary = content.summary_table(result)
        parts = [prose.table(summary.headings, summary.texts()), prose.paragraph(summary.note, theme.MUTED)]
        parts += [prose.title(each.title) + prose.paragraph(each.text) for each in findings(result)]
        used = [*design_facts(result.design), *content.study_facts(result)]
        parts += [prose.title("Settings used"), prose.paragraph(content.in_a_line(used), theme.MUTED)]
        self.text.show_html("".join(parts))


class ResultsTable(Panel):
    trial_wanted = Signal(Result, int)

    def __init__(self) -> None:
        super().__init__()
        self._result: StudyResult | None = None
        self._rows: Sequence[tuple[str, Result]] = ()
        self.table, self.errors = Table("Operating characteristics", widest=190), QCheckBox("Standard errors")
        self.table.setSelectionBehavior(Table.SelectionBehavior.SelectRows)
        self.columns = choice("Columns", [(title, name) for name, title in _COLUMNS.items()])
        self.number = named(QSpinBox(minimum=1, prefix="trial "), "Number of the simulated trial")
        self.open_button = button("Step through it", self._open)
        key = label("★ marks the true OBD. Select a row to step through one of its trials.", "help")
        tools = row(self.columns, self.errors, (key, 1), self.number, self.open_button)
        self.setLayout(column(tools, (self.table, 1), margin=8, spacing=6))
        self.columns.activated.connect(self._show)
        self.errors.clicked.connect(self._show)
        self.table.selectionModel().selectionChanged.connect(self._enable)

    def display(self, result: StudyResult | None) -> None:
        self._result = result
        self.number.setMaximum(result.study.settings.trials if result else 9999)
        self._show()

    def _show(self) -> None:
        study, kind, errors = self._result, self.columns.currentData(), self.errors.isChecked()
        rows, labels = (list(by_scenario(study.results)), study.design.labels) if study else ([], ())
        if study and kind == "rates":
            rows = rows[:: len(study.arms)]  # the designs share their patients
        self._rows, names = rows, labels if max(map(len, labels), default=0) < 8 else short_labels(labels)[0]
        others = [name for name in _OTHER_MEASURES if name != "stopped_pk" or any(r.design.uses_pk for _, r in rows)]
        titles = {
            "doses": [*(f"Select %\n{n}" for n in (*names, "none")), *(f"Patients\n{n}" for n in names), "Months"],
            "others": [textwrap.fill(MEASURES[name], 11) for name in others],
            "rates": [f"{outcome}\n{name}" for outcome in ("DLT", "Response") for name in names],
        }[kind]

        def render(index: int) -> list[Cell]:
            name, result = rows[index]
            first = not index or rows[index - 1][1].scenario.name != result.scenario.name
            figures = {measure: estimate_cell(estimate, errors) for measure, estimate in result.measures.items()}
            cells = [Cell(result.scenario.name, theme.INK if first else theme.FAINT), Cell(name, bold=first)]
            if kind == "doses":
                none = figures["no_selection"] if result.true_obd else _best(figures["no_selection"])
                cells += [*dose_cells(result, result.selection, errors), none]
                cells += [*dose_cells(result, result.patients, errors), figures["months"]]
            else:
                cells += _rate_cells(result) if kind == "rates" else [figures[measure] for measure in others]
            return [cell._replace(starts_group=first) for cell in cells]

        headings = [Heading("Scenario"), Heading("Design"), *(Heading(title, RIGHT) for title in titles)]
        self.table.clearSelection()
        self.table.fill_lazily(headings if rows else headings[:2], len(rows), render)
        self.table.fit_columns(sampled=400)
        self._enable()

    def _enable(self) -> None:
        self.open_button.setEnabled(self._selected() is not None)

    def _selected(self) -> Result | None:
        """A comparator's trial cannot be replayed as a real one."""
        chosen = [self._rows[index.row()][1] for index in self.table.selectionModel().selectedRows()[:1] if self._rows]
        return chosen[0] if chosen and chosen[0].method == chosen[0].design.method else None

    def _open(self) -> None:
        if result := self._selected():
            self.trial_wanted.emit(result, self.number.value())


def _rate_cells(result: Result) -> list[Cell]:
    return [
        Cell(f"{fixed(average, 3)} ({fixed(stated, 3)})")
        for outcome in OUTCOMES
        for stated, average in zip(
            rates(result.design, result.scenario, outcome), getattr(result.averages, outcome), strict=True
        )
    ]


class ResultPlots(Panel):
    def __init__(self) -> None:
        super().__init__()
        self._result: StudyResult | None = None
        self.measure, self.scenario = choice("Measure", [(t, name) for name, t in MEASURES.items()]), choice("Scenario")
        self.overview, self.by_dose = RowsPlot("By scenario"), CurvesPlot("By dose", 2, stacked=True)
        left = column(row(label("By scenario", "strong", False), self.measure, None), (self.overview, 1))
        right = column(row(label("By dose, in", "strong", False), self.scenario, None), (self.by_dose, 1))
        self._plots, self._not_run = holder(row((left, 5), (right, 4), spacing=16)), label(_NOT_RUN, "muted")
        self._not_run.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.setLayout(column(self._not_run, self._plots, margin=8))
        self.measure.activated.connect(self._draw)
        self.scenario.activated.connect(self._draw)

    def display(self, result: StudyResult | None) -> None:
        self._result = result
        self._plots.setVisible(result is not None)
        self._not_run.setVisible(result is None)
        offer(self.scenario, [(scenario.name, scenario.name) for scenario in (result.scenarios if result else ())])
        self._draw()

    def _draw(self) -> None:
        if (result := self._result) is None:
            return
        self.overview.order = self.by_dose.order = list(result.results)
        values = {name: means(each, self.measure.currentData()) for name, each in result.results.items()}
        self.overview.dots(self.measure.currentText(), [scenario.name for scenario in result.scenarios], values)
        chosen = {name: each[self.scenario.currentIndex()] for name, each in result.results.items()}
        texts, axis = short_labels(result.design.labels)
        if obd := result.own[self.scenario.currentIndex()].true_obd:
            texts[obd - 1], axis = f"★{texts[obd - 1]}", f"{axis}; ★ is the true OBD"
        data = {
            title: {name: [(x, e.mean) for x, e in enumerate(getattr(each, part), 1)] for name, each in chosen.items()}
            for part, title in BY_DOSE.items()
        }
        self.by_dose.display(axis, list(enumerate(texts, 1)), data)
