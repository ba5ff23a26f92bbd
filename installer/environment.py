"""Virtual environments that hold the pinned versions."""

import hashlib
import importlib.util
import os
import subprocess
import sys
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from installer.commands import StepError, run, say
from installer.project import CONSTRAINTS, PYPROJECT, ROOT

_NO_VENV = (
    "this Python lacks its venv module. On Debian and Ubuntu, install it with\n\n"
    f"    sudo apt-get install python{sys.version_info.major}.{sys.version_info.minor}-venv\n\n"
    "and run this command again."
)


@dataclass(frozen=True)
class Environment:
    folder: Path

    @property
    def python(self) -> Path:
        return self.program("python")

    def program(self, name: str) -> Path:
        return self.folder / (f"Scripts/{name}.exe" if os.name == "nt" else f"bin/{name}")

    def create(self) -> "Environment":
        """Whatever the folder held is replaced."""
        if not all(map(importlib.util.find_spec, ("venv", "ensurepip"))):
            raise StepError(_NO_VENV)
        run(sys.executable, "-m", "venv", "--clear", self.folder)
        return self

    def has_pip(self) -> bool:
        try:
            return not subprocess.run([self.python, "-m", "pip", "--version"], capture_output=True).returncode
        except OSError:
            return False

    def pip(self, command: str, *arguments: object, constraints: Path = CONSTRAINTS) -> None:
        run(self.python, "-m", "pip", command, "--quiet", "--disable-pip-version-check", "-c", constraints, *arguments)


CHECKOUT = Environment(ROOT / ".venv")


def set_up(extras: Collection[str], environment: Environment = CHECKOUT) -> None:
    """Install the checkout, editable. If that is done already, this starts no process and uses no network."""
    stamp, fingerprint = environment.folder / "pkboin-set-up.txt", _fingerprint()
    recorded = stamp.read_text().split() if stamp.is_file() and environment.python.exists() else []
    installed = set(recorded[1:]) if recorded[:1] == [fingerprint] else None
    if installed is not None and installed >= set(extras):
        return
    say(f"Setting up {environment.folder}. This needs the network, and the first time it takes a minute or two.")
    if not environment.has_pip():
        environment.create()
    # pip's own build environment would not heed the constraints.
    environment.pip("install", "hatchling", "editables")
    target = f"{ROOT}[{','.join(extras)}]" if extras else ROOT
    environment.pip("install", "--no-build-isolation", "--prefer-binary", "--editable", target)
    stamp.write_text(" ".join([fingerprint, *sorted({*extras, *(installed or ())})]))


def enter_checkout(module: str) -> None:
    """Return only inside `.venv`, with the bundling tools. Elsewhere, run `module` again there and exit."""
    set_up(["bundle"])
    if not CHECKOUT.folder.samefile(sys.prefix):
        sys.exit(subprocess.call([str(CHECKOUT.python), "-m", module, *sys.argv[1:]]))


def _fingerprint() -> str:
    """An editable install holds the checkout's path, so moving the checkout calls for a new one."""
    return hashlib.sha256(os.fsencode(ROOT) + PYPROJECT.read_bytes() + CONSTRAINTS.read_bytes()).hexdigest()
