"""An unexpected error: a calm dialog, and a local log that holds no patient data."""

import datetime
import platform
import traceback
from contextlib import suppress
from pathlib import Path
from types import TracebackType

from PySide6.QtWidgets import QApplication, QPlainTextEdit, QWidget

from pkboin.version import __version__
from pkboin_gui import preferences
from pkboin_gui.dialogs.messages import Dialog
from pkboin_gui.widgets.basics import button, label, named, row

_LARGEST_LOG = 1_000_000


def details_of(error: BaseException) -> str:
    """Where it happened and its kind. Its message is left out, since a message can quote a patient's data."""
    lines = [f"{datetime.datetime.now():%Y-%m-%d %H:%M:%S}  PKBOIN {__version__}, {platform.platform()}"]
    cause: BaseException | None = error
    while cause is not None and len(lines) < 200:
        lines.append(type(cause).__qualname__)
        frames = traceback.extract_tb(cause.__traceback__)
        lines += [f"  {'/'.join(Path(f.filename).parts[-2:])}, line {f.lineno}, in {f.name}" for f in frames]
        cause = cause.__cause__ or cause.__context__
    return "\n".join(lines)


class CrashReporter:
    """Serves as `sys.excepthook`."""

    def __init__(self, window: QWidget) -> None:
        self._window = window
        self.dialog: Dialog | None = None

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        details, log = details_of(error), preferences.log_file()
        with suppress(OSError):
            log.parent.mkdir(parents=True, exist_ok=True)
            mode = "w" if log.exists() and log.stat().st_size > _LARGEST_LOG else "a"
            with log.open(mode, encoding="utf-8") as file:
                file.write(f"{details}\n\n")
        if self.dialog and self.dialog.isVisible():
            return
        self.dialog = dialog = Dialog(self._window, "Something went wrong", "Continue", 640)
        calm = (
            "Your trial is saved: every change was written to its file as you made it. The last thing that you "
            "asked for may not have been done, so check it. If this happens again, close the program and reopen it."
        )
        copy = button("Copy the details", lambda: QApplication.clipboard().setText(details))
        box = named(QPlainTextEdit(details, readOnly=True), "Details")
        dialog.lay_out(
            label(calm), box, row(copy, None), label(f"They hold no patient data, and are also in {log}", "muted")
        )
        dialog.cancel_button.hide()
        # Not `exec`: the error may have come from the middle of a paint.
        dialog.open()
