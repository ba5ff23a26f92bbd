"""The Simulate page."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtGui import QAction, QKeySequence

from pkboin.conduct.trial import Trial
from pkboin.errors import InputError
from pkboin.record.plan import Plan, keep_plan, plan_of
from pkboin.record.view import trial_view
from pkboin.simulation.results import Result
from pkboin.simulation.runner import Case, cases_for
from pkboin.simulation.trace import as_conducted, trace
from pkboin.study.sweeps import Sweep
from pkboin_gui.dialogs import files, messages
from pkboin_gui.jobs import Control
from pkboin_gui.pages.page import Page
from pkboin_gui.pages.simulate.comparison import OUT_OF_DATE, Inputs, ResultPlots, SweepPanel
from pkboin_gui.pages.simulate.results import ResultsTable
from pkboin_gui.pages.simulate.scenario_editor import ScenarioEditor
from pkboin_gui.pages.simulate.settings_panel import SettingsPanel
from pkboin_gui.session import Session, Stop
from pkboin_gui.widgets.basics import Notice, button, column, row, scrolling, tabbed
from pkboin_gui.widgets.run_bar import RunBar

_SIMULATED = "SIMULATED TRIAL: no real patients"


class SimulatePage(Page):
    topic = "simulation.md#the-simulate-page"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._loaded: Inputs | None = None
        self._ran_with: Inputs | None = None
        self.settings, self.editor, self.results, self.plots = (
            SettingsPanel(),
            ScenarioEditor(),
            ResultsTable(),
            ResultPlots(),
        )
        self.sweep = SweepPanel(self._inputs, lambda: session.state.design, self._export_sweep)
        self.bar, self.stale = RunBar("&Run the scenarios", self._cases), Notice("caution", role="strong")
        self.export = button("Export to Excel…", lambda: self._export(self._ran_with, self.bar.results, None))
        self.tabs = tabbed("Simulation")
        for widget, title in (
            (self.editor, "Scenarios"),
            (self.results, "Results"),
            (self.plots, "Plots"),
            (self.sweep, "Sweep"),
        ):
            self.tabs.addTab(widget, title)
        side = scrolling(self.settings)
        side.setFixedWidth(245)
        main = column(row((self.bar, 1), self.export), self.stale, (self.tabs, 1), spacing=4)
        self.setLayout(row(side, (main, 1), margin=8, spacing=10))
        self.first_focus = self.bar.run_button
        self.addAction(QAction(self, shortcut=QKeySequence("F5")))
        self.actions()[-1].triggered.connect(self.bar.start)
        self.bar.run_button.setToolTip("F5")
        for signal in (self.settings.changed, self.editor.changed):
            signal.connect(self._mark_stale)
        for signal in (self.settings.settled, self.editor.changed):
            signal.connect(self._keep)
        self.bar.updated.connect(self._show_results)
        self.tabs.currentChanged.connect(self._show_results)
        self.tabs.currentChanged.connect(self._mark_stale)
        self.results.trial_wanted.connect(self._step_through)
        session.about_to_act.connect(self._commit_typing)
        self.export.setEnabled(False)

    def current_results(self) -> Sequence[Result]:
        """A finished run of the design in force, or nothing."""
        self.refresh()
        return self.bar.results if self.bar.finished and self._ran_with == self._valid_inputs() else ()

    def refresh(self) -> None:
        design, plan = inputs = self.session.state.design, plan_of(self.session.state)
        if inputs != self._loaded:
            self._loaded = inputs
            self.settings.load(plan.methods, plan.settings)
            self.editor.load(design, plan.scenarios)
        self._mark_stale()

    def _commit_typing(self) -> None:
        self.editor.table.commit_editor()
        if self.isVisible():
            self._keep()

    def _inputs(self) -> Inputs:
        methods, settings = self.settings.read()
        return self.session.state.design, Plan(self.editor.scenarios(), methods, settings)

    def _valid_inputs(self) -> Inputs | None:
        try:
            return self._inputs()
        except InputError:
            return None

    def _keep(self) -> None:
        if (inputs := self._valid_inputs()) and inputs != self._loaded and self.session.writable:
            self._loaded = inputs
            self.session.commit(keep_plan(self.session.state, inputs[1]))

    def _mark_stale(self) -> None:
        now = self._valid_inputs()
        self.stale.say(
            OUT_OF_DATE * (self._ran_with not in (None, now) and self.tabs.currentWidget() is not self.sweep)
        )
        self.sweep.stale.say(OUT_OF_DATE * (self.sweep.ran_with not in (None, now)))

    def _cases(self) -> list[Case]:
        self._commit_typing()
        design, plan = self._ran_with = self._inputs()
        self._mark_stale()
        if self.tabs.currentWidget() is not self.plots:
            self.tabs.setCurrentWidget(self.results)
        return cases_for(design, plan.scenarios, plan.methods, plan.settings)

    def _show_results(self) -> None:
        self.export.setEnabled(self.bar.finished)
        if isinstance(shown := self.tabs.currentWidget(), ResultsTable | ResultPlots):
            shown.display(self.bar.results)

    def _export_sweep(self) -> None:
        self._export(self.sweep.ran_with, self.sweep.bar.results, self.sweep.swept)

    def _export(self, inputs: Inputs | None, results: Sequence[Result], swept: Sweep | None) -> None:
        """With the design that was run, whatever it has become since."""
        from pkboin.reports.study.simulation_report import write_simulation_report

        if inputs is None:
            return

        def write(path: Path) -> None:
            write_simulation_report(path, inputs[0], results, swept)

        name = f"{inputs[0].name or self.session.file.path.stem} {'sweep' if swept else 'simulation'}"
        files.save(self, "Export the simulation", name, files.WORKBOOK, write)

    def _step_through(self, result: Result, number: int) -> None:
        case = Case(result.design, result.scenario, result.settings)

        def work(control: Control) -> list[Trial]:
            return as_conducted(case, trace(case, [number], control.checkpoint)[0])

        if trials := messages.wait_for(self, "Opening the simulated trial", work):
            caption = (
                f"{_SIMULATED}. Trial {number:,} of scenario {result.scenario.name}, under {result.design.method}."
            )
            self.session.take_tour([Stop(caption, partial(trial_view, trial, _SIMULATED)) for trial in trials], 0)
