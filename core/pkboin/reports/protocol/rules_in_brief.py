"""The rules on one page, in a physician's words. The appendix settles every detail."""

from collections.abc import Iterator

from pkboin.design import Design
from pkboin.reports.protocol import decision_tables
from pkboin.reports.protocol.document import CASE, Block, Heading, Prose
from pkboin.reports.protocol.introduction import exposure_aim
from pkboin.rules.criteria import MIN_AUCS_TO_ELIMINATE, MIN_PATIENTS_TO_ELIMINATE
from pkboin.text import count, percent


def rules(design: Design) -> Iterator[Block]:
    yield Heading("The rules", new_page=True)
    yield Prose(
        f"{_scores(design)} A dose's desirability is the probability that its mean score is over "
        f"{percent(design.benchmark).rstrip('%')}. After each cohort these steps are taken in order. Appendix A "
        "settles the details, and prevails."
    )
    yield Prose(_waiting(design), "1.", "Wait if too little is known.")
    yield Prose(_eliminating(design), "2.", "Eliminate doses.")
    yield Prose("They depend on the DLT rate at the current dose.", "3.", "List the candidates.")
    yield from (Prose(case, CASE) for case in _candidates(design))
    yield Prose("With no candidate, the trial stops and selects no dose.", "4.", "Give the most desirable candidate.")
    yield Prose(_selecting(design), "5.", "Select the OBD.")
    if opening := _opening(design):
        yield Prose(opening, lead="At the start.")
    yield from decision_tables.short_boundaries(design)


def _scores(design: Design) -> str:
    if design.utilities:
        return "Each patient scores from 0 to 100 by their levels of toxicity and efficacy (Appendix A has the table)."
    return (
        f"Each patient scores 100 for a response without a DLT, {design.utility_both:g} for both, "
        f"{design.utility_neither:g} for neither, and 0 for a DLT alone."
    )


def _waiting(design: Design) -> str:
    if not design.time_to_event:
        return "No cohort begins while any patient's DLT or response outcome is pending."
    share = (
        "more than half of the patients at the current dose have an outcome pending"
        if design.suspend == "over_half"
        else "half or more of the DLT outcomes, or of the response outcomes, at the current dose are pending"
    )
    return (
        f"No cohort begins while {share}, or a DLT assessment there is overdue. Otherwise a pending patient counts "
        "in proportion to their follow-up."
    )


def _eliminating(design: Design) -> str:
    text = (
        f"From {MIN_PATIENTS_TO_ELIMINATE} patients on, a dose and all above it are eliminated if it is more than "
        f"{percent(design.safety_cutoff)} likely that its DLT rate is over {percent(design.max_toxicity)}, and a dose "
        f"alone if it is more than {percent(design.futility_cutoff)} likely that its response rate is under "
        f"{percent(design.min_efficacy)}."
    )
    if design.uses_pk:
        text += (
            f" From {MIN_AUCS_TO_ELIMINATE} exposure values on, if it is more than {percent(design.pk_cutoff)} likely "
            f"that the current dose falls short of the target ({exposure_aim(design)}), the lowest remaining dose "
            "under it is eliminated; at the top dose, all are."
        )
    return text


def _candidates(design: Design) -> Iterator[str]:
    low, high = percent(design.escalation_boundary), percent(design.deescalation_boundary)
    if design.stay_on_one_of_three:
        yield "One DLT in three patients: the same dose, whatever the lines below say."
    stuck = "the trial stops, but at the lowest dose it stays" if design.no_way_down == "stop" else "the same dose"
    yield f"{high} or more: the next lower dose. If none is left, {stuck}."
    if design.explore_at:
        yield f"Under {high}, with {design.explore_at} or more patients and the next higher dose untried: that dose."
    yield f"Between {low} and {high}, with {design.settle_at} or more patients: the next lower and the same dose."
    yield "Otherwise: the next lower, the same and the next higher dose."
    if design.uses_pk:
        yield (
            "If the current dose reaches over 80% of the exposure target, “the next lower dose” takes in every dose "
            "down to the lowest that does so too."
        )


def _selecting(design: Design) -> str:
    early = f", or when the next dose already has {design.stop_at}" * bool(design.stop_at)
    bound = f", among those under {percent(design.deescalation_boundary)}" * design.bound_mtd
    nearest = "nearest to the target" + " from below" * (design.pk_floor == "below_target")
    floor = f", and no lower than the dose whose exposure is {nearest} (unless that leaves none)" * design.uses_pk
    return (
        f"The trial ends with {count(design.max_patients, 'evaluable patient')}{early}, once every outcome is known. "
        f"The MTD is the dose whose smoothed DLT rate is nearest to {percent(design.max_toxicity)}{bound}. The OBD is "
        f"the remaining, tried dose with the highest estimated mean score, no higher than the MTD{floor}."
    )


def _opening(design: Design) -> str:
    sentences = []
    if design.titrate_up_to:
        milder = ", or a second patient with any lesser toxicity" * (design.toxicity_scale.yes_from > 1)
        sentences.append(
            f"Up to {design.label(design.titrate_up_to)}, one patient is treated at each dose, and the dose rises "
            f"once their DLT outcome is known. The first DLT{milder} ends this."
        )
    if design.toxicity_first:
        sentences.append(
            f"Until some dose has {count(design.toxicity_first, 'patient')}, toxicity alone decides: the dose rises "
            f"at a DLT rate up to {percent(design.escalation_boundary)}, falls from "
            f"{percent(design.deescalation_boundary)}, and otherwise stays. No response is waited for."
        )
    return " ".join(sentences)
