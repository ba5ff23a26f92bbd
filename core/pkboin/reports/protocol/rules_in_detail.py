"""The appendix that settles every detail of the rules, with one design's numbers and only its own rules."""

from collections.abc import Iterator

from pkboin.design import Design
from pkboin.reports.protocol import option_rules
from pkboin.reports.protocol.document import DAGGER, Block, Heading, Prose, bullet, convention
from pkboin.rules.criteria import MIN_AUCS_TO_ELIMINATE, MIN_PATIENTS_TO_ELIMINATE
from pkboin.text import amount, count, percent


def appendix(design: Design) -> Iterator[Block]:
    yield Heading("The rules in full", appendix=True, new_page=True)
    yield Prose(
        f"Rules marked {DAGGER} settle a point that Sun and Tu leave open, or differ from their description. The "
        f"limits on the DLT rate and the response rate are p_T = {percent(design.max_toxicity)} and q_E = "
        f"{percent(design.min_efficacy)}."
    )
    for part in (_data, _model, _elimination, _waiting, _assignment, option_rules.faster_start, _ending):
        yield from part(design)


def _measure(design: Design) -> str:
    return "exposure index" if design.pk_measures else design.pk_name


def _of_a_dose(design: Design) -> str:
    """What r̂ is."""
    return "share of patients on target" if design.binary_pk else f"mean {_measure(design)}"


def _data(design: Design) -> Iterator[Block]:
    yield Heading("The data at a review", minor=True)
    yield Prose(
        "The rules are applied after each cohort, to the data as known on one day. An outcome not yet known is pending."
    )
    if design.time_to_event:
        yield bullet(
            "A DLT or a response is known from its date. Absence of a DLT is known when the DLT window ends. Absence "
            "of response is known from its date, such as that of progression, or else when the response window ends."
        )
        yield convention(
            "A DLT or response with no date counts from the patient's start, so that no event is overlooked."
        )
        yield convention("While a DLT is entered but lies after the review's date, no dose is recommended.")
    else:
        yield convention(
            "“No DLT” stays pending while the patient is inside the DLT window, as a DLT could still occur. This needs "
            "the patient's start date; every other outcome is known once it is entered."
        )
    meanwhile = "counts as fully followed with no event" if design.time_to_event else "holds the trial"
    yield convention(f"An outcome still pending after its window is flagged as overdue. Until entered, it {meanwhile}.")
    yield convention("A DLT or response that occurs after its window is counted, and flagged.")
    yield convention("A patient who leaves before response is assessed is a non-responder from the day of leaving.")
    if design.uses_pk:
        yield convention(f"A patient with no {_measure(design)} value is left out of the exposure statistics only.")
    kept = f"their {_measure(design)} is used, and they help" if design.uses_pk else "they only help"
    yield convention(
        f"A non-evaluable patient does not count towards the rates or the sample size; {kept} to identify the current "
        "dose. A patient with a DLT is always evaluable."
    )
    yield convention(
        "A backfill patient contributes to all estimates, and belongs to the cohort that was open at their start. They "
        "do not set the current dose, complete a short cohort or fix the date of a review."
    )
    yield convention(
        "The current dose is the one that most of the latest cohort received, backfill aside, and the lower in a "
        "tie, whether or not it was recommended. A dose is tried once it has an evaluable patient, and open until "
        "eliminated."
    )


def _model(design: Design) -> Iterator[Block]:
    yield Heading("Statistical model", minor=True)
    yield Prose(
        "A patient's score is the utility of their outcome. For the n evaluable patients at "
        "a dose, let x be the sum of their utilities divided by 100. The dose's utility then has a Beta(1 + x, 1 + n "
        f"− x) posterior. Its desirability is the posterior probability of exceeding u_b = {design.benchmark:.4g}, "
        "which is midway between 1 and the utility of a dose with rates p_T and q_E. An untried dose has n = x = 0."
    )
    size = "ESS" if design.time_to_event else "n"
    if design.time_to_event:
        yield Prose(
            "For DLT and for response separately, a known outcome has weight w = 1, and a pending one has the share of "
            "its window that has passed, at most 1. The weights add up to the effective sample size (ESS). In x, a "
            "pending outcome is replaced by its expected value, rate × (1 − w) / (1 − rate × w)."
        )
    yield Prose(
        f"The observed DLT rate and response rate are each events / {size}, and each true rate has a Beta(1 + events, "
        f"1 + {size} − events) posterior. The observed DLT rate is compared with the boundaries λ_e = "
        f"{design.escalation_boundary:.4f} and λ_d = {design.deescalation_boundary:.4f} (Liu and Yuan, 2015), which "
        "separate p_T from 0.6 p_T and from 1.4 p_T. They are rounded here, but not in use."
    )
    if design.time_to_event:
        yield convention(
            "These posteriors use the ESS and not n, so that a short follow-up is not taken for a full one."
        )
        yield convention(
            f"While the ESS is 0, a rate cannot be observed. It is taken as {percent(design.max_toxicity / 2)} (half "
            f"of p_T) for DLT and {percent(design.min_efficacy)} (q_E) for response."
        )
    yield from option_rules.graded_outcomes(design)
    if design.uses_pk:
        yield from _exposure_model(design)


