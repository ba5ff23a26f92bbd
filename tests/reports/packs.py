"""Synthetic trials whose packs differ: each action, few and many doses, and every option."""

import random
from dataclasses import replace
from functools import cache

from pkboin.record import edits
from pkboin.record.examples import EXAMPLES
from pkboin.record.view import decided_on, live_view
from pkboin.reports.content import DoseLadder, Form, Plots, Table, text_of
from pkboin.reports.decision.pack import pack
from tests.histories import DAY, LABELS, Site, history, timed

EACH_ACTION = {
    "start": "",
    "enrol": "1NE",
    "escalate": "1NNN",
    "stay": "1EEE",
    "deescalate": "1NNN 2TTN",
    "stop": "1TTT",
    "complete": "1NNN 2TTN 3EEN",
}
OPTIONS = {
    "pk_measures": [{"name": "AUC", "unit": "ng·h/mL", "target": 6000}, {"name": "Ctrough", "target": 40}],
    "efficacy_levels": ["PD", "SD", "PR", "CR"],
    "response_from": "PR",
    "utilities": [[25, 50, 90, 100], [0, 5, 30, 45]],
}


def of_action(action):
    return decided_on(history(EACH_ACTION[action], method="BOIN12", max_patients=9, doses=LABELS[:3]))


def of_site(site):
    return live_view(site.state).decided


@cache
def example(stem):
    return live_view(next(each for each in EXAMPLES if each.stem == stem).book().state).decided


def eventful():
    """After a recorded decision came a fatal DLT, a patient who left, and one who is still followed."""
    first = timed(*[(1, 1, 200, False, False)] * 2, (1, 1, 190, False, True), name="ABC-101", doses=LABELS)
    site = Site.of(replace(first, as_of=DAY - 100))
    site.record()
    site.commit(edits.move_cutoff(site.state, DAY))
    site.treat("2TNN", start_date=DAY - 90)
    site.change("4", dlt_date=DAY - 78, dlt_term="Pneumonitis", dlt_grade=5)
    site.change("5", response_date=DAY - 50, left_date=DAY - 50, left_reason="Withdrew consent")
    site.change("6", start_date=DAY - 40, response=None)
    return site


def with_uncounted_dlts():
    site = Site.of(timed(*[(1, 1, 70, False, False)] * 3, doses=LABELS))
    site.record()
    site.treat("2TTT", start_date=DAY + 3, dlt_date=DAY + 9)
    return site


def treated(outcomes, **settings):
    """A trial with dates, levels and PK values drawn to suit its outcomes."""
    chance, trial = random.Random(1), history(outcomes, **settings)
    design, patients = trial.design, []
    for patient in trial.patients:
        start, exposure = DAY - 700 + 9 * len(patients), 0.35 * patient.dose**0.8
        cells = {
            "start_date": start,
            "dlt_date": start + chance.randint(2, 28) if patient.dlt else None,
            "dlt_term": chance.choice(["Febrile neutropenia", "ALT increased", "Diarrhoea"]) * patient.dlt,
            "dlt_grade": chance.choice([3, 4]) if patient.dlt else None,
            "response_date": start + chance.randint(30, 58) if patient.response else None,
            "response_level": chance.choice(["PR", "CR", ""] if patient.response else ["PD", "SD"]),
            "auc": None if design.pk_measures else round(6000 * exposure * chance.uniform(0.7, 1.3)),
            "measures": tuple(
                (each.name, round(each.target * exposure * chance.uniform(0.7, 1.3), 1)) for each in design.pk_measures
            ),
        }
        patients.append(replace(patient, **cells))
    return decided_on(replace(trial, patients=tuple(patients)))


def twenty_doses():
    outcomes = " ".join(f"{dose}{'NNN' if dose < 6 else 'NEN'}" for dose in range(1, 15)) + " 15ETN 16TTB 15EEN"
    return treated(outcomes, doses=[f"{5 * dose} mg twice daily" for dose in range(1, 21)], max_patients=90)


def with_options(**more):
    return treated("1N 2N 3T 3NE 4EEN 5EBN", name="XYZ-7", titrate_up_to=4, **OPTIONS, **more)


def binary():
    return treated("1NNN 2NEN 3EEN 4EBN", pk_outcome="binary", cohort_size=3)


SAMPLES = {
    **{action: lambda action=action: of_action(action) for action in EACH_ACTION},
    **{stem: lambda stem=stem: example(stem) for stem in ("pk", "tite", "finished", "fih")},
    "eventful": lambda: of_site(eventful()),
    "uncounted": lambda: of_site(with_uncounted_dlts()),
    "twenty": twenty_doses,
    "options": with_options,
    "binary": binary,
    "marked": lambda: replace(treated("1NNN 2NEN", cohort_size=6, utility_both=10), mark="Simulated trial"),
}


@cache
def packed(name):
    return pack(SAMPLES[name]())


def texts_of(block):
    match block:
        case DoseLadder():
            return [*texts_of(block.table), block.key]
        case Table():
            return [*(column.heading for column in block.columns), *(text_of(e) for row in block.rows for e in row)]
        case Form():
            return [text for line in block.lines for blank in line for text in (blank.caption, blank.text)]
        case Plots():
            named = ((p.title, p.scale.title, *p.rows, *(s.name for s in p.key)) for p in block.plots)
            return [*(text for texts in named for text in texts), block.caption]
    return [value for name, value in vars(block).items() if name not in ("tone", "action")]
