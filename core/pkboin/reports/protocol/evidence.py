"""What the protocol says of the study: the sample size, and what the simulations show. No number is made here."""

from collections.abc import Iterator

from pkboin.design import Design
from pkboin.reports.protocol.document import Blank, Block, Curves, Grid, Heading, Prose
from pkboin.reports.study import content
from pkboin.simulation.results import MEASURES
from pkboin.study.findings import findings
from pkboin.study.outcome import CORRECT, StudyResult
from pkboin.text import count

_NOT_RUN = "the design has not been simulated. Run the study on the Simulate page, and write this document again"
_MOST_SIZES = 10


def against_others(result: StudyResult | None) -> Iterator[Block]:
    if result is None:
        yield Blank("How it compares.", _NOT_RUN)
    else:
        yield Prose(
            f"The figures here are averages over {count(len(result.scenarios), 'simulated scenario')}. A trial is "
            "correct if it selects the true OBD, or no dose when none is acceptable.",
            lead="How it compares.",
        )
        yield from _said(result, "comparators", lead="")


def sample_size(design: Design, result: StudyResult | None) -> Iterator[Block]:
    yield Heading("Sample size")
    yield Prose(
        f"The trial treats at most {count(design.max_patients, 'evaluable patient')}. It tests no hypothesis, so its "
        "size is judged not by power but by how often simulated trials make the correct selection."
    )
    if result is None:
        yield Blank("Justification.", _NOT_RUN)
        return
    yield from _said(result, "sample_size", lead="")
    if (table := content.size_table(result)) is None:
        yield Blank("Other sizes.", "why this size and no other. Set an aim for the sample size in the study")
        return
    curve = next(iter(result.sizes.values()))
    needed = curve.smallest.max_patients if curve.smallest else None
    if needed is None or needed > design.max_patients:
        yield Blank("The planned size does not meet that aim.", "why it is accepted")
    sizes = [point.max_patients for point in curve.points]
    lines = {
        name: [point.correct.mean for point in each.points]
        for name, each in result.sizes.items()
        if [point.max_patients for point in each.points] == sizes
    }
    yield Curves(
        table.title, "Most patients", MEASURES[CORRECT], sizes, lines | {"Aim": [curve.aim.correct] * len(sizes)}
    )
    step, marked = -(-len(sizes) // _MOST_SIZES), (needed, design.max_patients)
    shown = {*sizes[step - 1 :: step], *marked}
    rows = [text for row, text in zip(table.rows, table.texts(), strict=True) if row[0] in shown]
    yield Grid(f"{table.title}. {table.note}", [table.headings, *rows], [1] * len(table.headings))


def simulations(result: StudyResult | None) -> Iterator[Block]:
    yield Heading("What the simulations show")
    if result is None:
        yield Blank("Operating characteristics.", _NOT_RUN)
        return
    yield from _said(result, "overall", "unfavourable")
    yield from grid(content.summary_table(result))
    yield from grid(content.by_scenario(result, CORRECT), text_columns=2)
    yield from _said(result, "nothing")
    yield from grid(content.by_scenario(result, "no_selection"), text_columns=2)
    yield from _said(result, "pk", "target")
    if (check := result.target) and (table := content.target_table(result)):
        with_pk, without = check.methods
        lines = {with_pk: check.correct, without: [check.correct_without_pk] * len(check.factors)}
        yield Curves(table.title, table.headings[0], MEASURES[CORRECT], check.factors, lines)
    yield from _said(result, "variants", "random")
    yield from grid(content.random_table(result))
    yield from _said(result, "sweep")
    for table in content.sweep_tables(result):
        yield from grid(table)
    yield from _said(result, "caveats")


def grid(table: content.Table | None, text_columns: int = 1) -> Iterator[Grid]:
    if table is None:
        return
    rows = table.texts()
    longest = [max(len(row[column]) for row in rows) for column in range(text_columns)]
    numbers = len(table.headings) - text_columns
    widths = [*(min(max(letters, 10), 26) + 2 for letters in longest), *[11] * numbers]
    yield Grid(f"{table.title}. {table.note}".strip(". "), [table.headings, *rows], widths, text_columns)


def _said(result: StudyResult, *topics: str, lead: str | None = None) -> Iterator[Prose]:
    for finding in findings(result):
        if finding.topic in topics:
            yield Prose(finding.text, lead=f"{finding.title}." if lead is None else lead)
