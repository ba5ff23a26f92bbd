"""The design's flowchart as data. The path is read from a decision's steps, so it cannot disagree with them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from pkboin.design import Design
from pkboin.explain import phrases
from pkboin.explain.decision import Decision
from pkboin.rules.findings import MIN_AUCS_TO_ELIMINATE, MIN_PATIENTS_TO_ELIMINATE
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
    low, high = percent(design.escalation_boundary), percent(design.deescalation_boundary)
    yield Stage("Is the first cohort still to begin?", f"Start at {design.label(design.start_dose)}", "start")
    yield Stage(
        f"Is the last cohort short, at an open dose that can still end under {high} DLTs?",
        "Enrol the rest of the cohort",
        "enrol",
        ("short_cohort",),
    )
    yield Stage(_eliminating(design), "", "", ("safety", "futility", "pk", "committee", "all_open"))
    yield Stage("Is every dose eliminated?", "Stop, with no dose selected", "none_open")
    yield Stage(_waiting(design), "Wait for outcomes", "wait")
    floor = "PK floor" if design.uses_pk else "lowest dose"
    selection = f"Complete: select the best mean utility from the {floor} to the MTD"
    yield Stage(f"Have {design.max_patients} patients been treated, or has the trial been ended?", selection, "full")
    yield Stage("Has the current dose no evaluable patient?", "Current dose, else the next lower", "untried", (), True)
    rate = ("explores", "settles", "compares")
    yield Stage(f"Is its DLT rate {high} or more?", "Lower doses; if none, the current", "too_toxic", rate, True)
    if design.explore_at:
        question = f"Has it {design.explore_at} or more patients, with the dose above untried?"
        yield Stage(question, "The dose above", "explores", (), True)
    question = f"Is its DLT rate over {low}, with {design.settle_at} or more patients?"
    yield Stage(question, "Lower and current doses", "settles", (), True)
    yield Stage("Otherwise", "Lower, current and next higher doses", "compares", (), True)


def _eliminating(design: Design) -> str:
    text = (
        f"From {MIN_PATIENTS_TO_ELIMINATE} patients, eliminate a dose and those above if Pr(DLT rate > "
        f"{percent(design.max_toxicity)}) > {percent(design.safety_cutoff)}, and a dose alone if Pr(response rate < "
        f"{percent(design.min_efficacy)}) > {percent(design.futility_cutoff)}."
    )
    if design.uses_pk:
        text += (
            f" From {MIN_AUCS_TO_ELIMINATE} values at the current dose, if Pr(mean {design.pk_name} < "
            f"{phrases.exposure(design, design.pk_target)}) > {percent(design.pk_cutoff)}, eliminate the lowest open "
            "dose under it (at the top dose, all)."
        )
    return f"{text} A look that must wait eliminates only on the DLTs already seen."


def _waiting(design: Design) -> str:
    if not design.time_to_event:
        return "Is any outcome pending?"
    share = "Over half of the patients" if design.suspend == "over_half" else "Half of the DLTs or responses"
    return f"{share} pending at the current dose, a DLT overdue there, or anything pending at the end?"


def _comparison(design: Design) -> str:
    text = "Give the admissible dose with the highest desirability; in a tie, the higher. If there is none, stop."
    text += "\n\n“Lower” is the nearest open dose under the current one."
    if design.uses_pk:
        threshold = phrases.exposure(design, design.exposure_threshold)
        text += (
            f" If the current mean {design.pk_name} is over {threshold}, it reaches down to the lowest dose "
            "whose mean is over that too."
        )
    if design.stop_at:
        text += f"\n\nIf that dose already has {design.stop_at} patients, complete the trial."
    return text
