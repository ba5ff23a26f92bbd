"""What this computer remembers: recent files, the layout, the order of dates and the name for the audit trail."""

import os
from pathlib import Path

from PySide6.QtCore import QByteArray, QLocale, QSettings, QStandardPaths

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
    # Path.is_dir raises for a network folder that cannot be reached.
    return folder if os.path.isdir(folder) else Path.home()  # noqa: PTH112


def log_file() -> Path:
    return Path(_store().fileName()).with_name("errors.log")


def own_name() -> str:
    return _text("name")


def set_own_name(name: str) -> None:
    _store().setValue("name", name)


def audit_name() -> str:
    """A shared laptop has one login, so the typed name goes beside it."""
    return f"{own_name()} ({login_name()})" if own_name() else login_name()


def day_first() -> bool | None:
    """How a date such as 02/03/2026 is read when it is typed or pasted. None until the user has said."""
    return {"day": True, "month": False}.get(_text("date_order"))


def set_day_first(first: bool | None) -> None:
    _store().setValue("date_order", {True: "day", False: "month", None: ""}[first])


def decimal_comma() -> bool:
    """Whether this computer, and so its spreadsheet, writes a half as 0,5."""
    return QLocale.system().decimalPoint() == ","


def layout(key: str) -> QByteArray:
    saved = _store().value(f"layout/{key}")
    return saved if isinstance(saved, QByteArray) else QByteArray()


def set_layout(key: str, state: QByteArray) -> None:
    _store().setValue(f"layout/{key}", state)
