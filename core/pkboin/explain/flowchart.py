"""The design's flowchart as data. The path is read from a decision's steps, so it cannot disagree with them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from pkboin.design import Design
from pkboin.explain import phrases
from pkboin.explain.decision import Decision
from pkboin.rules.criteria import MIN_AUCS_TO_ELIMINATE, MIN_PATIENTS_TO_ELIMINATE
from pkboin.rules.next_dose import Row
from pkboin.rules.phases import ENOUGH_AFTER_LATE_DLT
from pkboin.text import percent


@dataclass(frozen=True)
class Stage:
    """A question. "Yes" leads to `result` and "no" to the next stage. A stage with no result only acts.

    A decision leaves here if it has a step of the kind `exit`. `compares` says that the result is a set of
    admissible doses, which goes on to the comparison.
    """

    question: str
    result: str
    exit: str
    observes: tuple[str, ...] = ()
    compares: bool = False
    reached: bool = False
    taken: bool = False
    observed: str = ""


@dataclass(frozen=True)
class Flowchart:
    stages: tuple[Stage, ...]
    comparison: str
    comparison_observed: str = ""
    outcome: str = ""

    @property
    def compared(self) -> bool:
        return any(stage.taken and stage.compares for stage in self.stages)


def flowchart(design: Design, decision: Decision | None = None) -> Flowchart:
    stages = list(_stages(design))
    if decision is None:
        return Flowchart(tuple(stages), _comparison(design))

    def observed(*kinds: str) -> str:
        return "; ".join(step.observed for step in decision.steps if step.kind in kinds and step.observed)

    if decision.decided_by == "uncounted":
        return Flowchart(tuple(stages), _comparison(design), outcome=decision.headline)
    kinds = {step.kind for step in decision.steps}
    for index, stage in enumerate(stages):
        taken = stage.exit in kinds or (stage.exit == "start" and decision.cohort is None and "full" not in kinds)
        if taken and stage.exit == "start" and (decision.action, decision.dose) != ("start", design.start_dose):
            stage = replace(stage, result=decision.headline)
        stages[index] = replace(stage, reached=True, taken=taken, observed=observed(stage.exit, *stage.observes))
        if taken:
            break
    seen = observed("exposure", "desirability", "no_dose", "stop_at")
    return Flowchart(tuple(stages), _comparison(design), seen, decision.headline)


def _stages(design: Design) -> Iterator[Stage]:
    yield Stage("Is the first cohort still to begin?", f"Start at {design.label(design.start_dose)}", "start")
    yield Stage(_filling(design), "Enrol the rest of the cohort", "enrol", ("short_cohort",))
    yield Stage(_eliminating(design), "", "", ("safety", "futility", "pk", "committee", "all_open"))
    yield Stage("Is every dose eliminated?", "Stop, with no dose selected", "none_open")
    yield Stage(_waiting(design), "Wait for outcomes", "wait")
    floor = "PK floor" if design.uses_pk else "lowest dose"
    selection = f"Complete: select the best mean utility from the {floor} to the MTD"
    if design.bound_mtd:
        selection = f"Complete: best mean utility, {floor} to MTD (under {percent(design.deescalation_boundary)})"
    yield Stage(f"Have {design.max_patients} patients been treated, or has the trial been ended?", selection, "full")
    for row, question, result in _rows(design):
        # The current dose's DLT rate is shown where it is first asked about.
        rate = ("first_stage", "explores", "settles", "compares") * (row == Row.TOO_TOXIC)
        yield Stage(question, result, row.name.lower(), rate, compares=row != Row.NO_WAY_DOWN)


def _rows(design: Design) -> Iterator[tuple[Row, str, str]]:
    low, high = percent(design.escalation_boundary), percent(design.deescalation_boundary)
    if design.titrate_up_to:
        question = f"Has an open lower dose a DLT and fewer than {ENOUGH_AFTER_LATE_DLT} patients?"
        yield Row.LATE_DLT, question, "The lowest such dose"
    yield Row.UNTRIED, "Has the current dose no evaluable patient?", "Current dose, else the next lower"
    if design.titrate_up_to:
        milder = f", at most one patient over “{design.toxicity_levels[0]}”" * (design.toxicity_scale.yes_from > 1)
        question = (
            f"Titration: no DLT yet{milder}, one patient at a dose up to {design.label(design.titrate_up_to)}, "
            "and the dose above untried?"
        )
        yield Row.TITRATION, question, "The dose above; one patient if titration holds there too"
    if design.stay_on_one_of_three:
        yield Row.ONE_OF_THREE, "Is it open, with 1 DLT in 3 patients and none pending?", "The current dose"
    if design.no_way_down == "stop":
        question = (
            f"Have {high} or more of its patients had a DLT, with every dose under it closed? (Not at the first dose.)"
        )
        yield Row.NO_WAY_DOWN, question, "Stop, with no dose selected"
    yield Row.TOO_TOXIC, f"Is its DLT rate {high} or more?", "Lower doses; if none, the current"
    if design.toxicity_first:
        question = f"Is it the first stage, with under {design.toxicity_first} patients at every dose?"
        result = f"The dose above if the DLT rate is at most {low}, else the current. If that is closed, the next lower"
        yield Row.FIRST_STAGE, question, result
    if design.explore_at:
        yield (
            Row.EXPLORES,
            f"Has the current dose {design.explore_at} or more patients, with the dose above untried?",
            "The dose above",
        )
    yield (
        Row.SETTLES,
        f"Is its DLT rate over {low}, with {design.settle_at} or more patients?",
        "Lower and current doses",
    )
    yield Row.COMPARES, "Otherwise", "Lower, current and next higher doses"


def _filling(design: Design) -> str:
    high = percent(design.deescalation_boundary)
    text = f"Is the last cohort short, at an open dose that can still end under {high} DLTs"
    text += " or at 1 in 3" * design.stay_on_one_of_three
    if design.titrate_up_to:
        return f"{text}, with no late DLT lower down? In titration, one patient is a cohort."
    return f"{text}?"


def _early_phases(design: Design) -> str:
    names = ["titration"] * bool(design.titrate_up_to) + ["the first stage"] * bool(design.toxicity_first)
    return " and ".join(names)


def _eliminating(design: Design) -> str:
    text = (
        f"From {MIN_PATIENTS_TO_ELIMINATE} patients, eliminate a dose and those above if Pr(DLT rate > "
        f"{percent(design.max_toxicity)}) > {percent(design.safety_cutoff)}, and a dose alone if Pr(response rate < "
        f"{percent(design.min_efficacy)}) > {percent(design.futility_cutoff)}."
    )
    if design.uses_pk:
        text += (
            f" From {MIN_AUCS_TO_ELIMINATE} values at the current dose, if Pr({phrases.pk_statistic(design)} < "
            f"{phrases.pk_mean(design, design.mean_target)}) > {percent(design.pk_cutoff)}, eliminate the lowest open "
            "dose under it (at the top dose, all)."
        )
    if early := _early_phases(design):
        text += f" In {early}, only the rule for DLTs applies."
    return f"{text} A look that must wait eliminates only on the DLTs already seen."


def _waiting(design: Design) -> str:
    text = "Is any outcome pending?"
    if design.time_to_event:
        share = "Over half of the patients" if design.suspend == "over_half" else "Half of the DLTs or responses"
        text = f"{share} pending at the current dose, a DLT overdue there, or anything pending at the end?"
    if early := _early_phases(design):
        text += f" In {early}, only DLTs count"
        text += "; in titration, any DLT pending." if design.time_to_event and design.titrate_up_to else "."
    return text


def _comparison(design: Design) -> str:
    text = "Give the admissible dose with the highest desirability; in a tie, the higher. If there is none, stop."
    text += "\n\n“Lower” is the nearest open dose under the current one."
    if design.uses_pk:
        text += (
            f" {'After the first stage, if' if design.toxicity_first else 'If'} the current "
            f"{phrases.pk_statistic(design)} is over {phrases.pk_mean(design, design.exposure_threshold)}, "
            "it reaches down to the lowest dose that is over that too."
        )
    if design.stay_on_one_of_three:
        text += " With 1 DLT in 3 patients, no higher dose is admissible."
    if design.stop_at:
        text += f"\n\nIf that dose already has {design.stop_at} patients, complete the trial."
    return text
