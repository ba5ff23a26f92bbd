"""The speed and memory benchmark: `python -m tests.benchmarks [PART]...`. Prints a Markdown table.

It is not a test and never fails. Run it on an idle machine; the report's and the window's parts need a display.
"""

import compileall
import importlib
import os
import pkgutil
import platform
import sys
import tempfile
from pathlib import Path

PARTS = [
    part.name for part in pkgutil.iter_modules([str(Path(__file__).parent)]) if part.name not in ("__main__", "tools")
]

if __name__ == "__main__":
    # As in an installation. Under PYTHONDONTWRITEBYTECODE every start would compile the source again.
    for package in ("core", "pkboin_gui"):
        compileall.compile_dir(Path(__file__).parents[2] / package, quiet=1)
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| measure | target | measured |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[1:] or PARTS:
            for line in importlib.import_module(f"tests.benchmarks.{name}").measures(Path(folder)):
                print(f"| {' | '.join(line)} |", flush=True)
