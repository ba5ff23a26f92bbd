"""How the cost of one decision grows with the trial."""

import random

from pkboin import Design
from pkboin.conduct.trial import Trial
from pkboin.explain.decide import decide
from pkboin.patients import Patient
from tests.benchmarks.tools import ms, seconds


def measures(folder):
    for method in ("PKBOIN-12", "TITE-PKBOIN-12"):
        design = Design(method=method, max_patients=2000)
        small, large = (_cost(design, size) for size in (198, 1998))
        measured = f"{ms(large)}, {large / small:.1f} times"
        yield f"A {method} decision at 1,998 patients, no look recorded", "10 times 198 patients", measured


def _cost(design, size):
    chance, patients = random.Random(1), []
    for number in range(size):
        dose = number // 3 % 5 + 1
        outcomes = chance.random() < 0.12 * dose, chance.random() < 0.1 * dose, chance.gauss(1500 * dose, 200)
        patients.append(Patient(str(number), number // 3 + 1, dose, *outcomes, start_date=10.0 * number))
    return seconds(lambda: decide(Trial(design, tuple(patients), 10.0 * size)))
