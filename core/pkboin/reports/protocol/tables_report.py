"""The design's lookup tables as a workbook."""

from collections.abc import Sequence
from pathlib import Path

from pkboin.design import Design
from pkboin.explain.decision import DoseSummary
from pkboin.explain.tables import RankRow, boundary_columns, boundary_table, rank_table
from pkboin.reports.design_facts import boundary_note, design_facts, rank_note, trial_title
from pkboin.reports.excel import styles
from pkboin.reports.excel.design_sheet import add_design
from pkboin.reports.excel.workbook import Column, Report, Row
from pkboin.text import listing
from pkboin.version import __version__


def write_tables_report(
    path: Path, design: Design, up_to: int | None = None, doses: Sequence[DoseSummary] = ()
) -> None:
    """`up_to` is the most patients in the desirability table. The rows that describe `doses` are highlighted."""
    report = Report(trial_title(design), f"PKBOIN {__version__}")
    _add_ranks(report, design, rank_table(design, up_to), doses)
    columns = boundary_columns(design)
    page = report.page("Boundaries", [10, *[17] * (len(columns) - 1)])
    page.title("Escalation, de-escalation and elimination", boundary_note(design))
    counts = ([getattr(row, field) for field in columns] for row in boundary_table(design))
    rows = (["–" if count is None else count for count in row] for row in counts)
    page.table([Column(heading) for heading in columns.values()], rows, long=True)
    add_design(report, design, design_facts(design), __version__)
    report.save(path)


def _add_ranks(report: Report, design: Design, ranks: Sequence[RankRow], doses: Sequence[DoseSummary]) -> None:
    counts = ["Patients", "DLTs", "Responses", *["Both"] * (ranks[0].both is not None)]
    columns = [*map(Column, counts), Column("Quasi-events", "0.00"), Column("Desirability", "0.0000"), Column("Rank")]
    in_trial = [Column("Doses with these counts", align="left")] * bool(doses)
    page = report.page("Desirability", [*[13] * len(columns), *[30] * len(in_trial)])
    page.title("Rank-based desirability", rank_note(design))
    if rowless := [dose.label for dose in doses if not any(row.describes(dose) for row in ranks)]:
        why = "outcomes are pending, or the number of patients is not in the table"
        page.paragraph(f"No row for {listing(rowless)}: {why}.", styles.NOTE)

    def shown(row: RankRow) -> Row:
        named = listing(
            dose.label + " (eliminated)" * (dose.status == "eliminated") for dose in doses if row.describes(dose)
        )
        numbers = *(row.n, row.dlts, row.responses, row.both)[: len(counts)], row.quasi_events, row.desirability
        style = styles.HIGHLIGHTED if named else styles.TABLE_CELL if row.rank else styles.GREYED
        return Row([*numbers, row.rank or "Eliminated", *[named] * len(in_trial)], style)

    page.table([*columns, *in_trial], map(shown, ranks), long=True)
