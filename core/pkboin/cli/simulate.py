"""`pkboin simulate` and `pkboin sample-size`."""

import argparse
import sys
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from pkboin.cli import common
from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.files.scenario_file import read_scenarios
from pkboin.record.design_source import states_pk_target
from pkboin.reports.study import content
from pkboin.rounding import fixed
from pkboin.simulation.cases import ALL_METHODS, Case
from pkboin.simulation.results import MEASURES, Result
from pkboin.simulation.runner import Progress, run
from pkboin.simulation.scenarios import Scenario
from pkboin.simulation.settings import CHOICES, Settings
from pkboin.study import scenarios as built_in
from pkboin.study.arms import Arm, named_arms, with_pk_target
from pkboin.study.definition import Aim, plain_study
from pkboin.study.findings import aim_at_mtd, size_in_words
from pkboin.study.outcome import ByArm, StudyResult, by_scenario
from pkboin.study.running import run_study
from pkboin.study.sample_size import SizeCurve, size_curves
from pkboin.study.sweep import typed_sweep
from pkboin.text import listing

_SETTINGS = {
    "trials": "trials for each scenario and method",
    "seed": "one seed gives the same numbers on any number of threads",
    "exposure": "the distribution of exposure between patients",
    "cv": "its coefficient of variation",
    "g_p": "how strongly a patient's exposure moves their risks",
    "toxicity_link": "the shape of that link for toxicity",
    "g_toxicity": "its own strength",
    "efficacy_link": "the shape of that link for efficacy",
    "g_efficacy": "its own strength",
    "correlation": "between DLT and response",
    "accrual_days": "days between patients",
    "accrual": "even or random intervals",
    "late_share": "the share of events in their window's second half; other than 0.5, times are Weibull",
    "auc_delay": "days until a patient's AUC is known",
}


def register(commands: common.Commands) -> None:
    parser = commands.add_parser("simulate", help="operating characteristics")
    _add_options(parser)
    parser.add_argument("--sweep", metavar="NAME=A,B,C", help="repeat at several values of one setting")
    parser.set_defaults(run=_simulate)

    parser = commands.add_parser("sample-size", help="the smallest sample size that meets an aim")
    aim = "the correct selection to reach, averaged over the scenarios"
    parser.add_argument("--correct", type=float, required=True, metavar="PERCENT", help=aim)
    parser.add_argument("--up-to", type=int, default=Aim.up_to, metavar="N", help="the most patients to try (90)")
    _add_options(parser)
    parser.set_defaults(run=_sample_size)


def _add_options(parser: argparse.ArgumentParser) -> None:
    common.add_design(parser)
    source = parser.add_mutually_exclusive_group()
    source.add_argument("--scenarios", type=Path, metavar="FILE", help="columns scenario,dose,toxicity,efficacy,pk")
    source.add_argument("--starting-scenarios", action="store_true", help="use a set made to suit the design")
    parser.add_argument("--scenario", action="append", default=[], metavar="N", help="only this one; can be repeated")
    methods = f"{listing(ALL_METHODS, 'or')}; likewise"
    parser.add_argument("--method", action="append", default=[], metavar="M", help=methods)
    parser.add_argument("--pk-target", type=float, metavar="X", help="in place of the design's, or where it has none")
    for name, meaning in _SETTINGS.items():
        default = getattr(Settings(), name)
        number: dict[str, Any] = {"type": int if isinstance(default, int) else float, "metavar": "X"}
        kind = {"choices": CHOICES[name], "type": str.lower} if name in CHOICES else number
        shown = "--g-p" if default is None else str(default).removesuffix(".0")
        parser.add_argument(f"--{name.replace('_', '-')}", default=default, help=f"{meaning} ({shown})", **kind)
    add_threads(parser)
    common.add_decimal(parser)
    common.add_report(parser)
    common.add_json(parser)


