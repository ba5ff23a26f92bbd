"""What `run.py` does."""

import os
import subprocess
from collections.abc import Sequence
from pathlib import Path

from installer import system_libraries
from installer.commands import exit_status
from installer.environment import CHECKOUT, set_up
from installer.project import ROOT


def main(arguments: Sequence[str]) -> int:
    return exit_status(lambda: _launch(list(arguments)))


def _launch(arguments: list[str]) -> int:
    if arguments == ["--set-up"]:
        set_up(["test", "lint", "bundle"])
        system_libraries.provide(x11=True)
        return 0
    if arguments[:1] == ["--test"]:
        set_up(["test"])
        system_libraries.provide(x11=False)
        return _python("pytest", arguments[1:], cwd=ROOT)
    set_up([])
    if opens_window(arguments):
        system_libraries.provide(x11=_uses_x11())
    return _python("pkboin", arguments)


def opens_window(arguments: Sequence[str]) -> bool:
    """The commands need no Qt. None has a dot in its name, and a trial file has."""
    return not arguments or (len(arguments) == 1 and "." in arguments[0])


def _uses_x11() -> bool:
    if platform := os.environ.get("QT_QPA_PLATFORM"):
        return "xcb" in platform
    return not os.environ.get("WAYLAND_DISPLAY")


def _python(module: str, arguments: Sequence[str], cwd: Path | None = None) -> int:
    # Python 3.11 on Windows misreads the editable install's path if it has an accent, so name the sources too.
    sources = os.pathsep.join(str(folder) for folder in (ROOT / "core", ROOT / "resources", ROOT))
    command, env = [str(CHECKOUT.python), "-P", "-m", module, *arguments], {**os.environ, "PYTHONPATH": sources}
    if os.name == "posix":
        # Taking this process's place lets signals reach the program itself.
        os.chdir(cwd or Path.cwd())
        os.execve(command[0], command, env)
    return subprocess.call(command, cwd=cwd, env=env)
