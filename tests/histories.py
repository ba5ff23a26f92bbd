"""Synthetic trials for tests: written out as histories, or drawn at random from a seed."""

import random
from dataclasses import replace

from pkboin.conduct.trial import Trial
from pkboin.conduct.verdict import judge
from pkboin.days import parse_day
from pkboin.design import METHODS, Design
from pkboin.explain.decide import decide
from pkboin.patients import FIELDS, OUTCOME_LETTERS, Patient, check_patients, parse_outcomes
from pkboin.record import committee, edits
from pkboin.record.book import Book

DAY = parse_day("2020-06-30")
LABELS = ("10 mg", "20 mg", "40 mg", "80 mg")


def history(outcomes, aucs=None, **settings):
    """A complete-data trial such as "1NNE 2EBT". `aucs` has a mean for each dose, spread by 1% between patients."""
    design = Design(**settings)
    patients = parse_outcomes(design, outcomes)
    if aucs:
        patients = tuple(replace(p, auc=aucs[p.dose - 1] * (0.99 + 0.01 * (i % 3))) for i, p in enumerate(patients))
    return Trial(design, patients, DAY)


def changed(trial, patient_id, **cells):
    return replace(trial, patients=tuple(replace(p, **cells) if p.id == patient_id else p for p in trial.patients))


def timed(*rows, method="TITE-BOIN12", **settings):
    """Each row is (cohort, dose, days since start, DLT, response). An event is dated on the day after the start."""
    patients = tuple(
        Patient(str(number), cohort, dose, dlt, response, None, DAY - ago, *_dates(DAY - ago + 1, dlt, response))
        for number, (cohort, dose, ago, dlt, response) in enumerate(rows, 1)
    )
    return Trial(Design(method=method, **settings), patients, DAY)


def _dates(day, *outcomes):
    return (day if outcome else None for outcome in outcomes)


def advice(trial):
    decision = decide(trial)
    return decision.action, decision.dose


def random_design(chance, method=None):
    doses = chance.choice([1, 2, 3, 4, 4, 5, 6])
    return Design(
        method=method or chance.choice(METHODS),
        doses=chance.choice([doses, [f"{10 * 2**level} mg" for level in range(doses)]]),
        start_dose=chance.choice([1, 1, chance.randint(1, doses)]),
        cohort_size=chance.choice([1, 2, 3, 3, 3]),
        max_patients=chance.choice([9, 14, 24, 45]),
        max_toxicity=chance.choice([0.2, 0.35, 0.35]),
        min_efficacy=chance.choice([0, 0.25, 0.25, 0.45]),
        utility_neither=chance.choice([40, 40, 30, 12.5]),
        explore_at=chance.choice([0, 6, 9]),
        stop_at=chance.choice([0, 0, 0, 6]),
        pk_floor=chance.choice(["closest", "below_target"]),
        suspend=chance.choice(["over_half", "half_per_outcome"]),
    )


def random_trial(seed, method=None):
    """Valid, but as untidy as a real one: skipped doses, short cohorts, backfill, and missing or late data."""
    chance = random.Random(seed)
    design = random_design(chance, method)
    toxicity, efficacy, exposure = chance.uniform(0, 0.7), chance.uniform(0, 0.8), chance.uniform(1500, 9000)
    backfill, lost = (chance.choice([0] * 10 + [0.15] * 4 + [1]) for _ in range(2))
    blank = chance.choice([0, 0, 0, 0.05, 0.3])
    patients, dose, day = [], design.start_dose, DAY - 1000
    for cohort in range(1, chance.randint(0, 8) + 1):
        for _ in range(chance.choice([design.cohort_size] * 6 + [1, 4])):
            day += chance.randint(0, 14)
            evaluable = chance.random() >= lost
            dlt = evaluable and chance.random() < toxicity * dose / design.dose_count
            dlt, response = (None if chance.random() < blank else yes for yes in (dlt, chance.random() < efficacy))
            auc = None if chance.random() < blank else round(exposure * dose**0.5 * chance.uniform(0.8, 1.2))
            dates = (day + chance.randint(0, 40) if yes and chance.random() < 0.9 else None for yes in (dlt, response))
            entry = dlt, response, auc, day, *dates, chance.random() < backfill, evaluable
            patients.append(Patient(f"{len(patients) + 1:03}", cohort, dose, *entry))
        dose = min(max(dose + chance.choice([-1, 0, 0, 1, 1, 1, 2]), 1), design.dose_count)
        day += chance.choice([1, 30, 60])
    assert not check_patients(design, patients)
    return Trial(design, tuple(patients), day + chance.choice([-40, 0, 0, 100, 100, 100]))


RECIST = {"efficacy_levels": ("PD", "SD", "PR", "CR"), "response_from": "PR"}
GRADES = {"toxicity_levels": ("mild", "moderate", "severe"), "dlt_from": "severe"}
MEASURES = ({"name": "AUC", "target": 6000, "weight": 2}, {"name": "Ctrough", "target": 40})


