"""The appendix on the simulations: how trials were simulated, and each scenario's results by dose."""

from collections.abc import Iterator, Sequence

import numpy as np

from pkboin.reports.protocol.decision_tables import facts_table
from pkboin.reports.protocol.document import Block, Grid, Heading, Prose, bullet, convention
from pkboin.reports.study import content
from pkboin.reports.study.truth import average_curves, panels, true_curves
from pkboin.rounding import fixed
from pkboin.simulation.links import LINK_FORMULAS
from pkboin.simulation.scenarios import OUTCOMES
from pkboin.study.findings import scenario_name
from pkboin.study.outcome import StudyResult
from pkboin.text import amount, listing

_LETTERS_ACROSS, _LETTERS_IN_A_TITLE, _NARROWEST = 88, 28, 6
_NOTABLE_DRIFT = 0.01


def appendix(result: StudyResult) -> Iterator[Block]:
    yield Heading("The simulations", appendix=True)
    yield from _model(result)
    yield from _other_designs(result)
    yield facts_table("Settings of the simulation", content.study_facts(result))
    yield Heading("Each scenario", minor=True)
    yield Prose(
        "The first rows are the scenario's true values, with utility as the mean score over 100. The correct choice is "
        "shaded, and “None” is no dose. A rate “as simulated” is the average over the patients, given where the link "
        "from exposure moves it."
    )
    names = result.design.labels
    if (1 + max(map(len, names))) * (1 + len(names)) > _LETTERS_ACROSS - _LETTERS_IN_A_TITLE:
        yield Prose(f"Doses are given by level: {listing(f'{n} is {name}' for n, name in enumerate(names, 1))}.")
        names = tuple(map(str, range(1, len(names) + 1)))
    for index in range(len(result.scenarios)):
        yield from _by_dose(result, index, names)


def _model(result: StudyResult) -> Iterator[Block]:
    design, settings = result.design, result.study.settings
    shape = "log-normal" if settings.exposure == "lognormal" else "normal, cut off at 0,"
    links = [f"{LINK_FORMULAS[link.shape]} with g = {link.strength:g}" for link in map(settings.link, OUTCOMES)]
    moved = links[0] if links[0] == links[1] else f"{links[0]} for DLT, and {links[1]} for response"
    yield Prose(
        "A scenario states each dose's true DLT rate and response rate and, where a design uses it, its mean exposure. "
        f"A simulated patient's exposure is {shape} around the dose's mean, with coefficient of variation cv. If it is "
        f"y times that mean, a rate p becomes {moved}, kept within 0 and 1. A trial's n-th patient is the "
        "same person under every design."
    )
    if design.pk_measures:
        yield convention("Each measure is drawn so, with the design's correlations, and y is the ratio of the indexes.")
    if design.utilities:
        yield convention("Once a DLT or a response is drawn, or not, its level is drawn in the scenario's proportions.")
    timing = "uniform over its window" if settings.late_share == 0.5 else "Weibull, within its window"
    yield bullet(f"An event's time is {timing}. The absence of an event is known when the window ends.")
    yield convention(
        "The true OBD has the highest true utility among the acceptable doses only, and is the lower in a tie. A "
        "trial is correct if it selects the true OBD, or selects no dose when there is none."
    )
    if settings.correlation:
        yield convention("The probability of both a DLT and a response is limited to what the two separate ones allow.")
    yield convention(
        "The first review is on day 0. A cohort's first patient starts one day after a review, and the rest as they "
        "arrive. A review takes place once the rules allow it and the interval to the next arrival has passed. The "
        "last one has complete data, and every decision is treated as recorded."
    )
    yield convention("Duration runs to the last patient's start plus the longer window, in months of 30 days.")


def _other_designs(result: StudyResult) -> Iterator[Block]:
    methods = [arm.method for arm in result.arms]
    waits = "It waits only for DLTs, and lasts until the last patient's DLT window ends."
    if "BOIN" in methods:
        yield Prose(
            f"It has this design's boundaries, safety rule and sample size, and selects the MTD. {waits}", lead="BOIN."
        )
    if "3+3" in methods:
        yield Prose(
            "It treats three at a time. Two DLTs close a dose and those above, and it goes down; after one in three "
            "it stays; otherwise it goes up if it can. It selects the dose that it would go to, once that has six "
            f"patients. {waits}",
            lead="3+3.",
        )
    if result.random:
        yield Prose(
            "Their DLT rates rise by the pseudo-uniform scheme of Clertant and O'Quigley (2017). Response has a "
            "plateau or a peak, and the PK target's place among the doses is drawn too. The program's manual gives "
            "the exact scheme.",
            lead="Random scenarios.",
        )


def _by_dose(result: StudyResult, index: int, names: Sequence[str]) -> Iterator[Grid]:
    design, own = result.design, result.own[index]
    scenario, rows = own.scenario, [["Dose", *names, "None"]]
    stated = true_curves(design, scenario, result.uses_pk, in_full=True)
    pairs = zip(average_curves(own, with_pk=False), stated, strict=False)
    moved = [mean for mean, rate in pairs if np.abs(np.subtract(mean.values, rate.values)).max() >= _NOTABLE_DRIFT]
    for curve in (*stated, *moved):
        rows.append([curve.title, *(amount(v) if curve.is_amount else fixed(v, 3) for v in curve.values), ""])
    for name, results in result.results.items():
        shares = (*results[index].selection, results[index].measures["no_selection"])
        rows.append([f"Selected (%), {name}", *(fixed(share.mean, 1) for share in shares)])
    rows.append([f"Patients, {result.arms[0].name}", *(fixed(dose.mean, 1) for dose in own.patients), ""])

    letters = max(_NARROWEST, *(len(cell) + 1 for row in rows for cell in row[1:]))
    obd = (own.true_obd or design.dose_count + 1) - 1
    for run in panels(design.dose_count + 1, max((_LETTERS_ACROSS - _LETTERS_IN_A_TITLE) // letters, 1)):
        strong = frozenset((row, run.index(obd) + 1) for row in range(len(rows)) if obd in run)
        table = [[name, *cells[run.start : run.stop]] for name, *cells in rows]
        caption = "" if run.start else f"Results in {scenario_name(scenario)}"
        yield Grid(caption, table, (_LETTERS_IN_A_TITLE, *[letters] * len(run)), 1, strong)
