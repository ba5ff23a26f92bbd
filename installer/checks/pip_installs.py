"""Installing with pip into a new environment, outside the checkout."""

import os
import shutil
from pathlib import Path

from installer import wheels
from installer.checks.usage import Command, awkward_folder, check_commands, check_resources, expect, verified
from installer.environment import Environment
from installer.project import DIST, ROOT

_PROBE = """
import pkboin, pkboin_gui.app, pkboin_resources
print(len(pkboin.decide("1NNE").dose_table()), pkboin_resources.FOLDER)
"""


def check_wheels() -> None:
    name = wheels.folder_name(None, wheels.THIS_PYTHON)
    with awkward_folder() as folder:
        shutil.unpack_archive(verified(DIST / f"{name}.zip"), folder)
        _check(folder, "--isolated", "--no-index", "--find-links", folder / name / "wheels", "pkboin")


def check_git() -> None:
    with awkward_folder() as folder:
        _check(folder, f"git+{ROOT.as_uri()}")


def _check(folder: Path, *source: object) -> None:
    environment = Environment(folder / "environment").create()
    environment.pip("install", "--no-compile", *source)
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"} | {"PYTHONUTF8": "1"}
    doses, resources = Command([environment.python], folder, env)("-c", _PROBE).strip().split(maxsplit=1)
    expect(doses == "6" and folder in Path(resources).parents, "the Python API and the window load from the install")
    check_resources(Path(resources))
    check_commands(Command([environment.program("pkboin")], folder, env))
