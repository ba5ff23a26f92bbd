"""Running other programs, and ending with a sentence instead of a traceback."""

import subprocess
import sys
from collections.abc import Callable, Mapping
from pathlib import Path


class StepError(Exception):
    """A step failed, and the message says what to do."""


def run(*command: object, cwd: Path | None = None, env: Mapping[str, str] | None = None) -> None:
    """Its output goes to standard error, which leaves standard output to the program being set up."""
    words = [str(word) for word in command]
    try:
        status = subprocess.call(words, cwd=cwd, env=env, stdout=2)
    except FileNotFoundError as error:
        raise StepError(f"{words[0]} is needed, but is not installed") from error
    if status:
        raise StepError(f"this command failed, as shown above: {' '.join(words)}")


def output(*command: object) -> str:
    """Standard output, whatever the exit status."""
    try:
        done = subprocess.run([str(word) for word in command], capture_output=True, text=True, errors="replace")
    except FileNotFoundError as error:
        raise StepError(f"{command[0]} is needed, but is not installed") from error
    return done.stdout


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def exit_status(work: Callable[[], int | None]) -> int:
    try:
        return work() or 0
    except StepError as error:
        say(f"error: {error}")
        return 1
    except KeyboardInterrupt:
        return 130
