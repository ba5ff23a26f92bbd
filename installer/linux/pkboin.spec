# PyInstaller's recipe for the Linux bundle. `python -m installer.build linux` runs it.
import pkgutil
import sys
from pathlib import Path

import PySide6
import scipy
from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

sys.path.append(str(Path(SPECPATH).parents[1]))
from installer.linux.contents import is_wanted, write_system_libraries
from installer.project import QT_MODULES, SCIPY_PACKAGES, bundled_requirements, package_name

sys.path.pop()  # so that the installed wheel is bundled, and not the checkout

unused = ["pandas", "tkinter", "readline", "curses", "ssl", "_ssl", "pip", "setuptools", "pkg_resources", "packaging"]
unused += ["pyqtgraph.examples", "pyqtgraph.opengl"]
unused += [f"scipy.{m.name}" for m in pkgutil.iter_modules(scipy.__path__) if m.ispkg and m.name not in SCIPY_PACKAGES]
unused += [f"PySide6.{name}" for name in PySide6.__all__ if name not in QT_MODULES]

data = collect_data_files("pkboin_resources") + collect_data_files("docx")
for requirement in bundled_requirements():
    data += copy_metadata(package_name(requirement))  # the self-check reports their versions

analysis = Analysis(
    [str(Path(SPECPATH) / "entry.py")],
    datas=data,
    hiddenimports=[*collect_submodules("pkboin_gui"), *collect_submodules("pyreadstat"), *(f"PySide6.{name}" for name in QT_MODULES)],
    excludes=unused,
    # python-docx reaches its templates through "parts/..", so that folder must exist on disk.
    module_collection_mode={"docx": "pyz+py"},
)
binaries = [entry for entry in analysis.binaries if is_wanted(entry[0], entry[1])]
dropped = {Path(name).name for name, _, _ in analysis.binaries} - {Path(name).name for name, _, _ in binaries}
files = [entry for entry in analysis.datas if entry[0] not in dropped and is_wanted(entry[0], entry[1])]
write_system_libraries([source for _, source, _ in binaries], Path(DISTPATH))

program = EXE(PYZ(analysis.pure), analysis.scripts, exclude_binaries=True, name="pkboin", upx=False)
COLLECT(program, binaries, files, name="pkboin", upx=False)
