"""Opening the real window on a virtual X display."""

import os
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from installer.checks.usage import PATIENCE, Command
from installer.commands import StepError

_SETTLING_SECONDS = 2


@dataclass(frozen=True)
class Window:
    """`seconds` run from starting the process until the X server shows the window."""

    pid: int
    title: str
    seconds: float


@contextmanager
def virtual_display() -> Iterator[str]:
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            if not (number := server.stdout.readline().strip() if server.stdout else ""):
                raise StepError("Xvfb did not start")
            yield f":{number}"
        finally:
            server.terminate()


@contextmanager
def opened(pkboin: Command, display: str, *arguments: str) -> Iterator[Window]:
    """The window must appear, stay up, and print no traceback."""
    on_display = replace(pkboin, env={**(pkboin.env or {}), "DISPLAY": display})
    with tempfile.TemporaryFile() as log:
        start = time.perf_counter()
        with on_display.start(*arguments, stdout=log.fileno(), stderr=log.fileno()) as process:
            try:
                while not _title(display) and process.poll() is None and time.perf_counter() < start + PATIENCE:
                    time.sleep(0.02)
                seconds = time.perf_counter() - start
                time.sleep(_SETTLING_SECONDS)
                title = _title(display)
                log.seek(0)
                if "Traceback" in (printed := log.read().decode(errors="replace")) or not title:
                    raise StepError(f"the window did not open cleanly:\n{printed}")
                yield Window(process.pid, title, seconds)
            finally:
                process.kill()


def _title(display: str) -> str:
    search = ["xdotool", "search", "--onlyvisible", "--name", "PKBOIN$", "getwindowname"]
    env = {**os.environ, "DISPLAY": display, "LC_ALL": "C.UTF-8"}
    return subprocess.run(search, env=env, capture_output=True).stdout.decode(errors="replace").strip()
