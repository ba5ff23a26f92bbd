"""Starting the window."""

import ctypes
import sys
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from pkboin.version import __version__
from pkboin_gui import theme
from pkboin_gui.dialogs.crash import CrashReporter
from pkboin_gui.window import MainWindow

APP_ID = "PKBOIN.Window"
"""The installer gives the Start-menu entry this ID too, so that pinning the window does not pin pythonw.exe."""


def prepare(app: QApplication) -> None:
    app.setApplicationName("PKBOIN")
    app.setApplicationVersion(__version__)
    app.setDesktopFileName("pkboin")
    theme.apply(app)
    # The window's thread waits this long for the interpreter each time that a worker has it.
    # Windows rounds a wait of under a millisecond to none, and the threads would then spin.
    sys.setswitchinterval(0.001 if sys.platform == "win32" else 0.0005)
    if sys.platform == "win32":
        ctypes.windll.shell32.SetCurrentProcessExplicitAppUserModelID(APP_ID)


def run(trial: Path | None) -> int:
    app = QApplication(["pkboin"])
    prepare(app)
    window = MainWindow()
    sys.excepthook = CrashReporter(window)
    window.show()
    if trial:
        QTimer.singleShot(0, window, lambda: window.open_trial(trial))
    return app.exec()
