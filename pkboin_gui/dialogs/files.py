"""Choosing files, and writing one with another name on offer if that fails."""

import os
import re
from collections.abc import Callable
from concurrent import futures
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QMainWindow, QWidget

from pkboin.errors import InputError
from pkboin_gui import preferences
from pkboin_gui.dialogs import messages
from pkboin_gui.jobs import Lane

TRIAL = "PKBOIN trial (*.pkboin)"
TABLE = "Tables (*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.ods *.xpt);;All files (*)"
DESIGN = "Design (*.toml)"
WORKBOOK = "Excel workbook (*.xlsx)"
CSV = "CSV (*.csv)"
PICTURE = "Picture (*.png)"
_FOLDER_SECONDS = 0.3


def to_open(parent: QWidget, title: str, kinds: str) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(_usual_folder()), kinds)
    return Path(name) if name else None


def to_save(parent: QWidget, title: str, name: str, kinds: str, replaces: bool = True) -> Path | None:
    """`name` is the suggestion, without a suffix. The path that comes back has one of those in `kinds`."""
    suffixes = re.findall(r"\*(\.\w+)", kinds)
    suggestion = _usual_folder() / (re.sub(r'[\\/:*?"<>|\x00-\x1f]+', "-", name).strip(". ")[:120] + suffixes[0])
    options = QFileDialog.Option(0) if replaces else QFileDialog.Option.DontConfirmOverwrite
    chosen, kind = QFileDialog.getSaveFileName(parent, title, str(suggestion), kinds, options=options)
    if not chosen or Path(chosen).suffix.lower() in suffixes:
        return Path(chosen) if chosen else None
    path = Path(chosen + (re.findall(r"\*(\.\w+)", kind) or suffixes)[0])
    # The file dialog asked about the name without its suffix, so it has not asked about this one.
    if replaces and os.path.lexists(path) and messages.ask(parent, title, f"{path} exists.", ["Replace it"]) is None:
        return None
    return path


def save(parent: QWidget, title: str, name: str, kinds: str, write: Callable[[Path], object]) -> bool:
    """Whether a file was written. `write` may return False to say that the user cancelled it."""
    while path := to_save(parent, title, name, kinds):
        try:
            written = write(path)
        except InputError as error:
            if messages.ask(parent, "The file was not written", str(error), ["Choose another name…"]) is None:
                return False
        else:
            if written is not False and isinstance(window := parent.window(), QMainWindow):
                window.statusBar().showMessage(f"Wrote {path}")
            return written is not False
    return False


def _usual_folder() -> Path:
    """A folder on a drive that has gone may fail to answer in any way, or never."""
    recent = [path.parent for path in preferences.recent_files()[:1]]
    for find in (lambda: next(filter(Path.is_dir, recent)), preferences.documents_folder):
        looking = Lane().submit(find)
        if futures.wait([looking], _FOLDER_SECONDS).done and not looking.exception():
            return looking.result()
    return Path.home()
