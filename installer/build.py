"""Build an offline bundle into `dist`, from the pinned versions."""

import argparse
import sys
from pathlib import Path

from installer import wheels
from installer.commands import exit_status
from installer.environment import enter_checkout
from installer.linux import bundle as linux
from installer.windows import bundle as windows


def add_embedded_python(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--python-zip", type=Path, required=True, help="python.org's embeddable package (64-bit)")
    parser.add_argument("--sha256", required=True, help="the hash that this file must have")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m installer.build", description=__doc__)
    bundles = parser.add_subparsers(dest="bundle", required=True)
    bundles.add_parser("linux", help="a self-contained folder, in an archive")
    add_embedded_python(bundles.add_parser("windows", help="an installer and a portable zip"))
    folder = bundles.add_parser("wheels", help="a folder of wheels for pip install --no-index")
    folder.add_argument("--system", choices=wheels.SYSTEMS, help="default: this computer's")
    folder.add_argument("--python", default=wheels.THIS_PYTHON, metavar="3.X", help="default: %(default)s")
    options = parser.parse_args()
    enter_checkout("installer.build")
    if options.bundle == "linux":
        linux.build()
    elif options.bundle == "windows":
        windows.build(windows.EmbeddedPython(options.python_zip, options.sha256))
    else:
        wheels.build(options.system, options.python)
    return 0


if __name__ == "__main__":
    sys.exit(exit_status(main))
