"""Standard output and error, made so that a failure to print never cuts a command short."""

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import TextIO

# Windows gives EINVAL for a pipe that its reader has closed.
_READER_LEFT = (errno.EPIPE, errno.EINVAL)


class Stream(io.StringIO):
    """Passes text on until that fails, and then drops it."""

    def __init__(self, stream: TextIO | None) -> None:
        super().__init__()
        self._stream = stream  # None under pythonw
        self._error: OSError | None = None
        if isinstance(stream, io.TextIOWrapper):
            # A pipe gets UTF-8 on every system, and a terminal never fails on a sign that it lacks.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")

    @property
    def failure(self) -> OSError | None:
        """A reader that leaves early, as `head` does, has what it wants: that is no failure."""
        return self._error if self._error and self._error.errno not in _READER_LEFT else None

    def isatty(self) -> bool:
        return bool(self._stream and self._stream.isatty())

    def write(self, text: str) -> int:
        if self._stream:
            with self._guard(self._stream):
                self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        if self._stream:
            with self._guard(self._stream):
                self._stream.flush()

    @contextmanager
    def _guard(self, stream: TextIO) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self._stream, self._error = None, error
            # Python flushes the stream once more at exit, and would complain then.
            with suppress(OSError, ValueError), Path(os.devnull).open("wb") as nowhere:
                os.dup2(nowhere.fileno(), stream.fileno())


@contextmanager
def guarded_streams() -> Iterator[Stream]:
    """Yields standard output."""
    output, errors = Stream(sys.stdout), Stream(sys.stderr)
    try:
        with redirect_stdout(output), redirect_stderr(errors):
            yield output
    finally:
        output.flush()
        errors.flush()
