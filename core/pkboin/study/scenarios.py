"""The sets of scenarios that come with the program."""

import csv
from functools import cache

import numpy as np

from pkboin.design import Design
from pkboin.simulation.scenarios import CURVES, Scenario
from pkboin_resources import FOLDER

PAPER_DESIGN = Design()


@cache
def paper_scenarios() -> tuple[Scenario, ...]:
    """The 14 scenarios of Sun and Tu (2023), Table 1, for six doses and a PK target of 6,000."""
    with (FOLDER / "paper_scenarios.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return tuple(
        Scenario(name, *([float(row[curve]) for row in rows if row["scenario"] == name] for curve in CURVES))
        for name in dict.fromkeys(row["scenario"] for row in rows)
    )


def paper_scenarios_suit(design: Design) -> bool:
    same_target = design.pk_target == PAPER_DESIGN.pk_target or not design.uses_pk
    return design.dose_count == PAPER_DESIGN.dose_count and same_target


def starting_scenarios(design: Design) -> tuple[Scenario, ...]:
    """A set that suits any design: the OBD at each dose, a plateau, all toxic and all ineffective."""
    p, q, count = design.max_toxicity, design.min_efficacy, design.dose_count
    level, good = np.arange(count), q + 0.4 * (1 - q)

    def scenario(name: str, peak: int, toxicity: object, efficacy: object) -> Scenario:
        exposure = np.where(level <= peak, (level + 1) / (peak + 1), 1 + 0.15 * (level - peak)) * design.pk_target
        rates = (
            np.round(np.clip(np.asarray(rate, float), 0, 0.99), 3 if min(p, q) >= 0.05 else 6).tolist()
            for rate in (toxicity, efficacy)
        )
        return Scenario(name, next(rates), next(rates), [float(f"{value:.4g}") for value in exposure])

    def peaked(name: str, peak: int, tolerated_above: bool) -> Scenario:
        rise, past = (level + 1) / (peak + 1), level - peak
        above = p * (0.6 + 0.35 * past / count) if tolerated_above else p + (1 - p) * (0.1 + 0.7 * past / count)
        # The gentler the rise in toxicity, the surer it is that the peak has the best utility.
        for gentleness in (1.0, 0.5, 0.0):
            toxicity = np.where(past <= 0, 0.6 * p * rise**gentleness, above)
            built = scenario(name, peak, toxicity, good * np.minimum(rise, 1) ** 2)
            if built.true_obd(design) == peak + 1:
                return built
        return scenario(name, peak, toxicity, np.where(past < 0, 0.8 * q * rise, good))

    return (
        *(peaked(f"OBD at {design.labels[peak]}", peak, False) for peak in range(count)),
        peaked("Plateau", (count - 1) // 2, True),
        scenario("All toxic", 0, p + (1 - p) * (0.2 + 0.4 * level / count), np.full(count, good)),
        scenario("All ineffective", count, 0.5 * p * (level + 1) / count, 0.5 * q * (level + 1) / count),
    )


def default_scenarios(design: Design) -> tuple[Scenario, ...]:
    return paper_scenarios() if paper_scenarios_suit(design) else starting_scenarios(design)
