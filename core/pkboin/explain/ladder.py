"""The dose ladder: a rung for each dose, with its patients, their counts, its exposure and where it stands."""

from dataclasses import dataclass

from pkboin.conduct.trial import Trial
from pkboin.design import Design
from pkboin.explain.decision import Decision, DoseSummary
from pkboin.explain.exposure import measure_unit
from pkboin.explain.marks import Mark, marks
from pkboin.explain.standing import Kind, levels_text, standing
from pkboin.text import amount, percent


@dataclass(frozen=True)
class Rung:
    """`exposure` is the dose's mean as a multiple of its target. An untried dose has empty counts."""

    dose: int
    label: str
    marks: tuple[Mark, ...]
    dlts: str
    responses: str
    pending_dlts: int
    pending_responses: int
    exposure: float | None
    exposure_text: str
    standing: Kind
    verdict: str
    reason: str
    levels: str
    """With graded outcomes, how many patients are at each level."""

    @property
    def phrase(self) -> str:
        return f"{self.verdict}: {self.reason}" if self.reason else self.verdict


@dataclass(frozen=True)
class Ladder:
    """The highest dose comes first. The arrow runs from `current` to `next`. Without PK the two texts are empty."""

    rungs: tuple[Rung, ...]
    current: int | None
    next: int | None
    exposure_title: str
    target_text: str


def ladder(trial: Trial, decision: Decision) -> Ladder:
    treated: list[list[Mark]] = [[] for _ in decision.doses]
    for mark in marks(trial, decision):
        treated[mark.patient.dose - 1].append(mark)
    rungs = tuple(_rung(trial, decision, dose, treated[dose.dose - 1]) for dose in reversed(decision.doses))
    return Ladder(rungs, decision.current_dose, decision.next_dose, *exposure_heading(trial.design))


def out_of(events: int, patients: int) -> str:
    return f"{events} of {patients}" if patients else ""


def exposure_text(design: Design, dose: DoseSummary) -> str:
    if dose.pk_mean is None:
        return ""
    if design.binary_pk:
        return out_of(dose.reached, dose.aucs)
    return f"{dose.pk_mean:.2f}" if design.pk_measures else amount(dose.pk_mean)


def _rung(trial: Trial, decision: Decision, dose: DoseSummary, treated: list[Mark]) -> Rung:
    design, stands, mean = trial.design, standing(trial, decision, dose), dose.pk_mean
    return Rung(
        dose=dose.dose,
        label=dose.label,
        marks=tuple(treated),
        dlts=out_of(dose.dlts, dose.n),
        responses=out_of(dose.responses, dose.n),
        pending_dlts=dose.pending_dlts,
        pending_responses=dose.pending_responses,
        exposure=None if mean is None else mean / design.mean_target,
        exposure_text=exposure_text(design, dose),
        standing=stands.kind,
        verdict=stands.verdict,
        reason=stands.reason,
        levels=levels_text(design, dose),
    )


def exposure_heading(design: Design) -> tuple[str, str]:
    """Of a column of `exposure_text`, with its target."""
    if not design.uses_pk:
        return "", ""
    if design.binary_pk:
        return "Reached target", f"aim {percent(design.pk_share)}"
    target = f"target {amount(design.exposure_target)} {measure_unit(design)}".strip()
    return "Exposure index" if design.pk_measures else f"Mean {design.pk_name}", target
