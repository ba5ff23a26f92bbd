"""A PyInstaller folder with its install script, in an archive."""

import platform
import re
import shutil
import sys
import sysconfig
from collections.abc import Iterator
from pathlib import Path

from installer import artifacts, system_libraries
from installer.commands import StepError, output, run, say
from installer.environment import Environment
from installer.licences import Licences, packages_in
from installer.linux.contents import SYSTEM_LIST
from installer.project import INSTALLER, RESOURCES, VERSION, bundled_requirements, package_name

NAME = f"pkboin-{VERSION}-linux-{platform.machine()}"
MOST_MEGABYTES = 250

_HERE = INSTALLER / "linux"
_BUILD_TOOLS = ("pip", "setuptools", "altgraph", "packaging")


def build() -> None:
    if sys.platform != "linux" or not shutil.which("dpkg-query"):
        raise StepError("the Linux bundle is built on Debian or Ubuntu, whose packages give its libraries' licences")
    system_libraries.provide(x11=True)
    work = artifacts.work_folder("linux")
    # An environment of its own, so that nothing else that is installed can slip into the bundle.
    environment = Environment(work / "environment").create()
    environment.pip("install", "--only-binary=:all:", "--no-compile", "pyinstaller", *bundled_requirements())
    environment.pip("install", "--no-deps", artifacts.build_wheel(work))
    places = ("--distpath", work, "--workpath", work / "pyinstaller")
    run(environment.program("pyinstaller"), "--log-level=WARN", *places, _HERE / "pkboin.spec", cwd=work)
    bundle = (work / "pkboin").rename(work / NAME)
    # Only Python's own: stripping breaks the libraries that wheels have patched.
    run("strip", "--strip-debug", *bundle.glob("_internal/libpython*"), *bundle.glob("_internal/*/lib-dynload/*.so"))
    _add_licences(bundle, environment, (work / SYSTEM_LIST).read_text(encoding="utf-8").splitlines())
    _add_installer(bundle, glibc := _oldest_glibc(bundle))
    artifacts.write_manifest(bundle)
    if (size := artifacts.megabytes(bundle)) >= MOST_MEGABYTES:
        raise StepError(f"the bundle is {size:.0f} MB, and must be under {MOST_MEGABYTES} MB")
    run("tar", "--owner=0", "--group=0", "--numeric-owner", "-czf", f"{NAME}.tar.gz", NAME, cwd=work)
    artifacts.publish(work / f"{NAME}.tar.gz")
    say(f"Unpacked, it is {size:.0f} MB. It needs glibc {glibc} or later.")


def _add_licences(bundle: Path, environment: Environment, system_files: list[str]) -> None:
    licences = Licences(bundle)
    packages = packages_in(*environment.folder.glob("lib/*/site-packages"))
    licences.add_packages(package for package in packages if package_name(package.name) not in _BUILD_TOOLS)
    licences.add_files(f"python {platform.python_version()}", [Path(sysconfig.get_path("stdlib")) / "LICENSE.txt"])
    licences.add_files("icu", [_HERE / "ICU-LICENSE.txt"])  # Qt's Linux wheel brings it
    for package in sorted(set(map(_debian_package, system_files))):
        licences.add_files(package, [Path("/usr/share/doc") / package / "copyright"])


def _debian_package(file: str) -> str:
    # dpkg may know the file under /lib or under /usr/lib.
    owner = output("dpkg-query", "--search", f"*{str(Path(file).resolve()).removeprefix('/usr')}")
    if not owner:
        raise StepError(f"{file} belongs to no package, so its licence is unknown")
    return owner.split(":")[0]


def _add_installer(bundle: Path, glibc: str) -> None:
    for script in ("install.sh", "uninstall.sh"):
        Path(shutil.copy(_HERE / script, bundle)).chmod(0o755)
    for file in (_HERE / "pkboin.desktop", _HERE / "pkboin.xml", RESOURCES / "icon.svg"):
        shutil.copy(file, bundle / "_internal")
    readme = (_HERE / "README.txt").read_text(encoding="utf-8").format(version=VERSION, glibc=glibc)
    (bundle / "README.txt").write_text(readme, encoding="utf-8")


def _oldest_glibc(bundle: Path) -> str:
    """The newest symbol version that any file in the bundle asks for."""
    needed = re.findall(r"Name: GLIBC_(\d+)\.(\d+)", output("readelf", "--version-info", *_binaries(bundle)))
    return ".".join(max(needed, key=lambda version: tuple(map(int, version))))


def _binaries(bundle: Path) -> Iterator[Path]:
    yield bundle / "pkboin"
    yield from (file for file in bundle.rglob("*.so*") if not file.is_symlink())
