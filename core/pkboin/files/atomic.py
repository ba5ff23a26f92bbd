"""Writing a file so that a failure leaves the old one whole."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pkboin.errors import InputError


class WriteError(InputError):
    """A file could not be written. What was there before is unchanged."""


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a temporary path to write to, and move it to `path` once it is complete and on disk."""
    if path.suffix.lower() == ".pkboin":
        raise WriteError(f"{path}: that is the name of a trial file, and a trial file is never overwritten")
    temporary = path.parent / f".{secrets.token_hex(6)}{path.suffix}"
    try:
        yield temporary
        with temporary.open("r+b") as written:
            os.fsync(written.fileno())
        temporary.replace(path)
    except OSError as error:
        hint = " If it is open in another program, close it or use another name." * isinstance(error, PermissionError)
        raise WriteError(f"{path} could not be written: {error.strerror or error}.{hint}") from error
    finally:
        with suppress(OSError):
            temporary.unlink()