def random_options(chance, design):
    """The design with each option on about half of the time."""
    on = [chance.random() < 0.45 for _ in range(8)]
    graded = chance.choice(
        [
            {**RECIST, "utilities": ((25, 50, 90, 100), (0, 5, 30, 45))},
            {**GRADES, "utilities": ((40, 100), (30, 80), (0, 55))},
            {**RECIST, **GRADES, "utilities": ((25, 50, 90, 100), (20, 35, 70, 85), (0, 5, 30, 45))},
        ]
    )
    return replace(
        design,
        titrate_up_to=on[0] * chance.randint(1, design.dose_count),
        toxicity_first=on[1] * chance.choice([3, 6]),
        stay_on_one_of_three=on[2],
        no_way_down="stop" if on[3] else "stay",
        bound_mtd=on[4],
        pk_outcome="binary" if on[5] else "continuous",
        pk_measures=MEASURES * on[6],
        **(graded if on[7] else {}),
    )


def trials_with_options(seed):
    """A trial at each of its looks. It mostly follows the design, with late events, and missing or ungraded data."""
    chance = random.Random(seed)
    design = random_options(chance, replace(random_design(chance), max_patients=chance.choice([9, 15, 21])))
    toxicity, efficacy, exposure = chance.uniform(0.1, 0.9), chance.uniform(0, 0.8), chance.uniform(1500, 7000)

    def level(scale, yes):
        return scale.names[chance.choice(scale.side(yes))] if scale.graded and chance.random() < 0.9 else ""

    def treated(number, cohort, dose, start):
        dlt, response = chance.random() < toxicity * dose / design.dose_count, chance.random() < efficacy
        auc = None if chance.random() < 0.05 else round(exposure * dose**0.5 * chance.uniform(0.7, 1.3))
        dates = (start + chance.randint(1, 70) if yes else None for yes in (dlt, response))
        return replace(
            Patient(f"{number:03}", cohort, dose, dlt, response, auc, start, *dates),
            dlt_level=level(design.toxicity_scale, dlt),
            response_level=level(design.efficacy_scale, response),
            measures=(("AUC", auc), ("Ctrough", auc * chance.uniform(0.004, 0.009))) if auc else (),
        )

    trial = Trial(design, (), DAY - 3000)
    while True:
        yield trial
        today, patients = judge(trial), trial.patients
        if today.action in ("stop", "complete"):
            return
        if today.next_dose:
            cohort = trial.last_cohort if today.fills_cohort else trial.next_cohort
            dose = (
                today.next_dose if chance.random() < 0.9 or today.fills_cohort else chance.randint(1, design.dose_count)
            )
            size = today.places if chance.random() < 0.9 else 1
            patients += tuple(treated(len(patients) + 1 + i, cohort, dose, trial.as_of) for i in range(size))
        trial = replace(trial, patients=patients, as_of=trial.as_of + chance.choice([10, 31, 31, 70]))


def cells_of(patient):
    return {name: getattr(patient, name) for name in FIELDS}


class Site:
    """A trial record, kept as a site would keep it. Patients are named by ID."""

    def __init__(self, book):
        self.book = book

    @classmethod
    def of(cls, trial):
        site = cls(Book.new(trial.design, trial.as_of, "nurse"))
        site.commit(edits.edit_patients(site.state, "Enter data", added=[cells_of(p) for p in trial.patients]))
        return site

    @classmethod
    def after(cls, outcomes, aucs=None, **settings):
        return cls.of(history(outcomes, aucs, **{"doses": LABELS, **settings}))

    @property
    def state(self):
        return self.book.state

    @property
    def decision(self):
        return decide(self.state.trial())

    def commit(self, edit, reason=""):
        self.book.commit(edit, "nurse", reason)

    def key(self, patient_id):
        return next(row.key for row in self.state.rows if row.patient.id == patient_id)

    def next_ids(self, count):
        """After "009" comes "010"."""
        last = self.state.rows[-1].patient.id if self.state.rows else "000"
        return [f"{int(last) + step:0{len(last)}}" for step in range(1, count + 1)]

    def treat(self, word, **cells):
        """Enter the next cohort, such as "2NNE"."""
        cohort = self.state.trial().next_cohort
        rows = [
            {"id": name, "cohort": cohort, "dose": int(word[0]), "dlt": dlt, "response": response, **cells}
            for name, (dlt, response) in zip(
                self.next_ids(len(word) - 1), map(OUTCOME_LETTERS.get, word[1:]), strict=True
            )
        ]
        self.commit(edits.edit_patients(self.state, "Enter data", added=rows))

    def change(self, patient_id, reason="Source data checked", **cells):
        self.commit(edits.edit_patients(self.state, "Edit", {self.key(patient_id): cells}), reason)

    def remove(self, *patient_ids, reason="Entered in error"):
        self.commit(edits.edit_patients(self.state, "Remove", removed=map(self.key, patient_ids)), reason)

    def record(self):
        """Follow the recommendation."""
        self.commit(committee.record_decision(self.state, committee.decision_to_record(self.state).dose, "Committee"))

    def choose(self, dose):
        self.commit(committee.record_decision(self.state, dose, "Committee", "Clinical judgement", confirmed=True))

    def rule(self, kind, dose=None):
        self.commit(committee.rule(self.state, kind, "Committee", "Clinical judgement", dose))

    def amend(self, **settings):
        """A label that the design already has is the same dose."""
        old = self.state.design
        design = replace(old, **settings)
        origins = [old.labels.index(label) + 1 if label in old.labels else None for label in design.labels]
        self.commit(committee.amend(self.state, design, origins), "Protocol amendment")
