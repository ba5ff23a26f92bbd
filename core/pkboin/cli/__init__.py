"""The `pkboin` command. Exit status: 0 done, 1 a check failed, 2 bad input."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from pkboin.cli import decide, design_tables, evidence, importing, record, simulate, window
from pkboin.errors import InputError
from pkboin.version import __version__

_COMMANDS = (decide, record, importing, simulate, design_tables, evidence)


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    _prepare_streams()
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
    try:
        if window.is_wanted(arguments, commands.choices):
            return window.open_window(arguments)
        options = parser.parse_args(arguments)
        status: int = options.run(options)
        sys.stdout.flush()
        return status
    except InputError as error:
        print(*(f"error: {problem.message}" for problem in error.problems), sep="\n", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader, such as `head`, has what it wants. Without this, Python complains again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


def _prepare_streams() -> None:
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # as under pythonw
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            # A pipe gets UTF-8 on every system, and a terminal never fails on a sign that it lacks.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
