"""The pack's plots of single patients: how long each was followed, and each one's exposure."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from pkboin.conduct.trial import Trial
from pkboin.days import Day, show_day
from pkboin.design import Design
from pkboin.explain.decision import Decision
from pkboin.explain.exposure import Exposures, exposures, measures_of
from pkboin.explain.follow_up import Lane, lanes
from pkboin.explain.marks import MARK_NAMES, MarkKind, marks
from pkboin.reports import figures
from pkboin.reports.content import (
    Block,
    Column,
    Heading,
    Ink,
    Marker,
    Plot,
    Plots,
    Point,
    Scale,
    Series,
    Table,
    Text,
    Title,
    even_parts,
    plot_of,
    row_name,
    upright,
    words,
)
from pkboin.reports.decision.by_patient import exposure_by_id, index_figure, measure_heading
from pkboin.text import amount, count

_LANES_IN_A_PLOT, _MOST_LANES, _LANE = 45, 90, 11.5
_LOOKS: dict[MarkKind, tuple[Ink, Marker, bool]] = {
    "neither": ("ink", "circle", True),
    "response": ("teal", "circle", False),
    "pending": ("muted", "square", True),
    "not_evaluable": ("muted", "triangle", True),
    "both": ("purple", "diamond", False),
    "dlt": ("red", "x", False),
}


def blocks(trial: Trial, decision: Decision) -> Iterator[Block]:
    parts = {"follow-up": list(_follow_up(trial, decision)), "exposure": list(_exposure(trial, decision))}
    if shown := [name for name, part in parts.items() if part]:
        known = f"Only what was known on {show_day(decision.as_of)} is drawn."
        yield from (Title(" and ".join(shown).capitalize(), known), *parts["follow-up"], *parts["exposure"])


def _follow_up(trial: Trial, decision: Decision) -> Iterator[Block]:
    if not (everyone := lanes(trial, decision)):
        return
    urgent = sorted(range(len(everyone)), key=lambda index: (everyone[index].pending_to is not None, index))
    shown = [everyone[index] for index in sorted(urgent[-_MOST_LANES:])]
    note = ""
    if len(shown) < len(everyone):
        note += f" These are {len(shown)} of {len(everyone):,} patients: those with an outcome pending, and the latest."
    if undated := len(trial.seen) - len(everyone):
        note += f" Left out: {count(undated, 'patient')} with no start date."
    if note:
        yield Text(note.strip(), "note")
    design = trial.design
    ends = (
        (day or 0) - lane.start
        for lane in shown
        for day in (lane.followed_to, lane.pending_to, lane.dlt_day, lane.response_day)
    )
    longest = max(design.dlt_window, design.response_window, *ends)
    scale = Scale("Days after the patient's start", figures.ticks_past(longest, 10, least_step=1))
    yield from (Plots([_lanes(design, scale, part[::-1])]) for part in even_parts(shown, _LANES_IN_A_PLOT))


def _lanes(design: Design, scale: Scale, rising: Sequence[Lane]) -> Plot:
    def at(days: Sequence[Day | None]) -> list[Point | None]:
        return [(day - rising[row].start, row + 1) for row, day in enumerate(days) if day is not None]

    def between(spans: Sequence[tuple[Day, Day | None]]) -> list[Point | None]:
        runs = ((row, a - rising[row].start, b - rising[row].start) for row, (a, b) in enumerate(spans) if b and b > a)
        return [point for row, a, b in runs for point in ((a, row + 1), (b, row + 1), None)]

    def name(lane: Lane) -> str:
        mark = lane.mark
        undated = ["DLT"] * (mark.dlt and lane.dlt_day is None) + ["response"] * (
            mark.response and lane.response_day is None
        )
        remark = (
            f" ({' and '.join(undated)} undated)" if undated else " (not evaluable)" * (mark.kind == "not_evaluable")
        )
        return f"{row_name(mark.patient.id)} · {row_name(design.label(mark.patient.dose))}{remark}"

    series = [
        Series("Followed", between([(lane.start, lane.followed_to) for lane in rising]), "pale", line="bar"),
        Series("Pending", between([(lane.followed_to, lane.pending_to) for lane in rising]), "muted", line="dot"),
        upright("DLT window", design.dlt_window, len(rising), "red", "dash"),
        upright("Response window", design.response_window, len(rising), "teal", "solid"),
        Series("Left", at([lane.left_day for lane in rising]), "ink", "square", hollow=True),
        Series("Response", at([lane.response_day for lane in rising]), "teal", "circle"),
        Series("DLT", at([lane.dlt_day for lane in rising]), "red", "x"),
    ]
    return plot_of(
        "Each patient's follow-up, in order of treatment", scale, [name(lane) for lane in rising], series, _LANE
    )


def _exposure(trial: Trial, decision: Decision) -> Iterator[Block]:
    design = trial.design
    measured = [found for name in measures_of(design) if (found := exposures(trial, decision, name)).points]
    if not (design.uses_pk and measured):
        return
    for found in measured:
        yield Plots([_by_outcome(design, found)], found.proportionality.text if found.proportionality else "")
        if found.warning:
            yield Text(found.warning, "caution")
    if design.pk_measures:
        yield from _measures(trial, decision)


def _by_outcome(design: Design, found: Exposures) -> Plot:
    doses = sorted({point.mark.patient.dose for point in found.points})
    points: dict[MarkKind, list[Point | None]] = defaultdict(list)
    for row, dose in enumerate(doses, 1):
        # Neighbouring values take different heights, so that their marks do not hide each other.
        here = sorted((point for point in found.points if point.mark.patient.dose == dose), key=lambda p: p.value)
        for index, point in enumerate(here):
            points[point.mark.kind].append((point.value, row + (0, 0.24, -0.24)[index % 3]))
    scale = Scale("", figures.ticks_past(max(found.target, *(point.value for point in found.points)), 8))
    rules = [point for row in range(1, len(doses)) for point in ((0, row + 0.5), (scale.end, row + 0.5), None)]
    series = [Series("Between doses", rules, "pale", line="solid", keyed=False)]
    series += [upright(f"target {amount(found.target)}", found.target, len(doses), "blue", "dash")]
    series += [Series(MARK_NAMES[kind], points[kind], *look) for kind, look in _LOOKS.items()]
    names = [row_name(design.label(dose)) for dose in doses]
    return plot_of(
        f"{found.title} of each patient, by outcome", scale, names, series, max(22, min(32, 180 // len(doses)))
    )


def _measures(trial: Trial, decision: Decision) -> Iterator[Block]:
    design = trial.design
    terms = (
        f"{figures.decimal(weight, 3).text} × {measure.name} / {amount(measure.target)}"
        for measure, weight in zip(design.pk_measures, design.pk_weights, strict=True)
    )
    yield Heading("Each patient's measures")
    yield Text(f"Exposure index = {' + '.join(terms)}. A patient who lacks a measure has no index.", "note")
    names, indices = [measure.name for measure in design.pk_measures], exposure_by_id(trial)
    yield Table(
        [
            *map(words, ("Patient", "Dose", "Outcome")),
            *(Column(measure_heading(design, name)) for name in [*names, ""]),
        ],
        [
            [
                *(mark.patient.id, design.label(mark.patient.dose), MARK_NAMES[mark.kind]),
                *(figures.exact(mark.patient.measure(name)) for name in names),
                index_figure(indices.get(mark.patient.id)),
            ]
            for mark in marks(trial, decision)
        ],
    )
