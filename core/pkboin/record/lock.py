"""One writer at a time.

The lock is the operating system's, on a small file beside the trial that names its holder. It is released when
its holder dies, so a crash leaves nothing to clear. It is not one of SQLite's locks: on Unix a process loses those
when it closes any other handle on the file, as a file dialog does just by listing the folder.
"""

import datetime
import os
import platform
import sys
from contextlib import ExitStack, suppress
from pathlib import Path

_NAME_LENGTH = 1000

if sys.platform == "win32":
    import msvcrt

    def _seize(handle: int) -> None:
        # A locked byte cannot be read by others, so it lies past the holder's name.
        os.lseek(handle, _NAME_LENGTH, os.SEEK_SET)
        try:
            msvcrt.locking(handle, msvcrt.LK_NBLCK, 1)
        finally:
            os.lseek(handle, 0, os.SEEK_SET)

else:
    import fcntl

    def _seize(handle: int) -> None:
        fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)


class LockRefused(Exception):
    """The message says why the trial can only be read."""


class Lock:
    def __init__(self, trial: Path, user: str) -> None:
        self._path = trial.with_name(f"{trial.name}.lock")
        holder = f"{user} on {platform.node()}, since {datetime.datetime.now():%Y-%m-%d %H:%M}"
        try:
            if not any(self._take(holder.encode("utf-8", "replace")[:_NAME_LENGTH]) for _ in range(3)):
                raise LockRefused("Another window is opening or closing it.")
        except OSError as error:
            if not isinstance(error, PermissionError):
                trial.stat()  # a drive that has gone is no reason to open for reading only
            raise LockRefused(f"Its lock file, {self._path.name}, cannot be written: {error}.") from error

    def release(self) -> None:
        # Unix must remove the file while it is still locked. Windows cannot remove a file that anyone has open.
        if sys.platform == "win32":
            self.abandon()
        with suppress(OSError):
            self._path.unlink()
        if sys.platform != "win32":
            self.abandon()

    def abandon(self) -> None:
        """Let go, and leave the file: after a dropped connection it may be another's."""
        with suppress(OSError):
            os.close(self._handle)

    def _take(self, holder: bytes) -> bool:
        """False if the file that was locked has meanwhile been removed by its last holder."""
        self._handle = handle = os.open(self._path, os.O_RDWR | os.O_CREAT | getattr(os, "O_NOFOLLOW", 0), 0o666)
        with ExitStack() as unless_taken:
            unless_taken.callback(os.close, handle)
            try:
                _seize(handle)
            except OSError as error:
                # Systems differ in their error for a held lock. A name is only ever written by one who got the lock.
                if not ((other := self._holder()) or isinstance(error, BlockingIOError | PermissionError)):
                    raise
                raise LockRefused(f"It is open in another window: {other or 'someone else'}.") from error
            if not (self._path.exists() and os.path.samestat(os.fstat(handle), self._path.stat())):
                return False
            os.ftruncate(handle, 0)
            os.write(handle, holder)
            with suppress(OSError):
                # So that a colleague can take over the file that a crash leaves behind.
                self._path.chmod(0o666)
            unless_taken.pop_all()
        return True

    def _holder(self) -> str:
        with suppress(OSError), self._path.open("rb", buffering=0) as file:
            return file.read(_NAME_LENGTH).decode("utf-8", "replace")
        return ""
