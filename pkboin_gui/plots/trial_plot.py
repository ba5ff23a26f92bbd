"""A plot of one trial's decision, and the parts that such plots share."""

from collections.abc import Iterable, Sequence

import pyqtgraph as pg

from pkboin.design import Design
from pkboin.explain.decision import Decision, DoseSummary, Interval
from pkboin.explain.marks import MARK_NAMES, MARK_SIGNS, MarkKind
from pkboin.patients import Patient, cells_of, heading, pk_fields
from pkboin.record.rows import shown
from pkboin.record.view import Decided
from pkboin_gui import theme
from pkboin_gui.plots import base
from pkboin_gui.plots.base import Graphic, KeyEntry, Plot
from pkboin_gui.plots.marks import MARK_COLOURS, shape

_FEW_DOSES = 8


class TrialPlot(Plot):
    TITLE = ""

    def __init__(self) -> None:
        super().__init__(self.TITLE)
        self.subject = ""

    @classmethod
    def subjects(cls, design: Design) -> dict[str, str]:
        """What it can show of this design, if anything, each with its name in a list."""
        return {"": cls.TITLE}

    def display(self, decided: Decided, subject: str = "") -> None:
        self.spots, self.subject = [], subject
        self.draw(decided)
        self.prepare_paint()

    def draw(self, decided: Decided) -> None:
        """Update the items in place, and add the spots for hovering."""
        raise NotImplementedError


class Estimates:
    """A point and an interval for each dose. The next dose's point is a star."""

    def __init__(self, panel: Graphic, symbol: str = "o") -> None:
        self._bars = base.add_curve(panel, base.pen(theme.FAINT, 1.4), connect="pairs")
        self._usual, self._next = (
            base.add_points(panel, symbol, theme.INK, 8),
            base.add_points(panel, "star", theme.BLUE, 16),
        )

    def show(self, estimates: Sequence[tuple[DoseSummary, float | None, Interval | None]]) -> None:
        base.set_points(self._bars, [(dose.dose, end) for dose, _, interval in estimates for end in interval or ()])
        for points, starred in ((self._usual, False), (self._next, True)):
            own = ((dose.dose, value) for dose, value, _ in estimates if (dose.status == "recommended") == starred)
            base.set_points(points, [(x, value) for x, value in own if value is not None])


class PatientMarks:
    """Patients in the shapes that they have on the ladder."""

    def __init__(self, panel: Graphic) -> None:
        self._kinds: set[MarkKind] = set()
        self._items = {
            kind: pg.ScatterPlotItem(symbol=shape(kind), size=11, pen=None, brush=colour, antialias=True)
            for kind, colour in MARK_COLOURS.items()
        }
        for item in self._items.values():
            panel.addItem(item)

    def show(self, placed: Iterable[tuple[MarkKind, float, float]]) -> None:
        points: dict[MarkKind, list[tuple[float, float]]] = {kind: [] for kind in self._items}
        for kind, x, y in placed:
            points[kind].append((x, y))
        for kind, item in self._items.items():
            base.set_points(item, points[kind])
        self._kinds = {kind for kind in points if points[kind]}

    @property
    def key(self) -> list[KeyEntry]:
        return [
            (MARK_SIGNS[kind], MARK_COLOURS[kind], name) for kind, name in MARK_NAMES.items() if kind in self._kinds
        ]


def doses_reached(decision: Decision) -> Sequence[DoseSummary]:
    """A long ladder's untried top is left off, to make room for the counts."""
    reached = [
        dose.dose for dose in decision.doses if dose.n or dose.aucs or dose.status in ("recommended", "admissible")
    ]
    return decision.doses[: max([_FEW_DOSES, *reached])]


def about_patient(design: Design, patient: Patient) -> str:
    names = ("start_date", "dlt", "dlt_level", "dlt_term", "dlt_grade", "dlt_date", "response", "response_level")
    cells = cells_of(patient)
    texts = (
        (heading(design, name), shown(design, name, cells.get(name)))
        for name in (*names, "response_date", *pk_fields(design), "left_date")
    )
    lead = f"Patient {patient.id}, cohort {patient.cohort}{' (backfill)' * patient.backfill}"
    return "\n".join([f"{lead}: {design.label(patient.dose)}", *(f"{name}: {text}" for name, text in texts if text)])
