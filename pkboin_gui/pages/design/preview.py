"""How the design being typed performs. A figure is shown only while it belongs to the form's design."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QFrame

from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.rounding import fixed
from pkboin.simulation.scenarios import Scenario
from pkboin.simulation.settings import Settings
from pkboin.study.definition import Study
from pkboin.study.preview import Preview, preview
from pkboin.text import count
from pkboin_gui.jobs import Job
from pkboin_gui.widgets.basics import column, label, row

Basis = Callable[[Design], tuple[Sequence[Scenario], Settings]]
"""The scenarios and settings under which a design is tried."""

_PAUSE_IN_TYPING_MS = 60
_FIGURES = {
    "correct": ("Selects the right dose", 0, "%"),
    "worst_correct": ("… in its hardest scenario", 0, "%"),
    "toxic_selected": ("Selects a dose that is too toxic", 0, "%"),
    "patients_overdosed": ("Patients given such a dose", 1, ""),
}


class PreviewPanel(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        self.basis: Basis = lambda design: (Study().scenarios_for(design), Settings())
        self.shown: Preview | None = None
        self._design: Design | None = None
        self._job, self._pause = Job(), QTimer(self, singleShot=True, interval=_PAUSE_IN_TYPING_MS)
        self._pause.timeout.connect(self._simulate)
        self.values, self.note = {name: label(role="title", wrap=False) for name in _FIGURES}, label(role="help")
        self.note.setFixedHeight(2 * self.note.fontMetrics().lineSpacing() + 2)
        lines = (row((label(title), 1), self.values[name]) for name, (title, *_) in _FIGURES.items())
        self.setLayout(column(label("In simulation", "title"), *lines, self.note, margin=12, spacing=3))

    def follow(self, design: Design | None) -> None:
        """None is a form with a bad field."""
        self._design = design
        self._job.cancel()
        self._display(None, "Simulating…" if design else "Shown once every field is filled in and right.")
        if design and self.isVisible():
            self._pause.start()

    def showEvent(self, event: QShowEvent) -> None:
        # The scenarios may have been changed on another page.
        self.follow(self._design)

    def hideEvent(self, event: QHideEvent) -> None:
        self._pause.stop()
        self._job.cancel()

    def _simulate(self) -> None:
        if design := self._design:
            try:
                scenarios, settings = self.basis(design)
            except InputError as error:
                self._display(None, str(error))
                return
            self._job.start(
                lambda control: preview(design, scenarios, settings, control.checkpoint),
                self._done,
                lambda message: self._display(None, message),
            )

    def _done(self, figures: Preview) -> None:
        run = f"{count(figures.scenarios, 'scenario')} of {count(figures.trials, 'trial')}"
        self._display(
            figures, f"Means over {run}. The first has a standard error of {fixed(figures.correct_error, 1)}."
        )

    def _display(self, figures: Preview | None, note: str) -> None:
        self.shown = figures
        for name, (_, decimals, unit) in _FIGURES.items():
            self.values[name].setText(fixed(getattr(figures, name), decimals) + unit if figures else "–")
        self.note.setText(note)
