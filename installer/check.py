"""Install a built form of the program somewhere temporary, and use it."""

import argparse
import sys

from installer.build import add_embedded_python
from installer.checks import linux, pip_installs, wine
from installer.commands import exit_status, say
from installer.environment import enter_checkout
from installer.windows.bundle import EmbeddedPython


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m installer.check", description=__doc__)
    checks = parser.add_subparsers(dest="check", required=True)
    checks.add_parser("wheels", help="the folder of wheels that `build wheels` made for this computer")
    checks.add_parser("git", help="pip install of this repository's last commit")
    checks.add_parser("linux", help="the archive that `build linux` made; needs Xvfb and xdotool")
    add_embedded_python(checks.add_parser("wine", help="build a Windows bundle that wine 8 can run, and try it"))
    options = parser.parse_args()
    enter_checkout("installer.check")
    if options.check == "wine":
        wine.check(EmbeddedPython(options.python_zip, options.sha256))
    else:
        {"wheels": pip_installs.check_wheels, "git": pip_installs.check_git, "linux": linux.check}[options.check]()
    say(f"The {options.check} check passed.")
    return 0


if __name__ == "__main__":
    sys.exit(exit_status(main))
