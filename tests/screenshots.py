"""Regenerates the manual's pictures: `python -m tests.screenshots`. It needs a display, such as `xvfb-run` gives."""

import tempfile
from pathlib import Path

from PySide6.QtCore import QEventLoop, QSettings, QTimer
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from pkboin.record.examples import EXAMPLES
from pkboin_gui import app, jobs, preferences
from pkboin_gui.window import MainWindow

IMAGES = Path(__file__).parents[1] / "docs" / "images"


def pause():
    loop = QEventLoop()
    QTimer.singleShot(500, loop.quit)
    loop.exec()


def shoot(widget, name):
    pause()
    while jobs.busy():
        pause()
    if isinstance(widget, MainWindow):
        # The status bar names a folder of this computer, and the data date's age depends on the day.
        widget.statusBar().hide()
        widget.workspace.old_date.hide()
        pause()
    picture = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGB888)
    picture.save(str(IMAGES / f"{name}.png"), quality=0)


def main(folder):
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
    preferences.documents_folder = lambda: Path(folder)
    app.prepare(QApplication([]))
    window = MainWindow()
    window.showNormal()
    # F1 shows a picture this wide at nearly its full size.
    window.resize(1220, 660)
    window.open_example(EXAMPLES[0])
    shoot(window, "trial")
    for title, name in (("Look ahead", "look-ahead"), ("Simulate", "simulate")):
        window.workspace.show_page(title)
        if title == "Simulate":
            window.workspace.current_page.bar.start()
        shoot(window, name)
    window.open_example(EXAMPLES[1])
    shoot(window, "tutorial")
    window.workspace.commands.prepare_meeting.trigger()
    shoot(window, "meeting")
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(scratch)
