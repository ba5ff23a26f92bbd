"""The flowchart, and the tables and document for the protocol."""

import textwrap
from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QSpinBox

from pkboin.days import show_day
from pkboin.errors import InputError
from pkboin.explain.flowchart import flowchart
from pkboin.explain.tables import boundary_columns, boundary_table, rank_note, rank_table, usual_extent
from pkboin.record.plan import study_of
from pkboin.reports.design_facts import boundary_note
from pkboin.study.outcome import StudyResult
from pkboin.study.running import run_study
from pkboin.text import percent
from pkboin_gui import theme
from pkboin_gui.dialogs import files, messages
from pkboin_gui.jobs import Control, Job
from pkboin_gui.models.cells import CENTRE, Cell, Heading
from pkboin_gui.pages.design.boundaries import boundary_cells
from pkboin_gui.pages.page import Page
from pkboin_gui.plots.flowchart import FlowchartView
from pkboin_gui.session import Session
from pkboin_gui.widgets.basics import button, column, label, named, panel, row, scrolling
from pkboin_gui.widgets.table import Table

_WORD = "The Word document drafts the protocol's statistical section, with the study on the Simulate page."
_RANKS = "Higher ranks are better. A dose with pending outcomes has no row."


def _wrapped(heading: str) -> Heading:
    rule, *count = heading.split(": ")
    return Heading("\n".join([*textwrap.wrap(rule, 16), *count]), CENTRE)


class FlowchartPage(Page):
    topic = "looking-ahead.md#the-flowchart"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.chart, self._caption = FlowchartView(), label(role="muted")
        save, copy = self.chart.actions()
        tools = row(
            (self._caption, 1), button("Save as a picture…", save.trigger, "link"), button("Copy", copy.trigger, "link")
        )
        self.first_focus = self.chart
        self.setLayout(column(panel(column(tools, (scrolling(self.chart), 1), margin=6, spacing=0)), margin=8))

    def refresh(self) -> None:
        view = self.session.view
        self.chart.display(flowchart(view.design, view.decided.decision if view.decided else None))
        path = f"The thick blue line is the decision's path, on the data as of {show_day(view.as_of)}."
        self._caption.setText(path if view.decided else "There is no decision to show.")


class ProtocolPage(Page):
    topic = "designing.md#the-protocol"

    def __init__(self, session: Session, simulated: Callable[[], StudyResult | None]) -> None:
        super().__init__(session)
        self._simulated, self._job = simulated, Job()
        self._extent_chosen = False
        self.ranks, self.boundaries = Table("Desirability ranks"), Table("Boundaries")
        self.up_to, self._note = (
            named(QSpinBox(), "Patients at a dose, up to"),
            label(role="help"),
        )
        self.excel, self.word = (
            button("Export the tables to Excel…", self._excel),
            button("&Word document of the design…", self._word, "primary"),
        )
        heading = row((label("Rank-based desirability", "title"), 1), label("Up to n =", wrap=False), self.up_to)
        self._counts = label(role="help")
        tables = row(
            (panel(column(heading, self._note, (self.ranks, 1), margin=10, spacing=5)), 1),
            (panel(column(label("Boundaries", "title"), self._counts, (self.boundaries, 1), margin=10, spacing=5)), 1),
        )
        self.setLayout(column(row((label(_WORD, "muted"), 1), self.excel, self.word), (tables, 1), margin=8))
        self.first_focus = self.ranks
        self.up_to.setKeyboardTracking(False)
        self.up_to.valueChanged.connect(self._choose_extent)

    def refresh(self) -> None:
        design, decided = self.session.view.design, self.session.view.decided
        self.up_to.blockSignals(True)
        self.up_to.setRange(0, max(design.max_patients, usual_extent(design)))
        self.up_to.setSingleStep(design.cohort_size)
        if not self._extent_chosen:
            most = max(dose.n for dose in decided.decision.doses) if decided else 0
            self.up_to.setValue(max(usual_extent(design), min(most, 45)))
        self.up_to.blockSignals(False)
        self._show_ranks()
        headings = [_wrapped(text) for text in boundary_columns(design).values()]
        self._counts.setText(boundary_note(design))
        self.boundaries.fill(headings, [])
        self._job.start(
            lambda _: boundary_table(design), lambda rows: self.boundaries.fill(headings, boundary_cells(design, rows))
        )

    def _choose_extent(self) -> None:
        self._extent_chosen = True
        self._show_ranks()

    def _show_ranks(self) -> None:
        view = self.session.view
        doses = view.decided.decision.doses if view.decided else ()
        try:
            rows = rank_table(view.design, self.up_to.value())
            self._note.setText(f"{_RANKS} {rank_note(view.design)}")
        except InputError as error:
            rows = []
            self._note.setText(f"⚠ {error}")
        has_both = bool(rows) and rows[0].both is not None

        def render(index: int) -> list[Cell]:
            line = rows[index]
            named = ", ".join(theme.marked(dose.label, dose.status) for dose in doses if line.describes(dose))
            texts = (
                line.n,
                line.dlts,
                line.responses,
                *[line.both] * has_both,
                percent(line.desirability),
                line.rank or "Eliminated",
            )
            style = Cell(
                "", theme.INK if line.rank else theme.FAINT, theme.TINTS[theme.BLUE] * bool(named), bool(named)
            )
            return [
                style._replace(text=str(text), starts_group=line.n != rows[index - 1].n) for text in (*texts, named)
            ]

        titles = ("n", "DLTs", "Responses", *["Both"] * has_both, "Desirability", "Rank")
        self.ranks.fill_lazily([*(Heading(title, CENTRE) for title in titles), Heading("Doses")], len(rows), render)

    def _name(self, what: str) -> str:
        return f"{self.session.view.design.name or self.session.file.path.stem} {what}"

    def _excel(self) -> None:
        from pkboin.reports.protocol.tables_report import write_tables_report

        view, up_to = self.session.view, self.up_to.value()
        doses = view.decided.decision.doses if view.decided else ()
        files.save(
            self,
            "Export the tables",
            self._name("tables"),
            files.WORKBOOK,
            lambda path: write_tables_report(path, view.design, up_to, doses),
        )

    def _word(self) -> None:
        from pkboin.reports.word.protocol import write_protocol

        state, result, up_to = self.session.state, self._simulated(), self.up_to.value()

        def simulate(control: Control) -> StudyResult:
            return run_study(state.design, study_of(state), control.checkpoint)

        if not (result := result or messages.wait_for(self, "Running the study", simulate)):
            return

        def write(path: Path) -> None:
            write_protocol(path, state.design, result, up_to)

        files.save(self, "Word document of the design", self._name("design"), "Word document (*.docx)", write)
