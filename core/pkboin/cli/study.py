"""`pkboin study`: run the study that is kept with a trial, and write what the window writes."""

import argparse
from pathlib import Path

from pkboin.cli import common
from pkboin.cli.simulate import (
    add_threads,
    check_folders,
    json_lines,
    print_content,
    print_prose,
    progress_bar,
    sweep_lines,
)
from pkboin.design import Design
from pkboin.record.design_source import design_from
from pkboin.record.plan import study_of
from pkboin.record.trial_file import is_trial_file, read_state
from pkboin.reports.study import content
from pkboin.study.definition import Study
from pkboin.study.findings import findings
from pkboin.study.outcome import CORRECT, StudyResult
from pkboin.study.running import run_study


def register(commands: common.Commands) -> None:
    parser = commands.add_parser("study", help="run a trial's study, and write its workbook and protocol text")
    source = "a trial file, or a design file, which gets the usual study"
    parser.add_argument("design", type=Path, metavar="TRIAL", help=source)
    common.add_report(parser)
    parser.add_argument("--protocol", type=_document, metavar="X.docx", help="also write the Word document")
    extent = "the most patients in its desirability table"
    parser.add_argument("--up-to", type=int, metavar="N", help=extent)
    add_threads(parser)
    common.add_json(parser)
    parser.set_defaults(run=_study)


def _document(text: str) -> Path:
    if Path(text).suffix.lower() != ".docx":
        raise argparse.ArgumentTypeError(f"“{text}” must end in .docx")
    return Path(text)


def _study(options: argparse.Namespace) -> int:
    design, study = _kept(options.design)
    common.warn_of_example_target(options, design)
    check_folders(options.report, options.protocol)
    with progress_bar() as progress:
        result = run_study(design, study, progress=progress, threads=options.threads)
    _print_json(result) if options.json else _print_text(result)
    if options.report:
        from pkboin.reports.study.workbook import write_study_report

        write_study_report(options.report, result)
    if options.protocol:
        from pkboin.reports.word.protocol import write_protocol

        write_protocol(options.protocol, design, result, options.up_to)
    return 0


def _kept(path: Path) -> tuple[Design, Study]:
    if not is_trial_file(path):
        return design_from(path), Study()
    state = read_state(path)
    return state.design, study_of(state)


def _print_json(result: StudyResult) -> None:
    """The lines of `simulate`, of its sweep and of `sample-size`, and then the findings."""
    for line in (
        *json_lines(result.results),
        *sweep_lines(result),
        *(curve.to_dict() for curve in result.sizes.values()),
    ):
        common.print_json(line)
    common.print_json({"findings": {finding.topic: finding.text for finding in findings(result)}})


def _print_text(result: StudyResult) -> None:
    print_content(content.by_scenario(result, CORRECT))
    for finding in findings(result):
        print_prose(f"{finding.title}. {finding.text}")
        print()
    print_prose(content.in_a_line(content.study_facts(result)))
