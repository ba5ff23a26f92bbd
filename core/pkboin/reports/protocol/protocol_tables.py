"""The protocol's tables and its flowchart."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import astuple

from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.explain.flowchart import flowchart
from pkboin.explain.tables import BOUNDARY_HEADINGS, RankRow, boundary_table, rank_table, usual_extent
from pkboin.reports.design_facts import Fact, boundary_note, design_facts, rank_note, simulation_facts
from pkboin.reports.protocol import protocol_appendix_text
from pkboin.reports.protocol.document import Block, Grid, Heading, Picture, Prose
from pkboin.reports.study.characteristics import (
    OBD_MARK,
    Comparison,
    comparisons,
    methods_of,
    panels,
    scenario_title,
    true_curves,
)
from pkboin.simulation.results import BY_DOSE, MEASURES, Result
from pkboin.text import amount, count, listing

_MOST_RANKS, _MOST_BOUNDARIES, _MOST_DOSES_ACROSS = 600, 120, 8
_TWO_DIGITS_ACROSS, _THREE_DIGITS_ACROSS = 15, 12
_KEY_MEASURES = ("correct_selection", "no_selection", "selection_toxic", "patients_toxic", "sample_size", "months")
_IN_THE_WORKBOOK = "The program's workbook of tables has"


def settings(design: Design) -> Iterator[Block]:
    yield _facts("Settings of the design, and the boundaries that follow from them", design_facts(design))


def flow(design: Design, png: bytes | None) -> Iterator[Block]:
    yield Heading("Flowchart")
    if png:
        yield Picture("The decision at each review", png)
        return
    chart = flowchart(design)
    rows = [
        [str(number), stage.question, f"Compare: {stage.result.lower()}" if stage.compares else stage.result or "Go on"]
        for number, stage in enumerate(chart.stages, 1)
    ]
    caption = "The decision at each review. After a “no”, go to the next step"
    yield Grid(caption, [["Step", "Question or action", "If yes"], *rows], (1, 10, 6), text_columns=3)
    yield Prose(f"To compare: {chart.comparison}".replace("\n\n", " "))


def boundaries(design: Design) -> Iterator[Block]:
    rows = boundary_table(design)[:_MOST_BOUNDARIES]
    yield Heading("Decision tables")
    yield Prose(boundary_note(design) + f" {_IN_THE_WORKBOOK} every n." * (len(rows) < design.max_patients))
    for run in panels(len(rows), _TWO_DIGITS_ACROSS if len(rows) < 100 else _THREE_DIGITS_ACROSS):
        across = (["–" if number is None else str(number) for number in astuple(rows[index])] for index in run)
        caption = "" if run.start else "Counts that escalate, de-escalate and eliminate"
        yield Grid(caption, list(zip(BOUNDARY_HEADINGS, *across, strict=True)), (7.5, *[1] * len(run)), text_columns=1)


def ranks(design: Design) -> Iterator[Block]:
    rows = _printable_ranks(design)
    if not rows:
        yield Prose(
            "With cohorts of this size the desirability table is too long to print. The program gives each value."
        )
        return
    counts = ["n", "DLTs", "Resp.", *["Both"] * (rows[0].both is not None)]
    entries = [[*map(str, (r.n, r.dlts, r.responses, r.both)[: len(counts)]), str(r.rank)] for r in rows if r.rank]
    yield Prose(f"{rank_note(design)} Counts with no rank are left out. {_IN_THE_WORKBOOK} the desirabilities too.")
    depth, blank = -(-len(entries) // 3), [""] * (len(counts) + 1)
    entries += [blank] * (3 * depth - len(entries))
    lines = [[[*counts, "Rank"]] * 3, *(entries[index::depth] for index in range(depth))]
    table = [[cell for entry in line for cell in (*entry, "")][:-1] for line in lines]
    strong = frozenset(
        (row, column) for row in range(len(table)) for column in range(len(counts), len(table[0]), len(blank) + 1)
    )
    caption = f"Rank-based desirability, for up to {count(rows[-1].n, 'patient')} at a dose (Resp.: responses)"
    yield Grid(caption, table, [1 if heading else 0.5 for heading in table[0]], strong=strong)


def _printable_ranks(design: Design) -> list[RankRow]:
    for up_to in range(usual_extent(design), design.cohort_size - 1, -design.cohort_size):
        with suppress(InputError):  # too many rows even to compute
            if len(rows := rank_table(design, up_to)) <= _MOST_RANKS:
                return rows
    return []


def characteristics(design: Design, results: Sequence[Result]) -> Iterator[Block]:
    if not results:
        return
    compared, run = comparisons(design, results), results[0].settings
    yield Heading("Operating characteristics")
    yield Prose(
        f"{listing(methods_of(results))} {'was' if len(methods_of(results)) == 1 else 'were'} simulated under "
        f"{count(len(compared), 'scenario')}, with {count(run.trials, 'trial')} in each."
    )
    yield from protocol_appendix_text.simulation(design, correlated=bool(run.correlation))
    yield _facts("Settings of the simulation", simulation_facts(run))
    rows = [
        [result.scenario.name, result.design.method, *(result.measures[name].with_error() for name in _KEY_MEASURES)]
        for comparison in compared
        for result in comparison.results
    ]
    headings = ["Scenario", "Method", *(MEASURES[name] for name in _KEY_MEASURES)]
    yield Grid("Means over trials, ± the Monte Carlo standard error", [headings, *rows], (1.2, 1.4, *[1] * 6), 2)
    for comparison in compared:
        yield from _by_dose(design, comparison)


def _by_dose(design: Design, comparison: Comparison) -> Iterator[Grid]:
    true_obd, scenario = comparison.true_obd, comparison.scenario
    rows = [["Dose", *(label + OBD_MARK * (level == true_obd) for level, label in enumerate(design.labels, 1))]]
    for name, values in true_curves(design, scenario).items():
        rows.append([name, *(amount(value) if values is scenario.pk else f"{value:.3f}" for value in values)])
    for measure, title in BY_DOSE.items():
        for result in comparison.results:
            rows.append([f"{title}, {result.design.method}", *(f"{e.mean:.1f}" for e in getattr(result, measure))])
    caption = scenario_title(design, scenario, true_obd) + f" ({OBD_MARK})" * bool(true_obd)
    for run in panels(design.dose_count, _MOST_DOSES_ACROSS):
        strong = frozenset(
            (row, at) for row in range(len(rows)) for at, index in enumerate(run, 1) if index + 1 == true_obd
        )
        table = [[name, *cells[run.start : run.stop]] for name, *cells in rows]
        yield Grid("" if run.start else caption, table, (3.2, *[1] * len(run)), 1, strong)


def _facts(caption: str, facts: Sequence[Fact]) -> Grid:
    def shown(fact: Fact) -> str:
        if isinstance(fact.value, str):
            return fact.value
        return f"{fact.value:.12g}" if fact.field else amount(fact.value).replace(",", "")

    rows = ([fact.name, fact.symbol, shown(fact)] for fact in facts)
    return Grid(caption, [["Setting", "Symbol", "Value"], *rows], (6, 1.3, 5), text_columns=3)
