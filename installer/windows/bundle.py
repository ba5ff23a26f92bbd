"""The Windows folder, made from wheels and python.org's embeddable Python, as an installer and a portable zip."""

import io
import re
import shutil
import sys
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass
from importlib import metadata, resources
from pathlib import Path

from installer import artifacts, wheels
from installer.commands import StepError, output, run, say
from installer.environment import CHECKOUT
from installer.licences import Licences, packages_in
from installer.project import CONSTRAINTS, DIST, INSTALLER, RESOURCES, VERSION, bundled_requirements, package_name
from installer.windows.pruning import prune

NAME = f"pkboin-{VERSION}-windows-x64"

_HERE = INSTALLER / "windows"
_PYTHON = f"python{sys.version_info.major}{sys.version_info.minor}"


@dataclass(frozen=True)
class EmbeddedPython:
    archive: Path
    sha256: str

    def unpack(self, folder: Path) -> None:
        if not self.archive.is_file():
            raise StepError(f"there is no file {self.archive}")
        if (found := artifacts.sha256(self.archive)) != self.sha256.strip().lower():
            raise StepError(f"the SHA-256 of {self.archive} is {found}, not {self.sha256}")
        if not zipfile.is_zipfile(self.archive):
            raise StepError(f"{self.archive} is not a zip file")
        with zipfile.ZipFile(self.archive) as zipped:
            # The bytecode is compiled here, and only the same minor version can read it.
            if f"{_PYTHON}._pth" not in zipped.namelist():
                raise StepError(f"{self.archive} must be an embeddable Python {wheels.THIS_PYTHON}, like the builder's")
            zipped.extractall(folder)
        # With this file, and no `import site` in it, Python ignores any other Python and its settings.
        (folder / f"{_PYTHON}._pth").write_text(f"{_PYTHON}.zip\n.\npackages\n")


def build(python: EmbeddedPython, destination: Path = DIST, other_pins: Mapping[str, str] | None = None) -> None:
    """`other_pins` replace pinned versions, for a test."""
    work = artifacts.work_folder("windows")
    bundle = work / "PKBOIN"
    python.unpack(runtime := bundle / "runtime")
    nsis = _nsis_licence()
    _install(runtime / "packages", work, other_pins or {})

    licences = Licences(bundle)
    licences.add_packages([*packages_in(runtime / "packages"), metadata.distribution("distlib")])
    licences.add_files(f"python {wheels.THIS_PYTHON}", [runtime / "LICENSE.txt"])
    licences.add_files("nsis", nsis)

    prune(runtime / "packages")
    for script in ("open_window.py", "user_path.py"):
        shutil.copy(_HERE / script, runtime)
    # Unchecked bytecode stays valid when unpacking changes the files' times, so the first start is quick too.
    compiling = ("-qq", "-j0", "--invalidation-mode=unchecked-hash", "-s", bundle, runtime / "packages")
    run(sys.executable, "-m", "compileall", *compiling)
    _write_command(bundle / "bin" / "pkboin.exe")
    _makensis("launcher.nsi", bundle, bundle / "PKBOIN.exe")
    readme = (_HERE / "README.txt").read_text(encoding="utf-8").format(version=VERSION)
    (bundle / "README.txt").write_text(readme, encoding="utf-8", newline="\r\n")
    artifacts.write_manifest(bundle, "\\")

    _makensis("installer.nsi", bundle, work / f"{NAME}-setup.exe")
    artifacts.publish(work / f"{NAME}-setup.exe", destination)
    artifacts.publish(artifacts.zip_folder(bundle, work / f"{NAME}-portable.zip"), destination)
    say(f"Installed, it is {artifacts.megabytes(bundle):.0f} MB.")


def _install(packages: Path, work: Path, other_pins: Mapping[str, str]) -> None:
    pins = [line for line in CONSTRAINTS.read_text().splitlines() if package_name(line) not in other_pins]
    constraints = work / "constraints.txt"
    constraints.write_text("\n".join([*pins, *(f"{name}=={version}" for name, version in other_pins.items())]))
    target = ("--only-binary=:all:", *wheels.target_options("windows", wheels.THIS_PYTHON), "--dest", work / "wheels")
    CHECKOUT.pip("download", *target, *bundled_requirements(), *wheels.WINDOWS_ONLY, constraints=constraints)
    # Unpacking is all that these wheels need. pip would add scripts and paths of the builder's computer.
    for wheel in (*(work / "wheels").iterdir(), artifacts.build_wheel(work)):
        shutil.unpack_archive(wheel, packages, "zip")


def _write_command(path: Path) -> None:
    """The same kind of console launcher as pip makes: distlib's program, a line naming Python, and a zipped script."""
    script = io.BytesIO()
    with zipfile.ZipFile(script, "w") as zipped:
        zipped.writestr("__main__.py", "import pkboin.__main__\n")
    launcher = resources.files("distlib").joinpath("t64.exe").read_bytes()
    path.parent.mkdir()
    path.write_bytes(launcher + b"#!<launcher_dir>\\..\\runtime\\python.exe -B\r\n" + script.getvalue())


def _makensis(script: str, bundle: Path, result: Path) -> None:
    values = {
        "VERSION": VERSION,
        "NUMBERS": ".".join([*re.findall(r"\d+", VERSION)[:3], "0"]),
        "BUNDLE": bundle,
        "ICON": RESOURCES / "icon.ico",
        "KILOBYTES": round(1000 * artifacts.megabytes(bundle)),
        "RESULT": result,
    }
    run("makensis", "-V2", "-WX", *(f"-D{name}={value}" for name, value in values.items()), _HERE / script)


def _nsis_licence() -> list[Path]:
    folders = re.findall(r"NSISDIR=([^,\n]+)", output("makensis", "-HDRINFO"))
    return [Path("/usr/share/doc/nsis/copyright"), *(Path(folder) / "COPYING" for folder in folders)]