def _exposure_model(design: Design) -> Iterator[Block]:
    def shown(value: float) -> str:
        return f"{amount(value)} {'' if design.pk_measures else design.pk_unit}".strip()

    yield from option_rules.several_measures(design)
    if design.binary_pk:
        reaching = f"their {_measure(design)} is at least {shown(design.exposure_target)}"
        yield from option_rules.binary_exposure(design, reaching)
        return
    yield Prose(
        f"A dose's {_of_a_dose(design)} has a target of r_P = {shown(design.mean_target)} and a threshold of ζ₁ = "
        f"0.8 r_P = {shown(design.exposure_threshold)}. From m ≥ 2 values with mean r and variance s², let v "
        "= s² / m and k = 1 / (1 + v / σ₀²). The dose's true mean has a normal posterior with mean k r and variance "
        "k v, truncated at 0. If the values are all equal, the true mean is taken to be r."
    )
    yield convention("The variance s² is the sample variance at that dose, as the true one is not known.")
    yield convention(
        "The prior standard deviation σ₀ is 5/3 of r_P, so that no decision depends on the unit of exposure."
    )


def _elimination(design: Design) -> Iterator[Block]:
    yield Heading("Eliminating doses", minor=True)
    yield Prose("These rules are applied in order. A dose stays eliminated unless the committee reopens it.")
    yield Prose(
        f"Safety. If the probability that a dose's DLT rate exceeds {percent(design.max_toxicity)} is over "
        f"C_T = {design.safety_cutoff:g}, that dose and all higher doses are eliminated for safety, "
        "whatever eliminated any of them before.",
        "1.",
    )
    yield Prose(
        f"Futility. If the probability that a dose's response rate is below {percent(design.min_efficacy)} is over "
        f"C_E = {design.futility_cutoff:g}, that dose alone is eliminated.",
        "2.",
    )
    if design.uses_pk:
        yield Prose(
            f"Low exposure. If the probability that the current dose's {_of_a_dose(design)} is below r_P is over C_P "
            f"= {design.pk_cutoff:g}, the lowest open dose beneath it, if any, is eliminated. If the current dose is "
            "the highest, all doses are. This rule acts at most once for each cohort.",
            "3.",
        )
    yield convention(
        f"Rules 1 and 2 need at least {MIN_PATIENTS_TO_ELIMINATE} evaluable patients at the dose, so that one or two "
        "cannot end it."
    )
    yield convention(
        "Rules 1 and 2 are checked at all doses, because an outcome can arrive after the trial has moved on."
    )
    if design.uses_pk:
        yield convention(
            f"Rule 3 needs at least {MIN_AUCS_TO_ELIMINATE} {_measure(design)} values. It counts values, since a "
            "patient may have none."
        )
        yield convention(
            "Rule 3 spares the only open dose beneath the current one when the current dose's DLT rate is at least "
            "λ_d, so that de-escalation remains possible."
        )
    yield Prose(
        "A recorded decision is not rewritten by late data or corrections. If new data call for a lower dose, or for "
        "none, before the next cohort starts, a new decision is needed."
    )


def _waiting(design: Design) -> Iterator[Block]:
    yield Heading("Waiting, and short cohorts", minor=True)
    if design.time_to_event:
        share = (
            "more than half of the patients at the current dose have a DLT or response outcome pending"
            if design.suspend == "over_half"
            else "at least half of the DLT outcomes, or at least half of the response outcomes, at the current dose "
            "are pending"
        )
        yield Prose(f"No cohort begins while {share}. The final selection waits for every outcome.")
        yield convention("An overdue DLT assessment at the current dose also holds the trial, as it may conceal a DLT.")
    else:
        yield Prose("No cohort begins, and no dose is selected, while any outcome is pending.")
    yield convention(
        "While the trial waits, only the safety rule is applied, with all pending DLT outcomes taken as absent. What "
        "it eliminates would be eliminated however they turn out."
    )
    yield convention(
        "A cohort that lacks k evaluable patients is completed at the same dose, within the sample size, unless the "
        "committee closes it. This requires that the dose is still open after that safety check, that no DLT "
        "assessment there is overdue, and that DLTs / (n + k) is below λ_d. Otherwise the review goes ahead with the "
        "short cohort."
    )


