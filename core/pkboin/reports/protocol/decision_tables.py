"""The protocol's tables of settings, boundaries and ranks."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.explain.tables import BoundaryRow, RankRow, boundary_columns, boundary_table, rank_table, usual_extent
from pkboin.reports.design_facts import Fact, boundary_note, boundary_texts, design_facts, rank_note
from pkboin.reports.protocol.document import Block, Grid, Heading, Prose
from pkboin.reports.study.truth import panels
from pkboin.text import count

_MOST_RANKS, _MOST_BOUNDARIES, _COHORTS_IN_BRIEF = 600, 120, 8
_TWO_DIGITS_ACROSS, _THREE_DIGITS_ACROSS = 15, 11
_IN_THE_WORKBOOK = "The program's workbook of tables has"


def appendix(design: Design, up_to: int | None) -> Iterator[Block]:
    yield Heading("Settings and decision tables", appendix=True)
    yield facts_table("Settings of the design, and the boundaries that follow from them", design_facts(design))
    rows = boundary_table(design)[:_MOST_BOUNDARIES]
    yield Prose(boundary_note(design) + f" {_IN_THE_WORKBOOK} every n." * (len(rows) < design.max_patients))
    for run in panels(len(rows), _TWO_DIGITS_ACROSS if len(rows) < 100 else _THREE_DIGITS_ACROSS):
        yield _boundaries(design, "" if run.start else "The rules as counts, for every n", rows[run.start : run.stop])
    yield from _ranks(design, usual_extent(design) if up_to is None else up_to)


def short_boundaries(design: Design) -> Iterator[Block]:
    if rows := boundary_table(design)[design.cohort_size - 1 :: design.cohort_size][:_COHORTS_IN_BRIEF]:
        yield _boundaries(design, "The rules as counts at the current dose, with no outcome pending", rows)


def facts_table(caption: str, facts: Sequence[Fact]) -> Grid:
    rows = ([fact.name, fact.symbol, fact.text] for fact in facts)
    return Grid(caption, [["Setting", "Symbol", "Value"], *rows], (6, 1.3, 5), text_columns=3)


def _boundaries(design: Design, caption: str, rows: Sequence[BoundaryRow]) -> Grid:
    lines = zip(boundary_columns(design).values(), *(boundary_texts(design, row) for row in rows), strict=True)
    return Grid(caption, list(lines), (8.5, *[1] * len(rows)), text_columns=1)


def _ranks(design: Design, up_to: int) -> Iterator[Block]:
    """A rank depends on the table's extent, so a table that is too long is cut, and never made anew."""
    rows: list[RankRow] = []
    with suppress(InputError):  # too many rows even to compute
        rows = rank_table(design, up_to)
    ranked = [row for row in rows if row.rank]
    printed = [row for row in ranked if len(ranked) <= _MOST_RANKS or row.n < ranked[_MOST_RANKS].n]
    if not printed or (len(printed) < len(ranked) and not printed[-1].n):
        yield Prose("The table of desirability ranks is too long to print. The program gives each value.")
        return
    counts = ["n", "DLTs", "Resp.", *["Both"] * (rows[0].both is not None)]
    entries = [[*map(str, (r.n, r.dlts, r.responses, r.both)[: len(counts)]), str(r.rank)] for r in printed]
    more = f"the rows from {ranked[len(printed)].n} patients on, and " if len(printed) < len(ranked) else ""
    yield Prose(f"{rank_note(design)} Counts with no rank are left out. {_IN_THE_WORKBOOK} {more}the desirabilities.")
    depth, blank = -(-len(entries) // 3), [""] * (len(counts) + 1)
    entries += [blank] * (3 * depth - len(entries))
    lines = [[[*counts, "Rank"]] * 3, *(entries[index::depth] for index in range(depth))]
    table = [[cell for entry in line for cell in (*entry, "")][:-1] for line in lines]
    strong = frozenset(
        (row, column) for row in range(len(table)) for column in range(len(counts), len(table[0]), len(blank) + 1)
    )
    caption = f"Desirability, ranked among up to {count(rows[-1].n, 'patient')} at a dose (Resp.: responses)"
    yield Grid(caption, table, [1 if heading else 0.5 for heading in table[0]], strong=strong)
