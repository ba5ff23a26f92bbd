"""What the checks ran on."""

import platform
import sqlite3
import sys
from importlib import metadata

from pkboin.record.audit import login_name
from pkboin.version import __version__

_LIBRARIES = ("numpy", "scipy", "openpyxl", "python-docx", "PySide6-Essentials", "pyqtgraph")


def machine() -> dict[str, str]:
    return {
        "Computer": platform.node(),
        "User": login_name(),
        "System": f"{platform.system()} {platform.release()} ({platform.version()})",
        "Processor": platform.machine(),
        "Program file": sys.executable,
    }


def versions() -> dict[str, str]:
    own = {"PKBOIN": __version__, "Python": platform.python_version(), "SQLite": sqlite3.sqlite_version}
    return own | {name: _version(name) for name in _LIBRARIES}


def _version(library: str) -> str:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return "not installed"
