"""The `pkboin` command. Exit status: 0 done, 1 a check failed, 2 bad input."""

import argparse
import sys
from collections.abc import Sequence

from pkboin.cli import decide, design_tables, evidence, importing, record, simulate, study, window
from pkboin.cli.streams import guarded_streams
from pkboin.errors import InputError
from pkboin.version import __version__

_COMMANDS = (decide, record, importing, simulate, study, design_tables, evidence)


def main(argv: Sequence[str] | None = None) -> int:
    with guarded_streams() as output:
        try:
            status = _run(list(sys.argv[1:] if argv is None else argv))
            output.flush()
            if output.failure:
                raise InputError(f"the output could not be written: {output.failure.strerror}")
        except InputError as error:
            print(*(f"error: {problem.message}" for problem in error.problems), sep="\n", file=sys.stderr)
            return 2
        except KeyboardInterrupt:
            return 130
    return status


def _run(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="pkboin",
        usage="pkboin [TRIAL]\n       pkboin COMMAND ...",
        description="Phase I/II dose finding. With no command, opens the window.",
        epilog="The program advises; the committee decides.",
    )
    parser.add_argument("--version", action="version", version=f"PKBOIN {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", prog="pkboin", required=True)
    for module in _COMMANDS:
        module.register(commands)
    if window.is_wanted(arguments, commands.choices):
        return window.open_window(arguments)
    options = parser.parse_args(arguments)
    try:
        status: int = options.run(options)
    except OSError as error:
        # Such as a full temporary folder, deep in a library.
        raise InputError(f"{error.filename}: " * bool(error.filename) + str(error.strerror or error)) from error
    return status
