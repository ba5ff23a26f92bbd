"""Creating and opening trial files, and what is offered when that fails."""

from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtWidgets import QWidget

from pkboin.days import today
from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.record import backups, copies, store
from pkboin.record.book import Book
from pkboin.record.database import DamagedFile, Unreachable, reaching
from pkboin.record.examples import Example
from pkboin.record.trial_file import TrialFile, create_trial
from pkboin_gui import preferences
from pkboin_gui.dialogs import files, messages
from pkboin_gui.dialogs.waiting import wait_on
from pkboin_gui.jobs import Lane
from pkboin_resources import FOLDER

Outcome = TypeVar("Outcome")

_TUTORIAL_FILES = ("extract.csv", "laboratory.csv")


def open_file(parent: QWidget, path: Path) -> TrialFile | None:
    """None if it was not opened, and then the user knows why."""
    lane, user = Lane(), preferences.audit_name()
    while True:
        opening = lane.submit(partial(TrialFile, path, user, to_choose=True))
        if not wait_on(parent, opening, "Opening and checking the trial", partial(str, path)):
            lane.submit(partial(_close_if_opened, opening))
            return None
        try:
            return opening.result()
        except Unreachable as error:
            if error.missing and (backup := _latest_backup(parent, path)):
                return _offer(parent, path, backup, str(error))
            text = f"{error}\nNothing is known to be wrong with it. Check the drive or the network."
            if messages.ask(parent, "Cannot reach the file", text, ["Try again"], default=0) is None:
                return None
        except InputError as error:
            if isinstance(error, DamagedFile) and (backup := _latest_backup(parent, path)):
                return _offer(parent, path, backup, f"The file has been left as it is.\n{error}")
            messages.show_error(parent, "The trial cannot be opened", str(error))
            return None


def let_go(parent: QWidget, file: TrialFile) -> None:
    _done(parent, "Closing the file", file.close)


def create_file(parent: QWidget, design: Design) -> Path | None:
    user = preferences.audit_name()
    while path := files.to_save(parent, "Where to keep the trial", design.name or "trial", files.TRIAL, replaces=False):
        try:
            note = _done(
                parent, "Creating the trial", partial(create_trial, path, Book.new(design, today(), user), user)
            )
        except InputError as error:
            messages.show_error(parent, "The trial was not created", str(error))
            continue
        if note:
            messages.show_error(parent, "There was a trial of this name before", note)
        return None if note is None else path
    return None


def copy_example(parent: QWidget, example: Example) -> Path | None:
    user = preferences.audit_name()

    def copy() -> Path:
        with reaching(Path("Documents")):
            (folder := preferences.documents_folder() / "PKBOIN examples").mkdir(exist_ok=True)
            for name in _TUTORIAL_FILES:
                if not (folder / name).exists():
                    (folder / name).write_bytes((FOLDER / "examples" / name).read_bytes())
        create_trial(path := backups.unused_path(folder / f"{example.title}{store.SUFFIX}"), example.book(), user)
        return path

    try:
        return _done(parent, "Copying the example", copy)
    except InputError as error:
        messages.show_error(parent, "The example could not be copied", str(error))
        return None


def _done(parent: QWidget, title: str, work: Callable[[], Outcome]) -> Outcome | None:
    """None if the user stopped waiting."""
    future = Lane().submit(work)
    return future.result() if wait_on(parent, future, title) else None


def _close_if_opened(opening: "Future[TrialFile]") -> None:
    opening.result().close()


def _latest_backup(parent: QWidget, path: Path) -> copies.Copy | None:
    try:
        found = _done(parent, "Looking for a backup", lambda: next(backups.good_backups(path.resolve()), None))
    except (Unreachable, OSError):
        return None
    return copies.Copy(*found) if found else None


def _offer(parent: QWidget, path: Path, backup: copies.Copy, why: str) -> TrialFile | None:
    held = f"{copies.summary(backup.contents.entries)}. Later changes may be missing from it."
    text = f"The best backup is {backup.path and backup.path.name}: {held}\n{why}"
    if messages.ask(parent, "The trial cannot be opened", text, ["Open a copy of the backup"]) is None:
        return None
    try:
        restored = backup.path and _done(parent, "Copying the backup", partial(backups.restore, path, backup.path))
    except InputError as failure:
        messages.show_error(parent, "The backup could not be copied", str(failure))
        return None
    return open_file(parent, restored) if restored else None
