"""The figures that Sun and Tu (2023) published."""

import csv
from dataclasses import dataclass

from pkboin.selfcheck.check import KNOWN_ANSWERS

CREDIT = "Sun and Tu (2023)"
TRIALS = 2000
TABLES_PRESET = "As in the published tables"
SAVING_METHODS = ("PKBOIN-12", "TITE-PKBOIN-12")
MONTHS_SAVED = {(30, 60): 10.2, (45, 90): 14.9, (90, 120): 19.0}
"""What the paper's text says the second saves over the first, for each DLT and response window."""

_LEVELS = range(1, 7)


@dataclass(frozen=True)
class Figures:
    """A row of Table 2. `selection` has a percentage for each dose, and then that of selecting none."""

    selection: tuple[float, ...]
    patients: tuple[float, ...]
    months: float

    def correct(self, true_obd: int | None) -> float:
        return self.selection[true_obd - 1 if true_obd else -1]


def table2() -> dict[tuple[str, str], Figures]:
    """By scenario and method."""
    return {
        (row["scenario"], row["design"]): Figures(
            (*(float(row[f"select_{level}"]) for level in _LEVELS), float(row["no_selection"])),
            tuple(float(row[f"patients_{level}"]) for level in _LEVELS),
            float(row["months"]),
        )
        for row in _rows("paper_table2.csv")
    }


def table3() -> dict[tuple[str, str, float], float]:
    """The percentage of correct selections, by scenario, method and g_P."""
    rows = _rows("paper_table3.csv")
    return {(row["scenario"], row["design"], float(row["g_p"])): float(row["correct_selection"]) for row in rows}


def _rows(name: str) -> list[dict[str, str]]:
    with (KNOWN_ANSWERS / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
