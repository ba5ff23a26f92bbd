"""A folder of wheels, for `pip install --no-index` on a computer that has Python."""

import platform
import sys

from installer import artifacts
from installer.environment import CHECKOUT
from installer.licences import Licences, packages_in
from installer.project import VERSION


def _manylinux(machine: str) -> list[str]:
    """pip widens a macOS tag to the older ones by itself, but not a glibc tag."""
    return [*(f"manylinux_2_{minor}_{machine}" for minor in range(39, 16, -1)), f"manylinux2014_{machine}"]


SYSTEMS = {
    "windows": ["win_amd64"],
    "macos-arm64": ["macosx_14_0_arm64"],
    "macos-x86_64": ["macosx_14_0_x86_64"],
    "linux": _manylinux("x86_64"),
}
THIS_PYTHON = f"{sys.version_info.major}.{sys.version_info.minor}"
# pip evaluates markers for the computer that it runs on, and so would leave these out.
WINDOWS_ONLY = ("tzdata", "colorama")

_README = """\
PKBOIN {version} for Python {python} on {system}. In this folder, with no network:

    python -m venv pkboin-env
    {scripts}python -m pip install --no-index --find-links wheels pkboin
    {scripts}pkboin self-check
    {scripts}pkboin
"""


def target_options(system: str, python: str) -> list[str]:
    return ["--python-version", python, *(f"--platform={tag}" for tag in SYSTEMS[system])]


def folder_name(system: str | None, python: str) -> str:
    return f"pkboin-{VERSION}-wheels-{system or f'{platform.system()}-{platform.machine()}'.lower()}-py{python}"


def build(system: str | None, python: str) -> None:
    """With no `system`, the wheels suit the computer that builds them."""
    work = artifacts.work_folder("wheels")
    bundle = work / folder_name(system, python)
    for_windows = system == "windows" if system else sys.platform == "win32"
    target = target_options(system, python) if system else ["--python-version", python]
    wanted = [artifacts.build_wheel(work), *(WINDOWS_ONLY if for_windows else ())]
    CHECKOUT.pip("download", "--only-binary=:all:", *target, "--dest", bundle / "wheels", *wanted)
    Licences(bundle).add_packages(packages_in(*(bundle / "wheels").iterdir()))
    scripts = "pkboin-env\\Scripts\\" if for_windows else "pkboin-env/bin/"
    readme = _README.format(version=VERSION, python=python, system=system or platform.system(), scripts=scripts)
    (bundle / "README.txt").write_text(readme, encoding="utf-8")
    artifacts.publish(artifacts.zip_folder(bundle, work / f"{bundle.name}.zip"))
