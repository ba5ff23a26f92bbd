"""Large numbers of simulated patients, and random designs and scenarios."""

import numpy as np

from pkboin import Design, Scenario
from pkboin.design import METHODS
from pkboin.simulation.draws import Draws
from pkboin.simulation.population import Population
from pkboin.simulation.settings import Settings

CROWD = 50_000
ONE_DOSE = Scenario("one", [0.3], [0.6], [5000])
MEASURES = [{"name": "AUC", "target": 6000, "weight": 2, "cv": 0.3}, {"name": "Ctrough", "target": 40}]
LEVELS = {
    "toxicity_levels": ["none", "moderate", "DLT"],
    "efficacy_levels": ["PD", "SD", "PR", "CR"],
    "dlt_from": "DLT",
    "response_from": "PR",
    "utilities": [[25, 50, 90, 100], [10, 30, 60, 75], [0, 5, 30, 45]],
}
OPTIONS = {
    "titration": {"titrate_up_to": 3},
    "toxicity first": {"toxicity_first": 6},
    "one of three": {"stay_on_one_of_three": True},
    "no way down": {"no_way_down": "stop"},
    "bounded MTD": {"bound_mtd": True},
    "weighted measures": {"pk_measures": MEASURES},
    "Mahalanobis": {"pk_measures": MEASURES, "pk_combine": "mahalanobis", "pk_correlation": 0.4},
    "binary PK": {"pk_outcome": "binary", "pk_share": 0.6},
    "graded": LEVELS,
}


def population(scenario=ONE_DOSE, design=None, **settings):
    return Population(Design(doses=1, **design or {}), [scenario], Settings(**settings), Draws([1], 0, CROWD, 4))


def patients(scenario=ONE_DOSE, design=None, **settings):
    crowd = population(scenario, design, **settings)
    return crowd.treat(np.zeros(CROWD, np.int8), np.zeros((4, CROWD)), np.zeros(1, int))


def random_scenario(chance, design, name="random"):
    doses = range(design.dose_count)
    toxicity, pk = (sorted(chance.uniform(low, high) for _ in doses) for low, high in ((0, 0.7), (1500, 9000)))
    efficacy = [chance.uniform(0, 0.7) for _ in doses]
    measures = {one.name: [chance.uniform(0.3, 1.5) * one.target for _ in doses] for one in design.pk_measures}
    return Scenario(name, toxicity, efficacy, pk, measures=measures)


def random_options(chance):
    """A design with about half of the options, and settings to simulate it with."""
    options = {name: value for option in OPTIONS.values() if chance.random() < 0.5 for name, value in option.items()}
    design = Design(
        method=chance.choice(METHODS),
        doses=chance.randint(4, 7),
        start_dose=chance.choice([1, 1, 2]),
        cohort_size=chance.choice([1, 2, 3, 3, 4]),
        max_patients=chance.randint(4, 22),
        max_toxicity=chance.choice([0.2, 0.25, 0.35]),
        stop_at=chance.choice([0, 0, 6, 9]),
        dlt_window=chance.choice([30, 90]),
        suspend=chance.choice(["over_half", "half_per_outcome"]),
        **options,
    )
    settings = Settings(
        accrual=chance.choice(["fixed", "fixed", "poisson"]),
        accrual_days=chance.choice([2, 10, 40]),
        auc_delay=chance.choice([0, 0, 45]),
        exposure=chance.choice(["normal", "lognormal"]),
        toxicity_link=chance.choice(["linear", "logit", "emax"]),
    )
    return design, settings
