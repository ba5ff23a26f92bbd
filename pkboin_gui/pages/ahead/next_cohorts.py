"""The next cohort's grid, and under it the grid for the cohort after the chosen outcome."""

from PySide6.QtWidgets import QWidget

from pkboin.ahead.paths import NextCohort, Path, next_cohort, trial_after
from pkboin.conduct.trial import Trial
from pkboin.errors import InputError
from pkboin.explain.exposure import measure_name
from pkboin.text import count
from pkboin_gui.jobs import Job
from pkboin_gui.pages.ahead.grid import Grid, paths_at
from pkboin_gui.widgets.basics import choice, column, field, label, offer, restyle, row
from pkboin_gui.widgets.form_field import typed_number

_KEY = "✕ marks doses that would be eliminated; the percentage is the outcome's predictive chance."


class NextCohorts(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._trial: Trial | None = None
        self._ahead: NextCohort | None = None
        self._chosen: list[Path] = []
        self._first_job, self._second_job = Job(), Job()
        self.first, self.second = Grid("The next cohort"), Grid("The cohort after")
        self.auc, self._auc_caption = field("Exposure of each new patient", width=90), label(wrap=False)
        self.auc.setPlaceholderText("none")
        self.overlap = choice("Patients with both a DLT and a response")
        self.notes, self.second_notes = label(role="help"), label(role="help")
        self._second_title = label(role="title")
        policy = self.second.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.second.setSizePolicy(policy)
        self.setLayout(
            column(
                row((label("The next cohort", "title"), 1), self._auc_caption, self.auc),
                self.notes,
                (self.first, 1),
                row((self._second_title, 1), self.overlap),
                self.second_notes,
                (self.second, 1),
                spacing=5,
            )
        )
        self.auc.textEdited.connect(self._compute)
        self.first.selectionModel().currentChanged.connect(self._choose_cell)
        self.overlap.activated.connect(self._open_second)

    def display(self, trial: Trial | None) -> None:
        self._trial = trial
        for widget in (self.auc, self._auc_caption):
            widget.setVisible(trial is not None and trial.design.uses_pk)
        if trial:
            self._auc_caption.setText(f"Each new patient's {measure_name(trial.design)}")
        self._compute()

    def cancel(self) -> None:
        self._first_job.cancel()
        self._second_job.cancel()

    def _compute(self) -> None:
        self.cancel()
        self._show_first(None)
        restyle(self.auc, "bad", False)
        if (trial := self._trial) is None:
            return
        try:
            auc = typed_number(self.auc.text()) if self.auc.text().strip() and trial.design.uses_pk else None
        except InputError as error:
            restyle(self.auc, "bad", True)
            self.notes.setText(f"⚠ {error}")
            return
        self._first_job.start(lambda job: next_cohort(trial, auc, job.checkpoint), self._show_first, self.notes.setText)

    def _show_first(self, ahead: NextCohort | None) -> None:
        self._ahead = ahead
        self.notes.setText(" ".join([*ahead.notes, _KEY * bool(ahead.paths)]) if ahead else "Working…")
        self.first.display(self._trial.design if self._trial else None, ahead)
        if ahead and ahead.paths:
            likeliest = max(ahead.paths, key=lambda path: path.probability)
            self.first.select(self.first.cells.index(likeliest.dlts, likeliest.responses))
        else:
            self._choose_cell()

    def _choose_cell(self) -> None:
        cell = self.first.currentIndex()
        self._chosen = paths_at(self._ahead, cell.row(), cell.column()) if self._ahead else []
        offer(self.overlap, [(f"{path.outcomes.count('B')} with both", n) for n, path in enumerate(self._chosen)])
        self.overlap.setVisible(len(self._chosen) > 1)
        self._open_second()

    def _open_second(self) -> None:
        self._second_job.cancel()
        self.second.display(None, None)
        self.second.show()
        self._second_title.setText("The cohort after")
        self.second_notes.setText("Choose an outcome above to see the cohort after it.")
        if not (self._chosen and (ahead := self._ahead) and (trial := self._trial)):
            return
        path = self._chosen[self.overlap.currentIndex()]
        self._second_title.setText(f"Then, after {count(path.dlts, 'DLT')} and {count(path.responses, 'response')}")
        self._second_job.start(
            lambda job: next_cohort(trial_after(trial, ahead, path), ahead.auc, job.checkpoint), self._show_second
        )

    def _show_second(self, ahead: NextCohort) -> None:
        self.second_notes.setText(" ".join([*ahead.notes, "Choose another outcome above to see what follows it."]))
        self.second.display(self._trial.design if self._trial else None, ahead)
        self.second.setVisible(bool(ahead.paths))
