"""`pkboin self-check` and `pkboin reproduce`."""

import argparse

from pkboin.cli import common
from pkboin.cli.simulate import run_with_progress
from pkboin.simulation.settings import Settings


def register(commands: common.Commands) -> None:
    check = commands.add_parser("self-check", help="check this installation against known answers")
    common.add_report(check)
    check.set_defaults(run=_self_check)

    paper = commands.add_parser("reproduce", help="simulate the paper's Tables 2 and 3, and compare them as Markdown")
    defaults = Settings()
    paper.add_argument(
        "--trials", type=int, default=defaults.trials, metavar="N", help="trials for each figure (%(default)s)"
    )
    paper.add_argument("--seed", type=int, default=defaults.seed, metavar="S", help="the random seed (%(default)s)")
    paper.set_defaults(run=_reproduce)


def _self_check(options: argparse.Namespace) -> int:
    from pkboin.selfcheck import run_checks, write_check_report
    from pkboin.selfcheck.suite import tally, verdict

    checks = run_checks()
    common.print_table([("", "Passed", "Failed"), *((group, *counts) for group, counts in tally(checks).items())])
    failed = [check for check in checks if not check.passed]
    for check in failed:
        print(f"\nFAILED: {check.name}\n  expected: {check.expected}\n  actual:   {check.actual}")
    print(f"\n{verdict(checks)}")
    if options.report:
        write_check_report(options.report, checks)
        print(f"Wrote {options.report}.")
    return 1 if failed else 0


def _reproduce(options: argparse.Namespace) -> int:
    from pkboin.selfcheck.comparison import comparison
    from pkboin.selfcheck.reproduction import reproduce

    settings = Settings(trials=options.trials, seed=options.seed)
    print(comparison(reproduce(settings, run_with_progress), settings))
    return 0
