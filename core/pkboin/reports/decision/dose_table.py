"""The dose summary as text, for the terminal, the window and the printed page."""

from collections.abc import Callable
from dataclasses import dataclass

from pkboin.design import Design
from pkboin.explain import phrases
from pkboin.explain.decision import Decision, DoseSummary
from pkboin.text import amount, percent


@dataclass(frozen=True)
class DoseColumn:
    heading: str
    meaning: str
    text: Callable[[DoseSummary], str]


def dose_columns(design: Design, decision: Decision) -> list[DoseColumn]:
    def share(value: float | None) -> str:
        return "–" if value is None else percent(value)

    def chance(value: float | None) -> str:
        return share(None if value is None else min(max(value, 1e-9), 1 - 1e-9))

    def events(number: int, rate: float | None) -> str:
        return "–" if rate is None else f"{number} ({percent(rate)})"

    def pending(dose: DoseSummary) -> str:
        counts = ((dose.pending_dlts, "DLT"), (dose.pending_responses, "resp."))
        return ", ".join(f"{number} {name}" for number, name in counts if number) or "–"

    rate = " The rate allows for pending outcomes."
    unknown = DoseColumn("Pending", "DLT and response assessments that are not yet known", pending)
    columns = [
        DoseColumn("Dose", "", lambda d: d.label),
        DoseColumn("Status", "", lambda d: phrases.status(d, decision)),
        DoseColumn("n", "Evaluable patients", lambda d: str(d.n)),
        DoseColumn("DLTs", f"Patients with a DLT.{rate}", lambda d: events(d.dlts, d.toxicity)),
        DoseColumn("Responses", f"Patients who responded.{rate}", lambda d: events(d.responses, d.efficacy)),
        *[unknown] * bool(decision.pending),
        DoseColumn("Desirability", "The chance that the utility beats the benchmark", lambda d: chance(d.desirability)),
        DoseColumn("Utility", "Posterior mean utility, which selects the OBD", lambda d: share(d.mean_utility)),
        DoseColumn("Pr(toxic)", "The chance that the DLT rate is over the limit", lambda d: chance(d.prob_toxic)),
        DoseColumn(
            "Pr(futile)", "The chance that the response rate is under the minimum", lambda d: chance(d.prob_futile)
        ),
    ]
    if design.uses_pk:
        columns += [
            DoseColumn(
                f"Mean {design.pk_name}", design.pk_unit, lambda d: "–" if d.pk_mean is None else amount(d.pk_mean)
            ),
            DoseColumn(
                "Pr(PK low)", "The chance that mean exposure is under the target", lambda d: chance(d.prob_pk_low)
            ),
        ]
    return columns
