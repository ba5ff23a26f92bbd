"""The appendix's rules for the options that a design uses."""

from collections.abc import Iterator

from pkboin.design import Design
from pkboin.reports.design_facts import index_note, level_titles
from pkboin.reports.protocol.document import Block, Grid, Heading, Prose, bullet, convention
from pkboin.rules.phases import ENOUGH_AFTER_LATE_DLT
from pkboin.text import count, listing, percent

_OUR_OWN = "Sun and Tu propose {} and give no rules for it. The rules here are this program's own."


def faster_start(design: Design) -> Iterator[Block]:
    if not (design.titrate_up_to or design.toxicity_first):
        return
    yield Heading("The start of the trial", minor=True)
    yield Prose(
        "These rules take the place of those above while they hold. That is judged at each review, before it "
        "eliminates anything, and they never hold once the sample size is reached."
    )
    if design.titrate_up_to:
        graded = " fewer than two have a known toxicity over the mildest level," * design.toxicity_scale.graded
        yield Prose(
            f"It holds at a dose up to {design.label(design.titrate_up_to)} while no evaluable patient has a known "
            f"DLT,{graded} the dose has at most one evaluable patient, and the nearest open dose above it is untried.",
            lead="Accelerated titration.",
        )
        yield bullet(
            "The cohort then needs one evaluable patient. The review waits exactly while a DLT outcome is pending at "
            "any dose, applies the safety rule only, and gives the higher dose."
        )
        yield bullet(
            "A new cohort has one patient if its dose is untried and titration holds there. When titration ends, the "
            "last cohort is a short one, and is completed or not like any other."
        )
        yield bullet(
            "A late DLT can arise at a dose that titration has left. If an open dose under the current one has a "
            f"known DLT and fewer than {ENOUGH_AFTER_LATE_DLT} evaluable patients, no short cohort is completed, and "
            "the lowest such dose is given next."
        )
    if design.toxicity_first:
        wins = " Where titration holds too, titration decides." * bool(design.titrate_up_to)
        yield Prose(
            f"While every dose has fewer than {count(design.toxicity_first, 'evaluable patient')}, pending responses "
            "are not waited for, and only the safety rule eliminates. At a DLT rate of at least λ_d the nearest open "
            "dose beneath is given. At a rate of at most λ_e the higher dose is given, if there is one. Otherwise the "
            f"trial stays, or goes down if the current dose is eliminated.{wins}",
            lead="Toxicity first.",
        )


def one_of_three(design: Design) -> Iterator[Block]:
    if design.stay_on_one_of_three:
        yield Prose(
            "If the current dose has three evaluable patients and one known DLT, there is no higher dose. If it is "
            "open and no DLT outcome is pending there, it is given again, before case 1 is considered. A short cohort "
            "with one DLT may be completed to three patients, whatever λ_d is.",
            lead="One DLT in three.",
        )


def several_measures(design: Design) -> Iterator[Block]:
    if not design.pk_measures:
        return
    yield Prose(_OUR_OWN.format("the use of several PK measures"), lead="Several measures.")
    yield convention(
        "A patient's exposure index is the weighted sum of each measure over its target, with weights that sum to 1. "
        f"{index_note(design)} A patient who lacks any measure has no index."
    )
    if design.pk_combine == "mahalanobis":
        yield convention(
            "The weights are proportional to Σ⁻¹1, where Σ holds the products of the measures' coefficients of "
            "variation and their correlations. The index is then the multiple of the targets that is nearest to the "
            "patient's values in Mahalanobis distance. Σ is fixed in advance, as a few patients cannot estimate it."
        )


def binary_exposure(design: Design, reaching: str) -> Iterator[Block]:
    yield Prose(_OUR_OWN.format("a yes-or-no PK outcome"), lead="Reaching the target.")
    yield convention(
        f"A patient has reached the target if {reaching}. With no such value, the entered yes or no is used. A dose's "
        f"exposure is the share who reached it, with a target of r_P = {percent(design.pk_share)} and a threshold of "
        f"ζ₁ = 0.8 r_P = {percent(design.exposure_threshold)}. From m ≥ 2 patients, the true share has a Beta(1 + "
        "reached, 1 + m − reached) posterior."
    )


def graded_outcomes(design: Design) -> Iterator[Block]:
    if not design.utilities:
        return
    scores = zip(level_titles(design, "dlt"), design.utilities, strict=True)
    rows = [["Toxicity", *level_titles(design, "response")], *([name, *map("{:g}".format, u)] for name, u in scores)]
    yield Prose(_OUR_OWN.format("a larger table of utilities"), lead="Graded outcomes.")
    yield Grid("The utility of each pair of levels", rows, [1.4, *[1] * len(design.utilities[0])], text_columns=1)
    sides = [
        f"{event} is {listing(scale.names[scale.yes_from :], 'or')}"
        for event, scale in (("a DLT", design.toxicity_scale), ("a response", design.efficacy_scale))
        if scale.graded
    ]
    yield convention(f"Only the utility sees the levels. For every rate and every other rule, {listing(sides)}.")
    yield convention(
        "An outcome entered as a plain yes or no is shared equally among the levels on its side. A pending one is "
        "shared between the two sides by its expected value, and equally within each. The benchmark is found so too."
    )
    if design.time_to_event and design.efficacy_scale.yes_from > 1:
        later = listing(design.efficacy_levels[1 : design.efficacy_scale.yes_from], "or")
        yield convention(f"An outcome of {later} is known only when the window ends, as the patient may still respond.")
