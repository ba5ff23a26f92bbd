"""The cautions beside a decision, in words."""

from pkboin.conduct.cautions import cautions_raised
from pkboin.conduct.verdict import Verdict, level_of
from pkboin.explain import phrases
from pkboin.explain.decision import Caution, DoseSummary
from pkboin.rules.cautions import THIN_EVIDENCE_UNDER
from pkboin.text import count, sentence_case, told_apart


def cautions(verdict: Verdict) -> tuple[Caution, ...]:
    raised = cautions_raised(verdict)
    return tuple(Caution(name, sentence_case(_caution(verdict, name, doses))) for name, doses in raised.items())


def _caution(verdict: Verdict, name: str, doses: list[DoseSummary]) -> str:
    design, dose, labels = verdict.design, doses[0], phrases.names(verdict.design, (dose.dose for dose in doses))
    floor = design.label(level_of(verdict.selection.pk_floor) or 1)
    match name:
        case "toxic_dose":
            return f"This dose looks too toxic: {phrases.over_the_boundary(design, dose)}."
        case "toxic_below":
            return f"A lower dose looks too toxic: {'; '.join(phrases.over_the_boundary(design, d) for d in doses)}."
        case "partial_follow_up":
            return (
                f"Eliminating {labels} rests on partial follow-up: "
                "it would not happen if every pending DLT were “no” and every pending response “yes”."
            )
        case "outdated_elimination":
            now = f" ({dose.label}: {phrases.outcome_counts(dose)})" if dose.n else ""
            were = "were" if len(doses) > 1 else "was"
            return f"{labels} {were} eliminated at an earlier look, but would not be on the current data{now}."
        case "thin_evidence":
            few = f"only {count(dose.n, 'patient')}" if dose.n < THIN_EVIDENCE_UNDER else f"{dose.n} patients"
            return f"The evidence for {dose.label} is thin: {count(dose.responses, 'response')} in {few}."
        case "under_floor":
            return f"{dose.label} is under the PK floor, {floor}: its exposure may be too low."
    best, obd = max(doses, key=lambda d: d.mean_utility or 0), verdict.doses[verdict.selection.obd.item()]
    better, selected = told_apart(best.mean_utility or 0, obd.mean_utility or 0)
    return f"{best.label} has a higher mean utility ({better} against {selected}), but is under the PK floor, {floor}."
