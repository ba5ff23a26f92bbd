"""Where things are in a checkout, and what the project declares."""

import re
import runpy
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
INSTALLER = ROOT / "installer"
CONSTRAINTS = INSTALLER / "constraints.txt"
PYPROJECT = ROOT / "pyproject.toml"
RESOURCES = ROOT / "resources" / "pkboin_resources"
BUILD, DIST = ROOT / "build", ROOT / "dist"

VERSION: str = runpy.run_path(str(ROOT / "core" / "pkboin" / "version.py"))["__version__"]

QT_MODULES = ("QtCore", "QtGui", "QtWidgets", "QtPrintSupport", "QtSvg", "QtOpenGL", "QtOpenGLWidgets")
"""What the bundles keep of Qt. The last three are for pyqtgraph."""
SCIPY_PACKAGES = ("special", "_lib")
"""What the bundles keep of SciPy."""


def package_name(requirement: str) -> str:
    return re.sub(r"[-_.]+", "-", re.split(r"[^\w.-]", requirement, maxsplit=1)[0]).lower()


def bundled_requirements() -> list[str]:
    """pandas serves only the Python API, which a bundle does not offer."""
    declared = tomllib.loads(PYPROJECT.read_text(encoding="utf-8"))["project"]["dependencies"]
    return [requirement for requirement in declared if package_name(requirement) != "pandas"]
