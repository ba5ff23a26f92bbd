"""What this user's computer remembers: recent files, the layout and the name for the audit trail."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings, QStandardPaths

from pkboin.record.audit import login_name

_MOST_RECENT = 8


def _store() -> QSettings:
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "PKBOIN", "PKBOIN")


def _text(key: str) -> str:
    return str(_store().value(key, ""))


def recent_files() -> list[Path]:
    return [Path(line) for line in _text("recent").split("\n") if line]


def add_recent_file(path: Path) -> None:
    paths = [path, *(other for other in recent_files() if other != path)]
    _store().setValue("recent", "\n".join(map(str, paths[:_MOST_RECENT])))


def documents_folder() -> Path:
    folder = Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation))
    return folder if folder.is_dir() else Path.home()


def log_file() -> Path:
    return Path(_store().fileName()).with_name("errors.log")


def own_name() -> str:
    return _text("name")


def set_own_name(name: str) -> None:
    _store().setValue("name", name)


def audit_name() -> str:
    """A shared laptop has one login, so the typed name goes beside it."""
    return f"{own_name()} ({login_name()})" if own_name() else login_name()


def layout(key: str) -> QByteArray:
    saved = _store().value(f"layout/{key}")
    return saved if isinstance(saved, QByteArray) else QByteArray()


def set_layout(key: str, state: QByteArray) -> None:
    _store().setValue(f"layout/{key}", state)
