"""`pkboin simulate`."""

import argparse
import itertools
import sys
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path

from pkboin.cli import common
from pkboin.design import METHODS, Design
from pkboin.errors import InputError
from pkboin.files.scenario_file import read_scenarios
from pkboin.simulation.results import MEASURES, Result
from pkboin.simulation.runner import Case, cases_for, run
from pkboin.simulation.scenarios import Scenario
from pkboin.simulation.settings import ACCRUALS, Settings
from pkboin.study import scenarios as built_in
from pkboin.study.sweeps import SWEEP_MEASURES, SWEEPABLE, Sweep, sweep
from pkboin.text import listing

_SETTINGS = {
    "trials": "trials for each scenario and method",
    "seed": "one seed gives the same numbers on any number of threads",
    "cv": "the AUC's coefficient of variation between patients",
    "g_p": "how strongly a patient's exposure moves their risks",
    "correlation": "between DLT and response",
    "accrual_days": "days between patients",
    "late_share": "the share of events in their window's second half; other than 0.5, times are Weibull",
    "auc_delay": "days until a patient's AUC is known",
}


def register(commands: common.Commands) -> None:
    parser = commands.add_parser("simulate", help="operating characteristics")
    common.add_design(parser)
    source = parser.add_mutually_exclusive_group()
    source.add_argument("--scenarios", type=Path, metavar="FILE", help="columns scenario,dose,toxicity,efficacy,pk")
    source.add_argument("--starting-scenarios", action="store_true", help="use a set made to suit the design")
    parser.add_argument("--scenario", action="append", default=[], metavar="N", help="only this one; can be repeated")
    parser.add_argument(
        "--method", action="append", default=[], metavar="M", help=f"{listing(METHODS, 'or')}; likewise"
    )
    for name, meaning in _SETTINGS.items():
        default = getattr(Settings(), name)
        flag = f"--{name.replace('_', '-')}"
        parser.add_argument(flag, type=type(default), default=default, metavar="X", help=f"{meaning} ({default:g})")
    parser.add_argument("--accrual", choices=ACCRUALS, default="fixed", help="even or random intervals")
    parser.add_argument("--sweep", metavar="NAME=A,B,C", help=f"repeat at several values of {listing(SWEEPABLE, 'or')}")
    parser.add_argument("--threads", type=int, choices=range(1, 65), metavar="N", help="default: the cores, up to 4")
    common.add_decimal(parser)
    common.add_report(parser)
    common.add_json(parser)
    parser.set_defaults(run=_simulate)


def run_with_progress(cases: Sequence[Case], threads: int | None = None) -> list[Result]:
    if not sys.stderr.isatty():
        return list(run(cases, threads))

    def show(share: float) -> None:
        print(f"\r[{'#' * round(30 * share):30}] {share:4.0%}", end="", file=sys.stderr, flush=True)

    try:
        return list(run(cases, threads, progress=show))
    finally:
        print(f"\r{'':37}\r", end="", file=sys.stderr, flush=True)


def _simulate(options: argparse.Namespace) -> int:
    design = common.design_of(options) or Design()
    settings = Settings(
        **{field.name: getattr(options, field.name) for field in fields(Settings) if field.name in options}
    )
    scenarios, swept = _scenarios(options, design), None
    if options.sweep is not None:
        name, _, values = options.sweep.partition("=")
        swept = sweep(design, scenarios, options.method, settings, name.strip(), values)
    if options.report and not options.report.parent.is_dir():
        raise InputError(f"{options.report} cannot be written: there is no folder {options.report.parent}")
    cases = swept.cases if swept else cases_for(design, scenarios, options.method, settings)
    results = run_with_progress(cases, options.threads)
    if options.json:
        for index, result in enumerate(results):
            extra = {"sweep": swept.setting, "value": swept.value_of(index)} if swept else {}
            common.print_json(result.to_dict() | extra)
    else:
        print(f"{settings.trials:,} trials for each scenario and method, seed {settings.seed}.")
        print(*[common.DEFAULT_DESIGN_NOTE] * (not options.design), "", sep="\n")
        _print_sweep(swept, results) if swept else _print_results(design, results)
    if options.report:
        from pkboin.reports.study.simulation_report import write_simulation_report

        write_simulation_report(options.report, design, results, swept)
    return 0


def _scenarios(options: argparse.Namespace, design: Design) -> Sequence[Scenario]:
    if options.scenarios:
        scenarios = read_scenarios(options.scenarios, design, options.decimal)
    elif options.starting_scenarios:
        scenarios = built_in.starting_scenarios(design)
    else:
        scenarios, own = built_in.paper_scenarios(), "give your own with --scenarios, or use --starting-scenarios"
        if design.dose_count != built_in.PAPER_DESIGN.dose_count:
            raise InputError(f"the paper's scenarios have 6 doses, but the design has {design.dose_count}: {own}")
        if design.pk_target != built_in.PAPER_DESIGN.pk_target:
            common.warn([f"The paper's scenarios are made for a PK target of 6,000, not {design.pk_target:,}: {own}."])
    named = {scenario.name: scenario for scenario in scenarios}
    if unknown := [name for name in options.scenario if name not in named]:
        raise InputError(f"there is no scenario {listing(unknown, 'or')}: the scenarios are {listing(named, most=20)}")
    return [named[name] for name in dict.fromkeys(options.scenario)] or scenarios


def _print_results(design: Design, results: Sequence[Result]) -> None:
    for scenario, group in itertools.groupby(results, lambda result: result.scenario):
        compared, obd = list(group), scenario.true_obd(design)
        print(f"Scenario {scenario.name}: the true OBD is {design.label(obd) if obd else 'none'}")
        rows: list[list[str]] = [["", *(result.design.method for result in compared)]]
        for name, title in (("selection", "Selects {} (%)"), ("patients", "Patients at {}")):
            for index, label in enumerate(design.labels):
                rows.append([title.format(label), *(getattr(r, name)[index].with_error() for r in compared)])
        rows += [[title, *(r.measures[name].with_error() for r in compared)] for name, title in MEASURES.items()]
        common.print_table(rows)
        print()
    print("± is the Monte Carlo standard error.")


def _print_sweep(swept: Sweep, results: Sequence[Result]) -> None:
    print(f"{SWEEPABLE[swept.setting].title}, averaged over the scenarios")
    for measure in SWEEP_MEASURES:
        curves = swept.means(results, measure)
        print()
        rows = ([method, *(f"{mean:.1f}" for mean in means)] for method, means in curves.items())
        common.print_table([[MEASURES[measure], *swept.values], *rows])
