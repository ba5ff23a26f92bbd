"""`pkboin decide` and `pkboin paths`."""

import argparse
import os
import sys
from pathlib import Path
from time import monotonic

from pkboin.ahead.paths import next_cohort
from pkboin.cli import common
from pkboin.cli.reading import add_reading, reading_of
from pkboin.days import is_date, iso_day, show_day
from pkboin.errors import InputError, Problem
from pkboin.explain import phrases
from pkboin.explain.card import LEAVER_ADVICE
from pkboin.progress import Checkpoint
from pkboin.record.sources import decided_from
from pkboin.record.view import Decided
from pkboin.reports.decision.dose_table import dose_columns
from pkboin.text import count, percent

_FILE_HELP = "a patient list (.csv, .tsv, .txt, .xlsx) or a trial file (.pkboin)"


def register(commands: common.Commands) -> None:
    decide = commands.add_parser("decide", help="the next dose, and why")
    decide.add_argument("files", nargs="*", type=Path, metavar="FILE", help=_FILE_HELP)
    decide.add_argument("--outcomes", help='a trial history such as "1NNE 2EBT": N neither, E response, T DLT, B both')
    decide.add_argument("--close-cohort", action="store_true", help="decide on a short last cohort as it stands")
    common.add_report(decide)
    decide.set_defaults(run=_decide)

    paths = commands.add_parser("paths", help="the decision after each outcome of the next cohort")
    paths.add_argument("file", type=Path, metavar="FILE", help=_FILE_HELP)
    paths.add_argument("--auc", type=float, metavar="X", help="give each new patient this AUC, or this exposure index")
    paths.set_defaults(run=_paths)

    for parser in (decide, paths):
        common.add_design(parser)
        parser.add_argument("--as-of", type=common.day_argument, metavar="DATE", help="the data date, or day number")
        common.add_json(parser)
        add_reading(parser)


def _decide(options: argparse.Namespace) -> int:
    if bool(options.files) == (options.outcomes is not None):
        raise InputError("give either a FILE or --outcomes")
    options.files = common.expanded(options.files)
    if options.report and len(options.files) > 1:
        raise InputError(f"--report takes one FILE, not {len(options.files)}")
    if options.report and os.path.realpath(options.report) in map(os.path.realpath, options.files):
        raise InputError(f"{options.report} is the patient list: the report needs another name")
    design, reading = common.design_of(options), reading_of(options)
    results: list[Decided] = []
    problems: list[Problem] = []
    for source in options.files or [options.outcomes]:
        try:
            results.append(decided_from(source, design, options.as_of, reading, options.close_cohort))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    if options.report:
        from pkboin.reports.decision.decision_report import write_decision_report

        write_decision_report(options.report, results[0], checkpoint=_once_slow("Writing the report… (Ctrl+C cancels)"))
    for index, (source, decided) in enumerate(zip(options.files or [""], results, strict=True)):
        common.warn(decided.decision.warnings, source)
        if options.as_of is None:
            common.warn(decided.revised, source)
        if options.json:
            common.print_json(decided.decision.to_dict())
        else:
            print("\n" * bool(index), end="")
            _print_heading(decided, source, options)
            _print_decision(decided)
    return 0


def _once_slow(notice: str) -> Checkpoint:
    """Tells a terminal what is going on, once the work has taken a second."""
    due, silent = monotonic() + 1, not sys.stderr.isatty()

    def checkpoint() -> None:
        nonlocal silent
        if not silent and monotonic() > due:
            print(notice, file=sys.stderr, flush=True)
            silent = True

    return checkpoint


def _print_heading(decided: Decided, source: object, options: argparse.Namespace) -> None:
    design, day = decided.trial.design, decided.trial.as_of
    patients = f"{decided.decision.evaluable} of {design.max_patients} patients"
    date = f"data as of {iso_day(day) if is_date(day) else show_day(day)}"
    print(" · ".join(filter(None, (str(source), design.name, design.method, patients, date))))
    if not decided.state:
        common.warn_of_example_target(options, design)
        if not options.design:
            print(common.DEFAULT_DESIGN_NOTE)


def _print_decision(decided: Decided) -> None:
    design, decision = decided.trial.design, decided.decision
    summary = decision.summary
    if decision.uncounted and decision.decided_by != "uncounted":
        print(f"\n{decision.reasons[0]}")
        summary = summary.removeprefix(decision.reasons[0]).strip()
    print(f"\n{decision.headline}\n{summary}")
    if design.titrate_up_to and decision.next_dose and not decision.fills_cohort:
        print(f"The next cohort has {count(decision.places, 'patient')}.")
    if decision.decided_by != "uncounted" and any(outcome.holds_trial for outcome in decision.pending):
        print(LEAVER_ADVICE)
    for caution in decision.cautions:
        print(f"CAUTION: {caution.text}")
    if decision.reasons != [summary]:
        print("\nWhy:", *(f"{number}. {reason}" for number, reason in enumerate(decision.reasons, 1)), sep="\n")
    print()
    columns = dose_columns(design, decision)
    rows = ([column.text(dose) for column in columns] for dose in decision.doses)
    common.print_table([[column.heading for column in columns], *rows], text_columns=2)


def _paths(options: argparse.Namespace) -> int:
    decided = decided_from(options.file, common.design_of(options), options.as_of, reading_of(options))
    ahead, design = next_cohort(decided.trial, options.auc), decided.trial.design
    common.warn(decided.decision.warnings, options.file)
    if options.json or not ahead.paths:
        common.warn(ahead.notes)
        for path in ahead.paths:
            line = {"outcomes": path.outcomes, "action": path.answer.action, "dose": path.answer.dose}
            gone = {str(elimination.dose): elimination.cause for elimination in path.answer.eliminated}
            common.print_json(line | {"newly_eliminated": gone, "probability": path.probability})
        return 0
    _print_heading(decided, options.file, options)
    if decided.decision.uncounted:
        print(decided.decision.reasons[0])
    print(f"Decision: {decided.decision.headline}", *ahead.notes, "N neither, E response, T DLT, B both.\n", sep="\n")
    rows = (
        (
            p.outcomes,
            p.answer.text,
            phrases.names(design, (g.dose for g in p.answer.eliminated)),
            percent(p.probability),
        )
        for p in ahead.paths
    )
    common.print_table([("Outcomes", "Decision", "Eliminates", "Chance"), *rows], text_columns=3)
    return 0
