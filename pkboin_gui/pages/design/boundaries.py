"""What a design comes to: its boundaries, and the counts that they mean."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from PySide6.QtWidgets import QFrame

from pkboin.design import Design
from pkboin.explain import phrases
from pkboin.explain.tables import BoundaryRow, boundary_columns, boundary_table
from pkboin.reports.design_facts import boundary_note, boundary_texts
from pkboin.text import percent
from pkboin_gui.models.cells import CENTRE, Cell, Heading
from pkboin_gui.widgets.basics import as_tip, column, label, row, symbol_label
from pkboin_gui.widgets.table import Table

_COHORTS_SHOWN, _MOST_PATIENTS = 15, 60
_SHORT_HEADINGS = {
    "n": "n",
    "first_stage_up_to": "First\nstage up\nDLTs ≤",
    "escalate_up_to": "May\ngo up\nDLTs ≤",
    "explore_up_to": "Must try\nuntried\nDLTs ≤",
    "deescalate_from": "Must go\ndown\nDLTs ≥",
    "unsafe_from": "Too\ntoxic\nDLTs ≥",
    "futile_up_to": "Too\nweak\nResp. ≤",
}


def boundary_cells(design: Design, rows: Iterable[BoundaryRow]) -> list[list[Cell]]:
    return [[Cell(text, bold=not place) for place, text in enumerate(boundary_texts(design, row))] for row in rows]


class Boundaries(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        self.setFixedWidth(380)
        names = {
            "escalate": "Escalation boundary (λ_e)",
            "deescalate": "De-escalation boundary (λ_d)",
            "benchmark": "Utility benchmark (u_b)",
            "threshold": "Exposure threshold (ζ₁)",
        }
        self._captions = {name: symbol_label(text) for name, text in names.items()}
        self.values = {name: label(role="title", wrap=False) for name in names}
        self.table = Table("Boundaries as counts")
        lines = (row((self._captions[name], 1), self.values[name]) for name in names)
        counts = label("With n patients at the current dose, all followed up:", "muted")
        self.setLayout(column(label("Boundaries", "title"), *lines, counts, (self.table, 1), margin=12))

    def display(self, design: Design, bad: Collection[str]) -> None:
        """A figure that depends on a bad field is not shown."""
        figures: dict[str, tuple[str, Sequence[str]]] = {
            "escalate": (percent(design.escalation_boundary), ["max_toxicity"]),
            "deescalate": (percent(design.deescalation_boundary), ["max_toxicity"]),
            "benchmark": (percent(design.benchmark), ["max_toxicity", "min_efficacy", "plain_utilities", "grades"]),
            "threshold": (
                phrases.pk_mean(design, design.exposure_threshold),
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
        headings = [Heading(_SHORT_HEADINGS[field], CENTRE) for field in boundary_columns(design)]
        self.table.fill(headings, boundary_cells(design, rows))
        self.setToolTip(as_tip(boundary_note(design)))
