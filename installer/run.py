"""Set up `.venv` if need be, then open PKBOIN or run its tests.

python installer/run.py [ARGUMENT...]           the arguments go to pkboin
python installer/run.py --test [ARGUMENT...]    the arguments go to pytest
python installer/run.py --set-up                only set up, with every tool for development
"""

# This file must parse on any Python, even 2.7, so that it can say which one is needed.
import os
import sys

if tuple(sys.version_info) < (3, 11):
    sys.exit(
        "PKBOIN needs Python 3.11 or later, and this is Python " + sys.version.split()[0] + ". "
        "Install a newer one from python.org or your system's packages, and run this command with it."
    )

sys.path[0] = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))  # noqa: PTH100, PTH120

from installer.launch import main  # noqa: E402

sys.exit(main(sys.argv[1:]))
