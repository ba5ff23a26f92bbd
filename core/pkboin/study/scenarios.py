"""The sets of scenarios that come with the program."""

import csv
from functools import cache

import numpy as np

from pkboin.design import Design, label_amount
from pkboin.rules.arrays import Real
from pkboin.simulation.scenarios import CURVES, Scenario
from pkboin_resources import FOLDER

PAPER_DESIGN = Design()
TARGET_ERROR = 3
"""How many times the target is off the OBD's exposure, where a starting scenario has it wrong."""


@cache
def paper_scenarios() -> tuple[Scenario, ...]:
    """The 14 scenarios of Sun and Tu (2023), Table 1, for six doses and a PK target of 6,000."""
    with (FOLDER / "paper_scenarios.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return tuple(
        Scenario(name, *([float(row[curve]) for row in rows if row["scenario"] == name] for curve in CURVES))
        for name in dict.fromkeys(row["scenario"] for row in rows)
    )


def first_target(design: Design) -> float:
    """The target of the measure whose means are a scenario's `pk`."""
    return design.pk_measures[0].target if design.pk_measures else design.pk_target


def starting_scenarios(design: Design, with_pk: Design | None = None) -> tuple[Scenario, ...]:
    """A set for any design, with cases that favour it and cases that do not.

    Exposures are set around the target of `with_pk`, or of the design if it uses PK. Otherwise there are none.
    """
    with_pk = with_pk or (design if design.uses_pk else None)
    count, rates, amounts = design.dose_count, _Rates(design), _amounts(design)
    early, middle, late = (count - 1) // 3, (count - 1) // 2, max(count - 2, 0)

    def scenario(name: str, curves: tuple[Real, Real], exposure: Real) -> Scenario:
        pk = [float(f"{ratio * first_target(with_pk):.4g}") for ratio in exposure] if with_pk else ()
        return Scenario(name, curves[0].tolist(), curves[1].tolist(), pk)

    def on_target_at(peak: int) -> Real:
        """Less than proportional to the dose."""
        return np.asarray(np.sqrt(amounts / amounts[peak]))

    halfway = np.sqrt(amounts[middle] * amounts[min(middle + 1, count - 1)])
    about_pk = (
        scenario("Dose-proportional exposure", rates.peaked(middle), amounts / halfway),
        scenario("Target too high", rates.peaked(early, tolerated=True), amounts / amounts[early] / TARGET_ERROR),
        scenario("Target too low", rates.peaked(late), amounts / amounts[late] * TARGET_ERROR),
        scenario("Too little exposure", rates.ineffective(), 0.6 * on_target_at(count - 1)),
    )
    return (
        *(scenario(f"OBD at {design.labels[peak]}", rates.peaked(peak), on_target_at(peak)) for peak in range(count)),
        scenario("Plateau", rates.peaked(middle, tolerated=True), on_target_at(middle)),
        scenario("Umbrella", rates.peaked(middle, tolerated=True, falls=True), on_target_at(middle)),
        *(about_pk if with_pk else ()),
        scenario("All toxic", rates.toxic(), on_target_at(0)),
        scenario("All ineffective", rates.ineffective(), on_target_at(middle)),
    )


def _amounts(design: Design) -> Real:
    """The labels' amounts. Without them, each dose is taken as twice the last, or 1.4 times in a long ladder."""
    found = [amount for label in design.labels if (amount := label_amount(label)) and amount[0] > 0]
    if len(found) == design.dose_count and len({unit for _, unit in found}) == 1:
        return np.array([number for number, _ in found])
    return np.power(2.0 if design.dose_count <= 6 else 1.4, np.arange(design.dose_count))


class _Rates:
    """DLT and response rates by dose, placed against the design's two limits."""

    def __init__(self, design: Design) -> None:
        self._design, self._p, self._q = design, design.max_toxicity, design.min_efficacy
        self._count, self._level = design.dose_count, np.arange(design.dose_count)
        self._good = self._q + 0.4 * (1 - self._q)

    def peaked(self, peak: int, tolerated: bool = False, falls: bool = False) -> tuple[Real, Real]:
        """The OBD is at index `peak`. The doses above it are too toxic unless `tolerated`."""
        p, count = self._p, self._count
        rise, past = (self._level + 1) / (peak + 1), self._level - peak
        above = p * (0.6 + 0.35 * past / count) if tolerated else p + (1 - p) * (0.1 + 0.7 * past / count)
        top = self._good * (1 - 0.7 * falls * past.clip(0) / max(count - 1 - peak, 1))
        # The gentler the rise in toxicity, the surer it is that the peak has the best utility.
        for gentleness in (1.0, 0.5, 0.0):
            toxicity = np.where(past <= 0, 0.6 * p * rise**gentleness, above)
            curves = self._rounded(toxicity, top * np.minimum(rise, 1) ** 2)
            if Scenario("", curves[0].tolist(), curves[1].tolist(), ()).true_obd(self._design) == peak + 1:
                return curves
        return self._rounded(toxicity, np.where(past < 0, 0.8 * self._q * rise, top))

    def toxic(self) -> tuple[Real, Real]:
        toxicity = self._p + (1 - self._p) * (0.2 + 0.4 * self._level / self._count)
        return self._rounded(toxicity, np.full(self._count, self._good))

    def ineffective(self) -> tuple[Real, Real]:
        share = 0.5 * (self._level + 1) / self._count
        return self._rounded(self._p * share, self._q * share)

    def _rounded(self, toxicity: Real, efficacy: Real) -> tuple[Real, Real]:
        decimals = 3 if min(self._p, self._q) >= 0.05 else 6
        return toxicity.clip(0, 0.99).round(decimals), efficacy.clip(0, 0.99).round(decimals)
