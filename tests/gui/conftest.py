import gc

import pytest
from PySide6.QtCore import QEvent, QSettings
from PySide6.QtWidgets import QApplication, QFileDialog

from pkboin_gui import app, jobs, preferences
from pkboin_gui.window import MainWindow
from tests.gui.user import User


@pytest.fixture(scope="session")
def themed(qapp):
    app.prepare(qapp)


@pytest.fixture
def user(themed, qtbot, tmp_path, monkeypatch):
    """Someone in front of a new window, with settings and documents of their own."""
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "settings"))
    monkeypatch.setattr(preferences, "documents_folder", lambda: tmp_path)
    person = User(qtbot, MainWindow(), tmp_path)
    # The system's file dialogs are the one thing that is not driven for real.
    monkeypatch.setattr(QFileDialog, "getSaveFileName", person.choose_file)
    monkeypatch.setattr(QFileDialog, "getOpenFileName", person.choose_file)
    yield person
    person.finish()
    jobs.stop_all()
    person.window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
