"""Writing a file so that a failure leaves the old one whole, and so that it is no less private than before."""

import errno
import os
import secrets
import stat
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pkboin.errors import InputError

_RETRY_PAUSES = (0.02, 0.05, 0.1, 0.2, 0.4)
_OTHERS, _GROUP = 0o007, 0o070


class WriteError(InputError):
    """A file could not be written. What was there before is unchanged."""


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a temporary path to write to, and move it to `path` once it is complete and on disk."""
    target = Path(os.path.realpath(path))
    if ".pkboin" in (path.suffix.lower(), target.suffix.lower()):
        raise WriteError(f"{path}: that is the name of a trial file, and a trial file is never overwritten")
    temporary = target.parent / f".{secrets.token_hex(6)}{path.suffix}"
    try:
        if target.is_file() and is_write_protected(target):
            raise WriteError(f"{path} is write-protected, or is open in another program. Close it or use another name.")
        create_like(temporary, target)
        yield temporary
        with temporary.open("r+b") as written:
            os.fsync(written.fileno())
        move(temporary, target)
    except OSError as error:
        hint = " If it is open in another program, close it or use another name." * isinstance(error, PermissionError)
        raise WriteError(f"{path} could not be written: {error.strerror or error}.{hint}") from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def move(source: Path, target: Path) -> None:
    """On Windows a virus scanner holds each new file for a moment, and no one can move it meanwhile."""
    for pause in _RETRY_PAUSES:
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(pause)
    source.replace(target)


def is_write_protected(path: Path) -> bool:
    """Asked by opening the file, since `os.access` ignores Windows' access lists."""
    try:
        path.open("r+b").close()
    except OSError as error:
        if isinstance(error, PermissionError) or error.errno == errno.EROFS:
            return True
        raise
    return not path.stat().st_mode & 0o222


def create_like(path: Path, like: Path | None) -> None:
    """Create an empty file that those can read who can read `like`, if there is such a file."""
    model = _status(like)
    path.touch(0o600 if model else 0o666, exist_ok=False)
    if model:
        _give_access(path, model, stat.S_IMODE(model.st_mode) & 0o666 | 0o600)


def make_folder_like(folder: Path, like: Path) -> None:
    model = _status(like)
    with suppress(FileExistsError):
        # On Windows, the mode 0o700 would cut the folder off from the access that its parent gives.
        folder.mkdir(0o700 if model and sys.platform != "win32" else 0o777)
        if model:
            mode = stat.S_IMODE(model.st_mode) & 0o666 | 0o600
            _give_access(folder, model, mode | (mode & 0o444) >> 2)


def keep_as_private(path: Path, like: Path) -> None:
    """Take away any access that others have to `path` but not to `like`."""
    if (
        (model := _status(like))
        and (own := _status(path))
        and (more := own.st_mode & ~model.st_mode & (_GROUP | _OTHERS))
    ):
        with suppress(OSError):
            path.chmod(stat.S_IMODE(own.st_mode) & ~more)


def _status(path: Path | None) -> os.stat_result | None:
    with suppress(FileNotFoundError):
        return path.stat() if path else None
    return None


def _give_access(path: Path, model: os.stat_result, mode: int) -> None:
    if sys.platform != "win32":
        try:
            os.chown(path, -1, model.st_gid)
        except OSError:
            mode &= ~_GROUP | (mode & _OTHERS) << 3
    # Some drives have no modes to set.
    with suppress(OSError):
        path.chmod(mode)
