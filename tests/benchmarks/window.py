"""The real window: start-up, typing, and its responsiveness during background work."""

import itertools
import statistics
import time

from PySide6.QtCore import QEventLoop, QSettings, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pkboin_gui import app, jobs
from pkboin_gui.window import MainWindow
from tests.benchmarks.tools import ms, process, trial_file

# Starts as the command does, and quits at the first paint after the trial, if any, has opened.
_START = """
import os, sys
from PySide6.QtCore import QSettings, QTimer
from pkboin.cli import main
from pkboin_gui.window import MainWindow
QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, sys.argv[1])
def painted(window, event):
    if window.workspace or len(sys.argv) == 2:
        QTimer.singleShot(0, lambda: os._exit(0))
MainWindow.paintEvent = painted
main(sys.argv[2:])
"""


def measures(folder):
    small, large = trial_file(folder / "45.pkboin", 45), trial_file(folder / "450.pkboin", 450)
    for name, arguments in (("The window is up", []), ("The window is up with a trial of 45 patients", [small])):
        taken, memory = sorted(process("-c", _START, folder, *arguments) for _ in range(3))[1]
        yield name, "2 s, 300 MB", f"{taken:.1f} s, {memory}"

    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(folder))
    app.prepare(QApplication.instance() or QApplication([]))
    window = MainWindow()
    window.showNormal()
    window.resize(1366, 700)
    for path, target in ((large, "250 ms"), (small, "50 ms")):
        window.open_trial(path)
        yield from _typing(window.workspace, path.stem, target)
    yield from _simulating(window.workspace)
    yield from _previewing(window.workspace)
    window.close()


def _spin(until):
    """Run the event loop until a condition holds, and return its longest stall."""
    loop, timer, beats = QEventLoop(), QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer), [time.perf_counter()]
    timer.timeout.connect(lambda: (beats.append(time.perf_counter()), until() and loop.quit()))
    timer.start()
    loop.exec()
    timer.stop()
    return max(later - earlier for earlier, later in itertools.pairwise(beats))


def _pause(time_to_wait):
    end = time.perf_counter() + time_to_wait
    return _spin(lambda: time.perf_counter() > end)


def _typing(workspace, patients, target):
    page, keys = workspace.trial, itertools.cycle("yn")
    page.table.go_to(workspace.session.state.rows[-1].key, "dlt")

    def edit():
        """From the key, through the commit to disk, to the end of the paint."""
        start = time.perf_counter()
        QTest.keyClick(page.table, next(keys))
        for _ in range(3):
            QApplication.processEvents()
        return time.perf_counter() - start

    medians = []
    for view in page.views.tabs:
        page.views.choose(view)
        _pause(0.1)
        medians.append(statistics.median(edit() for _ in range(10)))
    yield f"An edit shown in the card and the ladder, at {patients} patients", target, ms(medians[0])
    yield "The same with the slowest plot in front", target, ms(max(medians))
    page.show_decision()
    during = []
    for _ in range(10):
        _spin(jobs.busy)
        _pause(0.03)
        during.append(edit())
    yield "The same with the ladder, while the look-ahead is running", target, ms(statistics.median(during))


def _previewing(workspace):
    workspace.show_page("Design")
    form = workspace.current_page.form
    _spin(lambda: form.preview.shown)
    entry, waits = form.entries["max_patients"], []
    for patients in ("48", "51", "57", "60", entry.text()):
        entry.selectAll()
        QTest.keyClicks(entry, patients)
        start = time.perf_counter()
        _spin(lambda: form.preview.shown)
        waits.append(time.perf_counter() - start)
    yield "The Design page's preview follows a change, in TITE-PKBOIN-12", "500 ms", ms(statistics.median(waits))


def _simulating(workspace):
    workspace.show_page("Simulate")
    page = workspace.current_page
    page.settings.entries["trials"].setText("10000")
    page.settings.changed.emit()
    _pause(1)
    page.bar.start()
    yield (
        "The longest stall of the window during a study of 10,000 trials a scenario",
        "50 ms",
        ms(_spin(lambda: page.bar.finished)),
    )
    cancels = []
    for attempt in range(5):
        page.bar.reset()
        page.bar.start()
        _pause(0.3 + 0.07 * attempt)
        start = time.perf_counter()
        page.bar.cancel()
        _spin(lambda: not jobs.busy())
        cancels.append(time.perf_counter() - start)
    yield "From Cancel until the workers have stopped, the worst of five", "200 ms", ms(max(cancels))
