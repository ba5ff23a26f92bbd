"""What a design comes to: its boundaries, and the counts that they mean."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from PySide6.QtWidgets import QFrame

from pkboin.design import Design
from pkboin.explain import phrases
from pkboin.explain.tables import BoundaryRow, boundary_table
from pkboin.text import percent
from pkboin_gui.models.cells import CENTRE, Cell, Heading
from pkboin_gui.widgets.basics import column, label, row, symbol_label
from pkboin_gui.widgets.table import Table

_COHORTS_SHOWN, _MOST_PATIENTS = 15, 60
_HEADINGS = ("n", "May\nescalate\nDLTs ≤", "De-\nescalate\nDLTs ≥", "Too\ntoxic\nDLTs ≥", "Futile\nresponses\n≤")


def boundary_cells(counts: BoundaryRow) -> list[Cell]:
    return [Cell("–" if value is None else str(value), bold=name == "n") for name, value in vars(counts).items()]


class Boundaries(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        self.setFixedWidth(350)
        names = {
            "escalate": "May escalate at a DLT rate up to (λ_e)",
            "deescalate": "De-escalate from a DLT rate of (λ_d)",
            "benchmark": "Utility benchmark (u_b)",
            "threshold": "Exposure threshold (ζ₁)",
        }
        self._captions = {name: symbol_label(text) for name, text in names.items()}
        self.values = {name: label(role="title", wrap=False) for name in names}
        self.table = Table("Boundaries as counts")
        lines = (row((self._captions[name], 1), self.values[name]) for name in names)
        counts = label("With n patients at a dose, all followed up:", "muted")
        self.setLayout(column(label("Boundaries", "title"), *lines, counts, (self.table, 1), margin=12))

    def display(self, design: Design, bad: Collection[str]) -> None:
        """A figure that depends on a bad field is not shown."""
        figures: dict[str, tuple[str, Sequence[str]]] = {
            "escalate": (percent(design.escalation_boundary), ["max_toxicity"]),
            "deescalate": (percent(design.deescalation_boundary), ["max_toxicity"]),
            "benchmark": (percent(design.benchmark), ["max_toxicity", "min_efficacy", "plain_utilities", "grades"]),
            "threshold": (
                phrases.exposure(design, design.exposure_threshold),
                ["pk_target", "pk_share", "pk_measures", "pk_combine", "pk_correlation"],
            ),
        }
        for name, (text, needs) in figures.items():
            self.values[name].setText("–" if any(need in bad for need in needs) else text)
        for widget in (self._captions["threshold"], self.values["threshold"]):
            widget.setVisible(design.uses_pk)
        size, needs = design.cohort_size, ("max_toxicity", "min_efficacy", "safety_cutoff", "futility_cutoff")
        short = replace(design, max_patients=min(design.max_patients, _COHORTS_SHOWN * size, _MOST_PATIENTS))
        rows = [] if any(need in bad for need in needs) else boundary_table(short)[size - 1 :: size]
        self.table.fill([Heading(text, CENTRE) for text in _HEADINGS], [boundary_cells(counts) for counts in rows])
