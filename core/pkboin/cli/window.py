"""`pkboin [TRIAL]`: the only path that loads Qt."""

import os
import sys
from collections.abc import Collection, Sequence
from pathlib import Path

from pkboin.errors import InputError


def is_wanted(arguments: Sequence[str], commands: Collection[str]) -> bool:
    """A lone argument is a trial if it looks like a file. Any other word is a mistyped command."""
    if len(arguments) != 1 or arguments[0] in commands or arguments[0].startswith("-"):
        return not arguments
    return "." in arguments[0] or os.path.exists(arguments[0])  # noqa: PTH110 - Path.exists can raise


def open_window(arguments: Sequence[str]) -> int:
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
        raise InputError("there is no display to open the window on. `pkboin --help` lists the commands that need none")
    try:
        from pkboin_gui.app import run
    except ImportError as error:
        hint = "`python installer/run.py` installs Qt's system libraries, or prints the command that does"
        raise InputError(f"the window could not start: {error}. In a checkout, {hint}") from error
    return run(Path(arguments[0]) if arguments else None)
