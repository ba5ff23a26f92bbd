"""The methods side by side: as plots, and swept over one setting."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from pkboin.design import Design
from pkboin.record.plan import Plan
from pkboin.simulation.results import MEASURES, Result
from pkboin.simulation.runner import Case
from pkboin.study.sweeps import SWEEP_MEASURES, SWEEPABLE, Sweep, example_values, sweep
from pkboin_gui.models.cells import RIGHT, Cell, Heading
from pkboin_gui.plots.base import short_labels
from pkboin_gui.plots.simulation import MethodsPlot
from pkboin_gui.widgets.basics import Notice, button, choice, column, field, label, offer, row
from pkboin_gui.widgets.run_bar import RunBar
from pkboin_gui.widgets.table import Table

Inputs = tuple[Design, Plan]
OUT_OF_DATE = "Out of date: the design, scenarios or settings have changed since these results. Run again."


class ResultPlots(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._results: Sequence[Result] = ()
        self.measure, self.scenario = choice("Measure", [(t, name) for name, t in MEASURES.items()]), choice("Scenario")
        self.overview, self.by_dose = MethodsPlot("By scenario", 1, False), MethodsPlot("By dose", 2, True)
        self.setLayout(
            column(
                row(label("Across scenarios", "strong", False), self.measure, None),
                (self.overview, 1),
                row(label("By dose, in scenario", "strong", False), self.scenario, None),
                (self.by_dose, 1),
                margin=8,
                spacing=2,
            )
        )
        self.measure.activated.connect(self._draw)
        self.scenario.activated.connect(self._draw)

    def display(self, results: Sequence[Result]) -> None:
        self._results = list(results)
        offer(self.scenario, [(name, name) for name in dict.fromkeys(result.scenario.name for result in results)])
        self._draw()

    def _draw(self) -> None:
        results, curves = self._results, dict[str, list[float]]()
        for result in results:
            curves.setdefault(result.design.method, []).append(result.measures[self.measure.currentData()].mean)
        names = list(dict.fromkeys(result.scenario.name for result in results))
        self.overview.display(names, "Scenario", {self.measure.currentText(): curves})
        chosen = [result for result in results if result.scenario.name == self.scenario.currentData()]
        texts, axis = short_labels(chosen[0].design.labels) if chosen else ([], "")
        if chosen and (obd := chosen[0].true_obd):
            texts[obd - 1], axis = f"★{texts[obd - 1]}", f"{axis}; ★ is the true OBD"
        selection = {result.design.method: [dose.mean for dose in result.selection] for result in chosen}
        patients = {result.design.method: [dose.mean for dose in result.patients] for result in chosen}
        self.by_dose.display(texts, axis, {"Selected (%)": selection, "Patients": patients})


class SweepPanel(QWidget):
    """`inputs` gives the design and plan on the page, or raises `InputError`."""

    def __init__(self, inputs: Callable[[], Inputs], design: Callable[[], Design], export: Callable[[], None]) -> None:
        super().__init__()
        self._inputs, self._design = inputs, design
        self.swept: Sweep | None = None
        self.ran_with: Inputs | None = None
        self.setting = choice("Setting to sweep", [(each.title, name) for name, each in SWEEPABLE.items()])
        self.values, self.scenario = field("Values, separated by spaces"), choice("Scenario")
        self.bar, self.stale = RunBar("Run the s&weep", self._cases), Notice("caution", role="strong")
        self.export = button("Export to Excel…", export)
        self.plot, self.table = MethodsPlot("Sweep", len(SWEEP_MEASURES), True), Table("Sweep")
        self.setLayout(
            column(
                row(label("Vary", wrap=False), self.setting, label("over", wrap=False), (self.values, 1)),
                row((self.bar, 1), self.scenario, self.export),
                self.stale,
                (self.plot, 3),
                (self.table, 2),
                margin=8,
                spacing=6,
            )
        )
        self.setting.activated.connect(self._suggest)
        self.scenario.activated.connect(self._draw)
        self.bar.updated.connect(self._draw)
        self._suggest()
        self._draw()

    def _suggest(self) -> None:
        self.values.setText(example_values(self.setting.currentData(), self._design()))

    def _cases(self) -> Sequence[Case]:
        design, plan = inputs = self._inputs()
        self.swept = sweep(
            design, plan.scenarios, plan.methods, plan.settings, self.setting.currentData(), self.values.text()
        )
        self.ran_with = inputs
        self.stale.say("")
        offer(
            self.scenario, [("Mean of the scenarios", None), *((f"Scenario {s.name}", s.name) for s in plan.scenarios)]
        )
        return self.swept.cases

    def _draw(self) -> None:
        self.export.setEnabled(self.bar.finished)
        self.scenario.setVisible(self.swept is not None)
        values, title = (self.swept.values, SWEEPABLE[self.swept.setting].title) if self.swept else ((), "")
        data = {
            MEASURES[name]: self.swept.means(self.bar.results, name, self.scenario.currentData()) if self.swept else {}
            for name in SWEEP_MEASURES
        }
        self.plot.display(values, title, data)
        rows = [
            [
                Cell(measure),
                Cell(method),
                *(Cell(f"{mean:.1f}") for mean in means),
                *[Cell()] * (len(values) - len(means)),
            ]
            for measure, curves in data.items()
            for method, means in curves.items()
        ]
        self.table.fill([Heading("Measure"), Heading("Design"), *(Heading(value, RIGHT) for value in values)], rows)