def _assignment(design: Design) -> Iterator[Block]:
    low, high = percent(design.escalation_boundary), percent(design.deescalation_boundary)
    yield Heading("The dose for the next cohort", minor=True)
    yield Prose(
        "The next cohort receives the admissible dose with the highest desirability. Which doses are admissible "
        "depends on the current dose's n and observed DLT rate, by the first of these that applies."
    )
    cases = [
        f"The rate is at least λ_d ({high}): the lower dose.",
        f"n is at least {design.explore_at}, and the higher dose is untried: the higher dose."
        * bool(design.explore_at),
        f"The rate is over λ_e ({low}), and n is at least {design.settle_at}: the lower and current doses.",
        "Otherwise: the lower, current and higher doses.",
    ]
    yield from (Prose(case, f"{number}.") for number, case in enumerate(filter(None, cases), 1))
    if design.uses_pk:
        yield Prose(
            f"When the current dose's {_of_a_dose(design)} is over ζ₁, a smaller dose may give enough exposure. “The "
            "lower dose” then also takes in all open doses beneath the current one, down to the lowest that is over "
            "ζ₁ too."
        )
    yield convention(
        "The lower and higher doses are the nearest open ones, so that an eliminated dose does not block the way. "
        "There is no higher dose if reaching it would pass a tried dose with a DLT rate of at least λ_d."
    )
    stops = (
        " But above the lowest dose, if DLTs / n is at least λ_d, so that no pending outcome can undo it, no dose is "
        "admissible."
    ) * (design.no_way_down == "stop")
    yield convention(
        f"In case 1, if no lower dose is open, the trial stays at the current dose while that is open.{stops}"
    )
    yield convention(
        "If the current dose has no evaluable patient, there is no evidence on which to escalate. It is given again "
        "or, if it is eliminated, the nearest open dose beneath it is."
    )
    yield convention("Desirabilities are compared to 10 decimal places, and a tie goes to the higher dose.")
    yield convention("An eliminated dose is never recommended, even if it is the current dose.")
    yield from option_rules.one_of_three(design)


def _ending(design: Design) -> Iterator[Block]:
    yield Heading("The end of the trial, and the selected dose", minor=True)
    yield Prose(
        "The trial stops with no dose selected if all doses are eliminated. It is complete when it has "
        f"{count(design.max_patients, 'evaluable patient')} and all outcomes are known."
    )
    yield convention("It also stops with no dose selected if no dose is admissible, even though some dose is open.")
    if design.stop_at:
        yield convention(
            f"It finishes early if the next dose already has {count(design.stop_at, 'evaluable patient')}. Pending "
            "outcomes are awaited, and a dose is then selected as below."
        )
    yield Prose(
        "The DLT rates of the tried doses are smoothed by isotonic regression. The maximum tolerated dose (MTD) is the "
        f"one whose smoothed rate is nearest to {percent(design.max_toxicity)}."
    )
    yield convention("The regression is weighted by n, and a dose eliminated for safety cannot be the MTD.")
    if design.bound_mtd:
        yield bullet("Only a dose whose smoothed rate is under λ_d can be the MTD. If there is none, none is selected.")
    yield convention(
        "Of doses that are equally near, the MTD is the highest at or below p_T or, failing that, the lowest."
    )
    if design.uses_pk:
        among = "" if design.pk_floor == "closest" else ", among those below r_P,"
        tie = "the lowest at or over r_P or, failing that, the highest" if design.binary_pk else "the lowest"
        yield Prose(
            f"Each dose's {_of_a_dose(design)} is smoothed in the same way, weighted by m. The PK floor is the dose "
            f"whose smoothed value{among} is nearest to r_P. In a tie it is {tie}. Without such a dose, it is "
            f"{design.label(1)}."
        )
    span = "from the PK floor to the MTD" if design.uses_pk else "up to the MTD"
    yield Prose(
        f"The OBD is the open, tried dose {span} with the highest utility. Values are compared to 10 decimal places."
    )
    yield convention("Utility here is the posterior mean, (1 + x) / (2 + n), and a tie goes to the lower dose.")
    if design.uses_pk:
        yield convention("If that range has no open, tried dose, the OBD is the highest such dose up to the MTD.")
    yield Prose("If there is no open, tried dose up to the MTD, no dose is selected.")
