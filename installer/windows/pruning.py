"""Leaving out of the Windows bundle what the program does not use."""

import shutil
from collections.abc import Iterable
from pathlib import Path

from installer.commands import StepError
from installer.project import QT_MODULES, SCIPY_PACKAGES

_QT_PLUGINS = (
    "platforms/qwindows",
    "platforms/qoffscreen",
    "iconengines/qsvgicon",
    "imageformats/qico",
    "imageformats/qjpeg",
    "imageformats/qsvg",
)
_UNUSED = ("**/tests", "**/*.pyi", "**/*.lib", "**/*.a", "*.whl", "pyqtgraph/examples", "*/sboms")


def prune(packages: Path) -> None:
    _prune_qt(packages / "PySide6")
    scipy = (folder for folder in (packages / "scipy").iterdir() if folder.is_dir())
    _remove(folder for folder in scipy if folder.name not in SCIPY_PACKAGES)
    for pattern in _UNUSED:
        _remove(packages.glob(pattern))


def _prune_qt(folder: Path) -> None:
    """Keep our modules and plug-ins, and each library that they load, as read from the files themselves."""
    pending = [folder / f"{name}.pyd" for name in QT_MODULES]
    pending += [folder / "plugins" / f"{name}.dll" for name in _QT_PLUGINS]
    libraries = {file.name.lower(): file for file in folder.glob("*.dll")}
    kept = {*folder.glob("*.py"), *folder.glob("support/*.py")}
    while pending:
        if (file := pending.pop()) not in kept:
            kept.add(file)
            pending += [libraries[name] for name in _imports(file) if name in libraries]
    _remove(file for file in folder.rglob("*") if file.is_file() and file not in kept)
    for inner in sorted(folder.rglob("*"), reverse=True):
        if inner.is_dir() and not any(inner.iterdir()):
            inner.rmdir()


def _imports(file: Path) -> list[str]:
    import pefile  # there only once the checkout is set up

    if not file.is_file():
        raise StepError(f"this version of PySide6 has no {file.name}")
    kinds = ("IMPORT", "DELAY_IMPORT")
    with pefile.PE(data=file.read_bytes(), fast_load=True) as image:
        tables = [pefile.DIRECTORY_ENTRY[f"IMAGE_DIRECTORY_ENTRY_{kind}"] for kind in kinds]
        image.parse_data_directories(tables, import_dllnames_only=True)
        return [entry.dll.decode().lower() for kind in kinds for entry in getattr(image, f"DIRECTORY_ENTRY_{kind}", ())]


def _remove(paths: Iterable[Path]) -> None:
    for path in list(paths):
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)
