"""The trial so far: each patient by order and dose, and in a TITE design their follow-up."""

from collections.abc import Iterator
from functools import partial

from pkboin.days import Day, show_day
from pkboin.design import Design
from pkboin.explain.follow_up import Lane, lanes
from pkboin.explain.marks import MarkKind, marks
from pkboin.record.view import Decided
from pkboin_gui import theme
from pkboin_gui.plots import base
from pkboin_gui.plots.trial_plot import PatientMarks, TrialPlot, about_patient

_PHASES = {"titration": "last step of titration", "first_stage": "last step on DLTs alone"}


class PathPlot(TrialPlot):
    TITLE = "Doses in order of treatment"

    def __init__(self) -> None:
        super().__init__()
        self._panel = panel = self.add_panel(bottom="Patient, in order of treatment", margins=["top"])
        self._path = base.add_curve(panel, base.pen(theme.RULE, 1.5))
        self._phase_ends = base.add_curve(panel, base.pen(theme.FAINT, 1, base.DASH), connect="pairs")
        self._patients = PatientMarks(panel)
        self._departures = base.add_points(panel, "o", theme.ORANGE, 18, filled=False)
        self._next = base.add_points(panel, "star", theme.BLUE, 16)

    def draw(self, decided: Decided) -> None:
        decision, panel = decided.decision, self._panel
        placed = list(enumerate(marks(decided.trial, decision), 1))
        in_cohorts = [(order, mark.patient) for order, mark in placed if not mark.patient.backfill]
        end, top = max(len(placed) + 2, 12), len(decision.doses) + 0.5
        panel.setRange(xRange=(0, end + 1), yRange=(0.5, top), padding=0)
        base.set_dose_axis(panel, "left", decision.doses)
        base.set_ticks(panel, "bottom", [(tick, f"{tick:g}") for tick in base.round_ticks(1, end, 8)])
        base.set_points(self._path, [(order, patient.dose) for order, patient in in_cohorts])
        self._patients.show((mark.kind, order, mark.patient.dose) for order, mark in placed)
        departed = {departure.cohort for departure in decision.departures}
        rings = [(order, patient.dose) for order, patient in in_cohorts if patient.cohort in departed]
        base.set_points(self._departures, rings)
        base.set_points(self._next, [(len(placed) + 2, decision.next_dose)] if decision.next_dose else [])
        last_of = {patient.cohort: order for order, patient in in_cohorts}
        looks = zip(decision.history, decision.history[1:], strict=False)
        ends = {was.phase: last_of[was.cohort] + 0.5 for was, now in looks if was.phase and was.phase != now.phase}
        base.set_points(self._phase_ends, [(x, y) for x in ends.values() for y in (0.5, top)])
        base.set_ticks(panel, "top", [(x, _PHASES[phase]) for phase, x in ends.items()])
        departure = [("◯", theme.ORANGE, "not the recommended dose")] * bool(rings)
        self.set_key([*self._patients.key, *base.status_key(decision), *departure])
        about = partial(partial, about_patient, decided.trial.design)
        self.spots = [(panel, order, mark.patient.dose, about(mark.patient)) for order, mark in placed]


class FollowUpPlot(TrialPlot):
    TITLE = "Follow-up"

    @classmethod
    def subjects(cls, design: Design) -> dict[str, str]:
        return super().subjects(design) if design.time_to_event else {}

    def __init__(self) -> None:
        super().__init__()
        self._panel = panel = self.add_panel(margins=["top"])
        panel.invertY(True)
        self._to_come = base.add_curve(panel, base.pen(theme.AMBER, 1.5, base.DOT), connect="pairs")
        self._followed = base.add_curve(panel, base.pen(theme.BAR, 4), connect="pairs")
        self._data_date = base.Limit(panel, theme.INK, angle=90)
        self._left, self._events = base.add_points(panel, "s", theme.INK, 7), PatientMarks(panel)

    def draw(self, decided: Decided) -> None:
        design, as_of, panel = decided.trial.design, decided.trial.as_of, self._panel
        shown = list(enumerate(lanes(decided.trial, decided.decision), 1))
        first = min((lane.start for _, lane in shown), default=as_of - design.response_window)
        last = max([as_of, *(lane.pending_to or as_of for _, lane in shown)])
        step = 0.04 * (last - first) + 1
        # An event with no date is set apart from the calendar, in a column of its own.
        events = [(kind, day, row) for row, lane in shown for kind, day in _events(lane)]
        undated = [(last + 4 * step, "No date")] * any(day is None for _, day, _ in events)
        right = last + (6.5 if undated else 2.5) * step
        panel.setRange(xRange=(first - step, right), yRange=(0.2, len(shown) + 0.8), padding=0)
        days = (round(first + (last - first) * share) for share in (0.1, 0.5, 0.9))
        base.set_ticks(panel, "bottom", [(day, show_day(day)) for day in days])
        base.set_ticks(panel, "top", [(as_of, "Data date"), *undated])
        patients = ((row, lane.mark.patient) for row, lane in shown[:: len(shown) // 40 + 1])
        base.set_ticks(panel, "left", [(row, f"{p.id[-10:]} · {design.label(p.dose)[:12]}") for row, p in patients])
        self._data_date.place(as_of)
        base.set_points(self._followed, [(x, row) for row, lane in shown for x in (lane.start, lane.followed_to)])
        to_come = [(x, row) for row, lane in shown if lane.pending_to for x in (lane.followed_to, lane.pending_to)]
        base.set_points(self._to_come, to_come)
        base.set_points(self._left, left := [(lane.left_day, row) for row, lane in shown if lane.left_day is not None])
        apart = {"dlt": last + 3.6 * step, "response": last + 4.4 * step}
        self._events.show((kind, apart[kind] if day is None else day, row) for kind, day, row in events)
        pending, gone = [("┅", theme.AMBER, "pending")] * bool(to_come), [("■", theme.INK, "left")] * bool(left)
        self.set_key([("━", theme.BAR, "known follow-up"), *pending, *self._events.key, *gone])
        self.spots = [
            (panel, day, row, partial(about_patient, design, lane.mark.patient))
            for row, lane in shown
            for day in (lane.start, lane.followed_to)
        ]


def _events(lane: Lane) -> Iterator[tuple[MarkKind, Day | None]]:
    if lane.mark.dlt:
        yield "dlt", lane.dlt_day
    if lane.mark.response:
        yield "response", lane.response_day
