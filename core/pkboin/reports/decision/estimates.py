"""The statistician's part of the pack: the steps of the reasoning, and every number that the rules used."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from pkboin.design import Design
from pkboin.explain import phrases
from pkboin.explain.decision import Decision, DoseSummary, Interval
from pkboin.explain.flowchart import flowchart
from pkboin.explain.standing import mtd_to_mark
from pkboin.reports import figures
from pkboin.reports.content import (
    Block,
    Column,
    Entry,
    Heading,
    Ink,
    Plot,
    Plots,
    Point,
    Scale,
    Series,
    Table,
    Text,
    Title,
    Tone,
    filled,
    plot_of,
    row_name,
    toned,
    upright,
    words,
)
from pkboin.reports.decision.by_patient import index_figure, measure_heading
from pkboin.reports.figures import chance, decimal, measured, share
from pkboin.text import amount, percent

_Numbers = Callable[[DoseSummary], Sequence[Entry]]
_TONES: dict[str, Tone] = {"recommended": "chosen", "eliminated": "greyed"}
_INTERVAL = ("95% from", "to")
_SHARES = Scale("", [figures.percentage(quarter / 4, 0) for quarter in range(5)])


def reasons(design: Design, decision: Decision) -> Iterator[Block]:
    yield Title("Reasons", "The design's rules, step by step, on these data.")
    yield from (Text(reason, marker=f"{number}.") for number, reason in enumerate(decision.reasons, 1))
    reached = [stage for stage in flowchart(design, decision).stages if stage.reached]
    rows = ([s.question, s.observed, f"Yes: {s.result}" if s.taken else "No" * bool(s.result)] for s in reached)
    if reached:
        yield Heading("The path through the flowchart")
        yield filled([words("Question"), words("These data"), words("Answer")], rows)
    yield from _selection(design, decision)


def _selection(design: Design, decision: Decision) -> Iterator[Block]:
    final = decision.action == "complete"
    doses = {"Optimal biological dose (OBD)": decision.dose} if final else {}
    doses["Maximum tolerated dose (MTD)"] = mtd_to_mark(decision)
    if design.uses_pk:
        doses["PK floor"] = decision.pk_floor if final else decision.interim_pk_floor
    named = {name: phrases.full_name(design, dose) if dose else "None" for name, dose in doses.items() if dose or final}
    if named and decision.action != "stop" and decision.decided_by != "uncounted":
        yield Heading("Final selection" if final else "Interim estimates, which select nothing")
        yield Table([*map(words, named)], [[*named.values()]])


def estimates(design: Design, decision: Decision) -> Iterator[Block]:
    doses = [dose for dose in decision.doses if dose.n or dose.aucs or dose.dose in decision.admissible]
    if not any(dose.n or dose.aucs for dose in doses):
        return

    def table(
        heading: str, meaning: str, names: Sequence[str], numbers: _Numbers, among: Sequence[DoseSummary]
    ) -> Iterator[Block]:
        if among:
            yield Heading(heading)
            columns = [words("Dose"), *(words(name) if name == "Status" else Column(name) for name in names)]
            yield filled(columns, (toned(_TONES.get(d.status, "plain"), d.label, *numbers(d)) for d in reversed(among)))
            yield Text(meaning, "note")

    tried, counts = (
        [dose for dose in doses if dose.n],
        ("Patients", "Events", "Pending", "Effective size", "Rate", *_INTERVAL),
    )
    yield Title(
        "Estimates", "A dot is the estimate, and a bar the 95% equal-tailed credible interval of that dose's posterior."
    )
    plots = list(_plots(design, [dose for dose in doses if dose.n or dose.aucs]))
    yield from (Plots(plots[first : first + 2]) for first in range(0, len(plots), 2))
    yield from table(
        "Utility",
        f"Desirability is the chance that the utility beats the benchmark of {percent(design.benchmark)}.",
        ("Patients", "Quasi-events", "Mean utility", *_INTERVAL, "Desirability", "Status"),
        lambda d: (
            *(d.n, decimal(d.quasi_events, 3), *map(share, (d.mean_utility, *_ends(d.utility_interval)))),
            *(chance(d.desirability), phrases.status(d, decision)),
        ),
        doses,
    )
    yield from table(
        "Toxicity (DLTs)",
        f"Pr(toxic) is the chance that the DLT rate is over {percent(design.max_toxicity)}.",
        (*counts, "Pr(toxic)", "Isotonic fit"),
        lambda d: (
            *_counts(d.n, d.dlts, d.pending_dlts, d.dlt_ess, d.toxicity, d.toxicity_interval),
            *(chance(d.prob_toxic), share(d.toxicity_fit)),
        ),
        tried,
    )
    yield from table(
        "Efficacy (responses)",
        f"Pr(futile) is the chance that the response rate is under {percent(design.min_efficacy)}.",
        (*counts, "Pr(futile)"),
        lambda d: (
            *_counts(d.n, d.responses, d.pending_responses, d.response_ess, d.efficacy, d.efficacy_interval),
            chance(d.prob_futile),
        ),
        tried,
    )
    for heading, outcome in (("Toxicity by level", "dlt"), ("Efficacy by level", "response")):
        if (scale := design.scale(outcome)).graded:
            note = f"From “{scale.names[scale.yes_from]}” on, a level counts as a {phrases.OUTCOME_NAMES[outcome]}."
            names = (*scale.names, "Ungraded", "Pending")
            yield from table(heading, note, names, partial(_by_level, outcome), tried)
    if design.uses_pk:
        shown = share if design.binary_pk else index_figure if design.pk_measures else measured
        each = (f"Mean {measure_heading(design, measure.name)}" for measure in design.pk_measures)
        yield from table(
            _exposure_title(design),
            f"Pr(PK low) is the chance that its true value is under {_target(design, design.mean_target)}.",
            ("Values", "Share" if design.binary_pk else "Mean", *_INTERVAL, "Pr(PK low)", "Isotonic fit", *each),
            lambda d: (
                *(d.aucs, *map(shown, (d.pk_mean, *_ends(d.pk_interval))), chance(d.prob_pk_low), shown(d.pk_fit)),
                *(measured(dict(d.pk_means).get(measure.name)) for measure in design.pk_measures),
            ),
            [dose for dose in doses if dose.aucs],
        )


def _counts(
    n: int, events: int, pending: int, ess: float, rate: float | None, interval: Interval | None
) -> list[Entry]:
    return [n, events, pending or None, decimal(ess, 3) if pending else None, *map(share, (rate, *_ends(interval)))]


def _by_level(outcome: str, dose: DoseSummary) -> list[Entry]:
    levels, pending = (
        (dose.toxicity_levels, dose.pending_dlts)
        if outcome == "dlt"
        else (dose.efficacy_levels, dose.pending_responses)
    )
    return [*levels, dose.n - sum(levels) - pending or None, pending or None]


def _ends(interval: Interval | None) -> tuple[float | None, float | None]:
    return interval or (None, None)


def _exposure_title(design: Design) -> str:
    if design.binary_pk:
        return "Share who reached the PK target"
    return "Mean exposure index" if design.pk_measures else f"Mean {measure_heading(design)}"


def _target(design: Design, value: float) -> str:
    return percent(value) if design.binary_pk else amount(value)


def _plots(design: Design, doses: Sequence[DoseSummary]) -> Iterator[Plot]:
    def plot(
        title: str,
        ink: Ink,
        numbers: Callable[[DoseSummary], tuple[float | None, Interval | None]],
        limit: tuple[str, float],
        scale: Scale = _SHARES,
    ) -> Plot:
        estimated: list[Point | None] = []
        intervals: list[Point | None] = []
        for row, (value, ends) in enumerate(map(numbers, doses), 1):
            estimated += [] if value is None else [(value, row)]
            intervals += [(ends[0], row), (ends[1], row), None] if ends else []
        series = [
            Series("95% interval", intervals, "pale", line="bar", keyed=False),
            upright(*limit, len(doses), "muted", "dash"),
        ]
        names = [row_name(dose.label) for dose in doses]
        return plot_of(title, scale, names, [*series, Series("Estimate", estimated, ink, "circle", keyed=False)], 17)

    def named(name: str, value: float) -> tuple[str, float]:
        return f"{name} {percent(value)}", value

    if any(dose.n for dose in doses):
        yield plot("DLT rate", "red", lambda d: (d.toxicity, d.toxicity_interval), named("Limit", design.max_toxicity))
        yield plot(
            "Response rate", "teal", lambda d: (d.efficacy, d.efficacy_interval), named("Minimum", design.min_efficacy)
        )
        yield plot(
            "Mean utility", "blue", lambda d: (d.mean_utility, d.utility_interval), named("Benchmark", design.benchmark)
        )
    if values := [value for d in doses for value in (d.pk_mean, _ends(d.pk_interval)[1]) if value is not None]:
        scale = _SHARES if design.binary_pk else Scale("", figures.ticks_past(max(design.mean_target, *values), 4))
        target = f"Target {_target(design, design.mean_target)}", design.mean_target
        yield plot(_exposure_title(design), "blue", lambda d: (d.pk_mean, d.pk_interval), target, scale)