def add_threads(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--threads", type=int, choices=range(1, 65), metavar="N", help="default: the cores, up to 4")


@contextmanager
def progress_bar() -> Iterator[Progress | None]:
    """Only a terminal gets one."""
    if not sys.stderr.isatty():
        yield None
        return
    try:
        yield lambda share: print(f"\r[{'#' * round(30 * share):30}] {share:4.0%}", end="", file=sys.stderr, flush=True)
    finally:
        print(f"\r{'':37}\r", end="", file=sys.stderr, flush=True)


def run_with_progress(cases: Sequence[Case], threads: int | None = None) -> list[Result]:
    with progress_bar() as progress:
        return list(run(cases, threads, progress=progress))


def check_folders(*paths: Path | None) -> None:
    """Before a long run, not after it."""
    for path in paths:
        if path and not path.parent.is_dir():
            raise InputError(f"{path} cannot be written: there is no folder {path.parent}")


def print_content(table: content.Table) -> None:
    print(table.title)
    common.print_table([table.headings, *table.texts()])
    print()


def json_lines(results: ByArm) -> Iterator[dict[str, Any]]:
    return (each.to_dict() for _, each in by_scenario(results))


def sweep_lines(result: StudyResult) -> Iterator[dict[str, Any]]:
    if sweep := result.study.sweep:
        for value, results in zip(sweep.values, result.swept, strict=True):
            yield from (line | {"sweep": sweep.setting, "value": value} for line in json_lines(results))


def _simulate(options: argparse.Namespace) -> int:
    design, arms, scenarios, settings = _inputs(options)
    setting, _, values = (options.sweep or "").partition("=")
    study = plain_study(scenarios, settings, sweep=None if options.sweep is None else typed_sweep(setting, values))
    with progress_bar() as progress:
        result = run_study(design, study, progress=progress, threads=options.threads, arms=arms)
    if options.json:
        for line in sweep_lines(result) if study.sweep else json_lines(result.results):
            common.print_json(line)
    else:
        _print_heading(options, arms, settings)
        for table in content.sweep_tables(result):
            print_content(table)
        if not study.sweep:
            _print_results(result)
    _report(options, result)
    return 0


def _sample_size(options: argparse.Namespace) -> int:
    aim = Aim(options.correct, options.up_to)
    design, arms, scenarios, settings = _inputs(options)
    with progress_bar() as progress:
        curves = size_curves(arms, scenarios, settings, aim, progress=progress, threads=options.threads)
    if not options.json:
        _print_heading(options, arms, settings)
    for curve in curves.values():
        common.print_json(curve.to_dict()) if options.json else _print_curve(curve)
    if options.report:
        result = run_study(design, plain_study(scenarios, settings), threads=options.threads, arms=arms)
        _report(options, replace(result, study=replace(result.study, aim=aim), sizes=curves))
    return 0


def _inputs(options: argparse.Namespace) -> tuple[Design, Sequence[Arm], Sequence[Scenario], Settings]:
    design = common.design_of(options) or Design()
    if options.pk_target is not None:
        design = with_pk_target(design, options.pk_target)
    settings = Settings(**{field.name: getattr(options, field.name) for field in fields(Settings)})
    arms = named_arms(design, options.method)
    with_pk = next((arm.design for arm in arms if arm.uses_pk), None)
    if with_pk and options.design and options.pk_target is None and not states_pk_target(options.design):
        example = f"so {with_pk.method} uses the paper's example of {design.pk_target:,}"
        common.warn([f"{options.design} gives no pk_target, {example}: give yours with --pk-target."])
    scenarios = _scenarios(options, design, with_pk)
    check_folders(options.report)
    return design, arms, scenarios, settings


def _scenarios(options: argparse.Namespace, design: Design, with_pk: Design | None) -> Sequence[Scenario]:
    if options.scenarios:
        scenarios = read_scenarios(options.scenarios, design, options.decimal, lambda text: common.warn([text]))
    elif options.starting_scenarios:
        scenarios = built_in.starting_scenarios(design, with_pk)
    else:
        scenarios, own = built_in.paper_scenarios(), "give your own with --scenarios, or use --starting-scenarios"
        if design.dose_count != built_in.PAPER_DESIGN.dose_count:
            raise InputError(f"the paper's scenarios have 6 doses, but the design has {design.dose_count}: {own}")
        if with_pk and (target := built_in.first_target(design)) != built_in.PAPER_DESIGN.pk_target:
            common.warn([f"The paper's scenarios are made for a PK target of 6,000, not {target:,}: {own}."])
    named = {scenario.name: scenario for scenario in scenarios}
    if unknown := [name for name in options.scenario if name not in named]:
        raise InputError(f"there is no scenario {listing(unknown, 'or')}: the scenarios are {listing(named, most=20)}")
    return [named[name] for name in dict.fromkeys(options.scenario)] or scenarios


def _report(options: argparse.Namespace, result: StudyResult) -> None:
    if options.report:
        from pkboin.reports.study.workbook import write_study_report

        write_study_report(options.report, result)


def _print_heading(options: argparse.Namespace, arms: Sequence[Arm], settings: Settings) -> None:
    print(f"{settings.trials:,} trials for each scenario and method, seed {settings.seed}.")
    print_prose(content.in_a_line([*list(content.settings_facts(settings))[2:], *content.target_facts(arms)]))
    if comparators := [arm.name for arm in arms if arm.kind == "comparator"]:
        print_prose(aim_at_mtd(comparators))
    print(*[common.DEFAULT_DESIGN_NOTE] * (not options.design), "", sep="\n")


def print_prose(text: str) -> None:
    print(textwrap.fill(text, 100, break_on_hyphens=False))


def _print_results(result: StudyResult) -> None:
    design = result.design
    for compared in zip(*result.results.values(), strict=True):
        first = compared[0]
        obd = design.label(first.true_obd) if first.true_obd else "none"
        print(f"Scenario {first.scenario.name}: the true OBD is {obd}")
        for title, rates in (("DLT", first.averages.toxicity), ("response", first.averages.efficacy)):
            print(f"Average {title} rates, as simulated: {' '.join(fixed(rate, 3) for rate in rates)}")
        rows: list[list[str]] = [["", *result.results]]
        for name, title in (("selection", "Selects {} (%)"), ("patients", "Patients at {}")):
            for index, label in enumerate(design.labels):
                rows.append([title.format(label), *(getattr(r, name)[index].with_error() for r in compared)])
        rows += [[title, *(r.measures[name].with_error() for r in compared)] for name, title in MEASURES.items()]
        common.print_table(rows)
        print()
    print("± is the Monte Carlo standard error.")


def _print_curve(curve: SizeCurve) -> None:
    print_prose(" ".join(size_in_words(curve)))
    rows = ([p.max_patients, p.correct.with_error(), fixed(p.worst, 1), f"({p.worst_name})"] for p in curve.points)
    common.print_table([["Patients", "Correct (%)", "Worst (%)", "(scenario)"], *rows], text_columns=0)
    print()
