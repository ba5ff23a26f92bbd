"""Regenerates the manual's pictures: `python -m tests.screenshots`. It needs a display, such as `xvfb-run` gives."""

import tempfile
from pathlib import Path

from PySide6.QtCore import QEventLoop, QSettings, Qt, QTimer
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pkboin.record.examples import EXAMPLES
from pkboin_gui import app, jobs, preferences
from pkboin_gui.dialogs.committee import DecisionDialog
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
    window.resize(1366, 680)
    window.open_example(EXAMPLES[0])
    workspace = window.workspace
    shoot(window, "trial")
    workspace.trial.plots.bar.setCurrentIndex(2)
    workspace.trial.details.setCurrentIndex(1)
    shoot(window, "exposure")
    for title, name in (("Look ahead", "look-ahead"), ("Flowchart", "flowchart")):
        workspace.show_page(title)
        shoot(window, name)

    workspace.commands.try_it_out.trigger()
    patient = next(row for row in reversed(workspace.session.view.rows) if row.patient.dlt)
    workspace.trial.table.go_to(patient.key, "auc")
    QTest.keyClicks(workspace.trial.table, "x")
    QTest.keyClick(workspace.trial.table.editor, Qt.Key.Key_Return)
    shoot(window, "scratch")
    workspace.session.leave()

    dialog = DecisionDialog(window, workspace.session.state)
    dialog.show()
    shoot(dialog, "record")
    dialog.close()
    workspace.show_page("Simulate")
    workspace.current_page.bar.start()
    shoot(window, "simulate")
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(scratch)
