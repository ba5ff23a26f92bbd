"""The trial so far: each patient by order and dose, and in a TITE design their follow-up."""

from functools import partial

from pkboin.days import show_day
from pkboin.design import Design
from pkboin.patients import Patient, heading
from pkboin.record.rows import shown
from pkboin.record.view import Decided
from pkboin_gui import theme
from pkboin_gui.plots import base
from pkboin_gui.plots.trial_plot import TrialPlot

# Each kind of patient: its symbol, its sign in the key, its colour, and whether it is filled.
_KINDS = {
    "neither": ("o", "○", theme.INK, False),
    "response": ("t1", "▲", theme.TEAL, True),
    "DLT": ("x", "✖", theme.RED, True),
    "both": ("d", "◆", theme.ORANGE, True),
    "pending": ("s", "□", theme.AMBER, False),
    "not evaluable": ("+", "✚", theme.FAINT, True),
}


class PathPlot(TrialPlot):
    TITLE = "Trial so far"

    def __init__(self) -> None:
        super().__init__()
        self._panel = panel = self.add_panel(bottom="Patient, in order of treatment")
        self._path = base.add_curve(panel, base.pen(theme.RULE, 1.5))
        self._kinds = {
            kind: base.add_points(panel, s, colour, 9, filled) for kind, (s, _, colour, filled) in _KINDS.items()
        }
        self._departures = base.add_points(panel, "o", theme.PURPLE, 18, filled=False)
        self._next = base.add_points(panel, "star", theme.BLUE, 16)

    def draw(self, decided: Decided) -> None:
        decision, panel, patients = decided.decision, self._panel, _in_order(decided)
        pending = {outcome.patient for outcome in decision.pending}
        departed = {departure.cohort for departure in decision.departures}
        placed = list(enumerate(patients, 1))
        end = max(len(patients) + 2, 12)
        panel.setRange(xRange=(0, end + 1), yRange=(0.5, len(decision.doses) + 0.5), padding=0)
        base.set_dose_axis(panel, "left", decision.doses)
        base.set_ticks(panel, "bottom", [(tick, f"{tick:g}") for tick in base.round_ticks(1, end, 8)])
        base.set_points(self._path, [(order, patient.dose) for order, patient in placed if not patient.backfill])
        kinds = [_kind(patient, patient.id in pending) for patient in patients]
        for kind, item in self._kinds.items():
            base.set_points(item, [(order, patient.dose) for order, patient in placed if kinds[order - 1] == kind])
        rings = [(order, p.dose) for order, p in placed if p.cohort in departed and not p.backfill]
        base.set_points(self._departures, rings)
        base.set_points(self._next, [(len(patients) + 2, decision.next_dose)] if decision.next_dose else [])
        key = [(sign, colour, kind) for kind, (_, sign, colour, _) in _KINDS.items()]
        self.set_key([*key, ("★", theme.BLUE, "next dose"), ("◯", theme.PURPLE, "departure from the recommendation")])
        self.spots = [(panel, order, p.dose, partial(_text, decided.trial.design, p)) for order, p in placed]


class FollowUpPlot(TrialPlot):
    TITLE = "Follow-up"

    @staticmethod
    def suits(design: Design) -> bool:
        return design.time_to_event

    def __init__(self) -> None:
        super().__init__()
        self._panel = panel = self.add_panel()
        panel.invertY(True)
        self._followed = base.add_curve(panel, base.pen("#A9B6C2", 4), connect="pairs")
        self._to_come = base.add_curve(panel, base.pen(theme.AMBER, 1.5, base.DOT), connect="pairs")
        self._responses = base.add_points(panel, "t1", theme.TEAL)
        self._dlts = base.add_points(panel, "x", theme.RED)
        self._today = base.Limit(panel, theme.INK, angle=90, under=True)
        self.set_key(
            [
                ("━", theme.FAINT, "followed"),
                ("┅", theme.AMBER, "still pending"),
                ("✖", theme.RED, "DLT"),
                ("▲", theme.TEAL, "response"),
            ]
        )

    def draw(self, decided: Decided) -> None:
        design, today, panel, patients = decided.trial.design, decided.trial.as_of, self._panel, _in_order(decided)
        window = max(design.dlt_window, design.response_window)
        ends = {
            late.patient: late.known_by or today
            for late in sorted(decided.decision.pending, key=lambda p: p.known_by or 0)
        }
        lanes = [(lane, patient, patient.start_date or 0) for lane, patient in enumerate(patients, 1)]
        first = min((start for _, _, start in lanes), default=today - window)
        last = max([today, *ends.values()])
        margin = 0.04 * (last - first) + 1
        panel.setRange(
            xRange=(first - margin, last + 2 * margin), yRange=(-0.05 * len(lanes), len(lanes) + 1), padding=0
        )
        days = (round(first + (last - first) * share) for share in (0.1, 0.5, 0.9))
        base.set_ticks(panel, "bottom", [(day, show_day(day)) for day in days])
        every = len(lanes) // 20 + 1
        base.set_ticks(
            panel, "left", [(lane, f"{p.id[-10:]} · {design.label(p.dose)[:12]}") for lane, p, _ in lanes[::every]]
        )
        self._today.place(today, "Data date")
        base.set_points(
            self._followed, [(x, lane) for lane, _, start in lanes for x in (start, min(start + window, today))]
        )
        to_come = [(x, lane) for lane, patient, _ in lanes if patient.id in ends for x in (today, ends[patient.id])]
        base.set_points(self._to_come, to_come)
        base.set_points(self._dlts, [(p.dlt_date or start, lane) for lane, p, start in lanes if p.dlt])
        base.set_points(self._responses, [(p.response_date or start, lane) for lane, p, start in lanes if p.response])
        self.spots = [
            (panel, start + window * share, lane, partial(_text, design, patient))
            for lane, patient, start in lanes
            for share in (0.25, 0.75)
        ]


def _in_order(decided: Decided) -> list[Patient]:
    return sorted(decided.trial.seen, key=lambda patient: (patient.cohort, patient.start_date or float("inf")))


def _kind(patient: Patient, pending: bool) -> str:
    """A DLT shows even while the response is pending."""
    if not patient.evaluable:
        return "not evaluable"
    if patient.dlt:
        return "both" if patient.response else "DLT"
    return "pending" if pending else "response" if patient.response else "neither"


def _text(design: Design, patient: Patient) -> str:
    names = ("dlt", "dlt_date", "response", "response_date", "auc", "start_date")
    cells = ((heading(design, name), shown(design, name, getattr(patient, name))) for name in names)
    lead = (
        f"Patient {patient.id}, cohort {patient.cohort}{' (backfill)' * patient.backfill}: {design.label(patient.dose)}"
    )
    return "\n".join([lead, *(f"{name}: {text}" for name, text in cells if text)])
