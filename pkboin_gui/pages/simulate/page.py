"""The Simulate page."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QAction, QKeySequence

from pkboin.conduct.trial import Trial
from pkboin.errors import InputError
from pkboin.progress import Checkpoint
from pkboin.record.plan import DRAFT, study_of, study_text
from pkboin.record.state import Protocol
from pkboin.record.view import trial_view
from pkboin.simulation.cases import Case
from pkboin.simulation.results import Result
from pkboin.simulation.runner import Progress
from pkboin.simulation.trace import as_conducted, trace
from pkboin.study.adoption import after_adopting
from pkboin.study.arms import Variant
from pkboin.study.definition import Study
from pkboin.study.findings import findings
from pkboin.study.outcome import StudyResult
from pkboin.study.running import run_study
from pkboin.text import sentence_case
from pkboin_gui.dialogs import files, messages
from pkboin_gui.jobs import Control
from pkboin_gui.pages.design.page import DesignPage
from pkboin_gui.pages.page import Page
from pkboin_gui.pages.simulate.designs_panel import DesignsPanel
from pkboin_gui.pages.simulate.panel import Panel
from pkboin_gui.pages.simulate.parts import RandomPart, SizePart, SweepPart, TargetPart
from pkboin_gui.pages.simulate.results import Findings, ResultPlots, ResultsTable
from pkboin_gui.pages.simulate.scenario_editor import ScenarioEditor
from pkboin_gui.pages.simulate.settings_panel import SettingsPanel
from pkboin_gui.session import Session, Stop
from pkboin_gui.widgets.basics import Notice, button, column, label, row, tabbed
from pkboin_gui.widgets.run_bar import Work, WorkBar

_SIMULATED = "SIMULATED TRIAL: no real patients"
_OUT_OF_DATE = "Out of date: the design or the study has changed since these results. Run the study again."
_TYPING_PAUSE_MS = 500


class SimulatePage(Page):
    topic = "designing.md"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._loaded: tuple[Protocol, Study] | None = None
        self._study = Study()
        self._problem: tuple[Panel, InputError] | None = None
        self._displayed: dict[Panel, StudyResult | None] = {}
        self.editor, self.designs, self.settings = ScenarioEditor(), DesignsPanel(), SettingsPanel()
        self.findings, self.results, self.plots = Findings(), ResultsTable(), ResultPlots()
        self.target, self.random, self.sample_size, self.sweep = TargetPart(), RandomPart(), SizePart(), SweepPart()
        self._panels: dict[Panel, str] = {
            self.editor: "1 Scenarios",
            self.designs: "2 Designs",
            self.settings: "3 Patients",
            self.findings: "Findings",
            self.results: "Table",
            self.plots: "Plots",
            self.target: "PK target",
            self.random: "Random scenarios",
            self.sample_size: "Sample size",
            self.sweep: "Sweep",
        }
        self.tabs = tabbed("Study")
        for panel, title in self._panels.items():
            self.tabs.addTab(panel, title)
            panel.changed.connect(self._changed)
        self.bar, self.stale = WorkBar("&Run the study", self._work), Notice("caution", role="strong")
        self.export, entries = button("Export to Excel…", self._export), self.settings.entries
        counts = (label("Trials", wrap=False), entries["trials"], label("Seed", wrap=False), entries["seed"])
        self.setLayout(
            column(row((self.bar, 1), *counts, self.export), self.stale, (self.tabs, 1), margin=8, spacing=4)
        )
        self.first_focus = self.bar.run_button
        self.addAction(QAction(self, shortcut=QKeySequence("F5")))
        self.actions()[-1].triggered.connect(self.bar.start)
        self.bar.run_button.setToolTip("F5")
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._keep)
        self.bar.updated.connect(self._show)
        self.tabs.currentChanged.connect(self._show)
        self.results.trial_wanted.connect(self._step_through)
        self.designs.adoption_wanted.connect(self._adopt)
        session.about_to_act.connect(self._commit_typing)

    def current_result(self) -> StudyResult | None:
        """The last run, if it is of the design in force and of the study as it stands."""
        self.refresh()
        return self._current()

    def refresh(self) -> None:
        state = self.session.state
        try:
            study = study_of(state)
        except InputError as error:
            study = Study()
            self.session.saved.emit(sentence_case(str(error)))
        if (state.protocol, study) != self._loaded:
            self._pause.stop()
            self._loaded, self._study = (state.protocol, study), study
            for panel in self._panels:
                panel.load(state.design, study)
            self._read()
        self.designs.set_writable(self.session.writable)

    def _current(self) -> StudyResult | None:
        result = self.bar.outcome
        return result if result and not self._problem and result.is_of(self.session.state.design, self._study) else None

    def _changed(self) -> None:
        self._read()
        self.bar.clear_status()
        self._pause.start()

    def _read(self) -> None:
        """A tab that is bad for the moment keeps what it last had, so that other changes can still be kept."""
        self._problem = None
        for panel in (self.designs, *(each for each in self._panels if each is not self.designs)):
            try:
                self._study = replace(self._study, **panel.read())
                sign = ""
            except InputError as error:
                self._study = replace(self._study, **panel.read_what_is_good())
                self._problem, sign = self._problem or (panel, error), "⚠ "
            self.tabs.setTabText(self.tabs.indexOf(panel), sign + self._panels[panel])
            if panel is self.designs:
                self.editor.set_exposure_design(with_pk := self._study.exposure_design(self.session.state.design))
                self.settings.set_uses_pk(with_pk is not None)
                self.tabs.setTabVisible(self.tabs.indexOf(self.target), with_pk is not None)
        self.designs.follow(self._study)
        self._show()

    def _commit_typing(self) -> None:
        self.editor.table.commit_editor()
        if self._pause.isActive():
            self._keep()

    def _keep(self) -> None:
        self._pause.stop()
        state = self.session.state
        if (
            self._loaded
            and self._loaded[0] == state.protocol
            and self._loaded[1] != self._study
            and self.session.writable
        ):
            self.session.keep(DRAFT, study_text(state, self._study))
            with suppress(InputError):
                self._loaded = state.protocol, study_of(self.session.state)

    def _work(self) -> Work[StudyResult]:
        self._commit_typing()
        if self._problem:
            self.tabs.setCurrentWidget(self._problem[0])
            raise self._problem[1]
        if self.tabs.currentWidget() in (self.editor, self.settings):
            self.tabs.setCurrentWidget(self.findings)
        design, study, earlier = self.session.state.design, self._study, self.bar.outcome

        def work(checkpoint: Checkpoint, progress: Progress) -> StudyResult:
            result = run_study(design, study, checkpoint, progress, earlier=earlier)
            findings(result)  # worked out here and remembered, so that the window does not wait for them
            return result

        return work

    def _show(self) -> None:
        current, panel = self._current(), self.tabs.currentWidget()
        self.export.setEnabled(current is not None)
        sets_up = panel in (self.editor, self.designs, self.settings)
        self.stale.say(_OUT_OF_DATE * (self.bar.outcome is not current and not sets_up))
        # Beside settings that can be changed, figures that are out of date would pass for theirs.
        result = current if sets_up else self.bar.outcome
        if isinstance(panel, Panel) and self._displayed.get(panel, self) is not result:
            self._displayed[panel] = result
            panel.display(result)

    def _adopt(self, variant: Variant) -> None:
        self._commit_typing()
        if self._problem:
            messages.show_error(self, "The variant cannot be adopted yet", sentence_case(str(self._problem[1])))
            return
        design, study = after_adopting(self.session.state.design, self._study, variant)
        # The Design page knows how to ask for an amendment's reason.
        (amending := DesignPage(self.session)).setParent(self)
        amending.adopt(design)
        amending.deleteLater()
        if self.session.state.design == design:
            self.session.keep(DRAFT, study_text(self.session.state, study))
            self.refresh()

    def _export(self) -> None:
        from pkboin.reports.study.workbook import study_report

        self._commit_typing()
        if (result := self._current()) is None:
            return

        def write(path: Path) -> bool:
            report = messages.wait_for(
                self, "Making the workbook", lambda control: study_report(result, control.checkpoint)
            )
            if report:
                report.save(path)
            return report is not None

        name = f"{result.design.name or self.session.file.path.stem} study"
        files.save(self, "Export the study", name, files.WORKBOOK, write)

    def _step_through(self, result: Result, number: int) -> None:
        case = Case(result.design, result.scenario, result.settings)

        def work(control: Control) -> list[Trial]:
            return as_conducted(case, trace(case, [number], control.checkpoint)[0])

        if trials := messages.wait_for(self, "Opening the simulated trial", work):
            under = result.variant or result.method
            caption = f"{_SIMULATED}. Trial {number:,} of scenario {result.scenario.name}, under {under}."
            self.session.take_tour([Stop(caption, partial(trial_view, trial, _SIMULATED)) for trial in trials], 0)
