"""The licences of the third-party software in a bundle."""

import re
from collections.abc import Iterable, Mapping
from importlib import metadata
from pathlib import Path

from installer.commands import StepError
from installer.project import INSTALLER, package_name

_LICENCE_FILE = re.compile(r"(?i)(licen[cs]e|copying|notice|authors)[^/]*$|\.dist-info/licenses/")
_QT_PACKAGES = ("pyside6-essentials", "shiboken6")
_INTRODUCTION = """\
Third-party software in this bundle. Each folder here has the licence of one of them.

Qt and Qt for Python (PySide6, Shiboken) are used under the GNU Lesser General Public License, version 3.
They are unmodified, and are separate files that you may replace with another build of the same version.
Their source code is at https://download.qt.io/official_releases/ and the notices of the third-party code
within Qt are in THIRD-PARTY-NOTICES.txt, in their folders here.

"""


class Licences:
    def __init__(self, bundle: Path) -> None:
        self._folder = bundle / "licences"
        self._titles: list[str] = []

    def add(self, title: str, texts: Mapping[str, bytes]) -> None:
        if not texts:
            raise StepError(f"no licence was found for {title}, so it cannot be bundled")
        folder = self._folder / title.replace(" ", "-")
        folder.mkdir(parents=True, exist_ok=True)
        for name, text in texts.items():
            (folder / name).write_bytes(text)
        self._titles.append(title)
        index = _INTRODUCTION + "".join(f"{name}\n" for name in sorted(self._titles, key=str.lower))
        (self._folder / "README.txt").write_text(index, encoding="utf-8")

    def add_files(self, title: str, files: Iterable[Path]) -> None:
        self.add(title, {file.name: file.read_bytes() for file in files if file.is_file()})

    def add_packages(self, packages: Iterable[metadata.Distribution]) -> None:
        for package in packages:
            name = package_name(package.name)
            if name in _QT_PACKAGES:  # their wheels hold no licence text
                self.add_files(f"{name} {package.version}", (INSTALLER / "qt_licences").iterdir())
            elif name != "pkboin":
                self.add(f"{name} {package.version}", _texts(package))


def packages_in(*places: Path) -> list[metadata.Distribution]:
    """A place is a wheel, or a folder that packages were installed into."""
    return list(metadata.distributions(path=[str(place) for place in places]))


def _texts(package: metadata.Distribution) -> dict[str, bytes]:
    files = (file for file in package.files or () if _LICENCE_FILE.search(str(file)))
    return {
        re.sub(r"^.*?\.dist-info/(licenses/)?", "", str(file)).replace("/", "-"): file.read_binary()
        for file in files
        if file.suffix not in (".py", ".pyc", ".pyi")
    }
