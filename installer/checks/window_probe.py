"""`window_probe.py RESULT TRIAL`: open the window as `pkboin TRIAL` does, paint it, and note its title in RESULT."""

import sys
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

from pkboin.cli import main


def _look_and_close(*_: object) -> int:
    loop = QEventLoop()
    QTimer.singleShot(2000, loop.quit)
    loop.exec()
    shown = [window for window in QApplication.topLevelWidgets() if window.isVisible()]
    titles = [window.windowTitle() for window in shown if not window.grab().isNull()]
    Path(sys.argv[1]).write_text("\n".join(titles), encoding="utf-8")
    QApplication.closeAllWindows()
    return 0


if __name__ == "__main__":
    setattr(QApplication, "exec", _look_and_close)  # noqa: B010 - mypy refuses the plain assignment
    sys.exit(main(sys.argv[2:]))
