"""Where the frozen program starts."""

import os
import sys

from pkboin.cli import main

# The loader has read this already. A program that we start, such as a spreadsheet, must not get our libraries.
if original := os.environ.pop("LD_LIBRARY_PATH_ORIG", ""):
    os.environ["LD_LIBRARY_PATH"] = original
else:
    os.environ.pop("LD_LIBRARY_PATH", None)

# The bundle draws through X11 only, which Wayland desktops also offer.
if "wayland" in os.environ.get("QT_QPA_PLATFORM", ""):
    os.environ["QT_QPA_PLATFORM"] = "xcb"

sys.exit(main())
