"""Data that ships with the program: examples, the paper's scenarios, known answers, the icon and the manual."""

from pathlib import Path

FOLDER = Path(__file__).resolve().parent


def manual_folder() -> Path:
    """A wheel carries the manual inside this package; a checkout keeps it in `docs`."""
    packaged = FOLDER / "manual"
    return packaged if packaged.is_dir() else FOLDER.parents[1] / "docs"
