"""`pkboin table` and `pkboin protocol`."""

import argparse
from pathlib import Path

from pkboin.cli import common
from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.explain.tables import boundary_columns, boundary_notes, boundary_table, rank_note, rank_table
from pkboin.text import percent


def register(commands: common.Commands) -> None:
    table = commands.add_parser("table", help="the rank-based desirability table")
    common.add_design(table)
    table.add_argument("--up-to", type=int, metavar="N", help="the most patients at a dose (default: three cohorts)")
    table.add_argument("--boundaries", action="store_true", help="the counts that escalate, de-escalate and eliminate")
    common.add_report(table)
    common.add_json(table)
    table.set_defaults(run=_table)

    protocol = commands.add_parser("protocol", help="the design as a Word document")
    protocol.add_argument("document", type=Path, metavar="X.docx")
    common.add_design(protocol, required=True)
    protocol.add_argument(
        "--up-to", type=int, metavar="N", help="the most patients at a dose in its desirability table"
    )
    protocol.set_defaults(run=_protocol)


def _table(options: argparse.Namespace) -> int:
    design = common.design_of(options) or Design()
    if options.up_to is not None and options.up_to < 0:
        raise InputError(f"--up-to is {options.up_to}, but cannot be negative")
    ranks = [] if options.boundaries else rank_table(design, options.up_to)
    if options.report:
        from pkboin.reports.protocol.tables_report import write_tables_report

        write_tables_report(options.report, design, options.up_to)
    if not (options.json or options.design):
        print(common.DEFAULT_DESIGN_NOTE, end="\n\n")
    if not options.boundaries:
        common.warn(filter(None, [rank_note(design)]))
    if options.boundaries:
        _print_boundaries(design, options)
    elif options.json:
        for row in ranks:
            counts = {"n": row.n, "dlts": row.dlts, "responses": row.responses}
            both = {} if row.both is None else {"both": row.both}
            common.print_json(counts | both | {"desirability": row.desirability, "rank": row.rank})
    else:
        both_heading = ["Both"] * (ranks[0].both is not None)
        rows = (
            [r.n, r.dlts, r.responses, *[r.both] * len(both_heading), percent(r.desirability), r.rank or "eliminated"]
            for r in ranks
        )
        common.print_table([["n", "DLTs", "Responses", *both_heading, "Desirability", "Rank"], *rows], text_columns=0)
    return 0


def _print_boundaries(design: Design, options: argparse.Namespace) -> None:
    columns = boundary_columns(design)
    rows = [{field: getattr(row, field) for field in columns} for row in boundary_table(design)[: options.up_to]]
    if options.json:
        for row in rows:
            common.print_json(row)
    else:
        headings = [heading.rpartition(": ") for heading in columns.values()]
        cells = (["–" if value is None else value for value in row.values()] for row in rows)
        common.print_table([[h[0] for h in headings], [h[2] for h in headings], *cells], text_columns=0)
        print("", *boundary_notes(design), sep="\n")


def _protocol(options: argparse.Namespace) -> int:
    if options.document.suffix.lower() != ".docx":
        raise InputError(f"{options.document}: the name must end in .docx")
    from pkboin.reports.word.protocol import write_protocol

    write_protocol(options.document, common.design_of(options) or Design(), up_to=options.up_to)
    print(f"Wrote {options.document}.")
    return 0
