"""The speed and memory benchmark: `python -m tests.benchmarks [engine] [window]`. Prints a Markdown table.

It is not a test and never fails. Run it on an idle machine; the window's part needs a display.
"""

import os
import platform
import sys
import tempfile
from pathlib import Path

from tests.benchmarks import engine, window

if __name__ == "__main__":
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| measure | target | measured |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name, part in (("engine", engine), ("window", window)):
            if name in sys.argv[1:] or len(sys.argv) == 1:
                for line in part.measures(Path(folder)):
                    print(f"| {' | '.join(line)} |", flush=True)
