"""The dose summary as text, for the terminal and the window."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from pkboin.design import Design
from pkboin.explain import phrases
from pkboin.explain.decision import Decision, DoseSummary
from pkboin.explain.ladder import exposure_heading, exposure_text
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

    def events(number: int, patients: int, pending: int, rate: float | None) -> str:
        return (
            "–" if rate is None else f"{number} of {patients}{f', {pending} pending' * bool(pending)} ({percent(rate)})"
        )

    rate = " The rate allows for pending outcomes."
    columns = [
        DoseColumn("Dose", "", lambda d: d.label),
        DoseColumn("Status", "", lambda d: phrases.status(d, decision)),
        DoseColumn("n", "Evaluable patients", lambda d: str(d.n)),
        DoseColumn("DLTs", f"Patients with a DLT.{rate}", lambda d: events(d.dlts, d.n, d.pending_dlts, d.toxicity)),
        DoseColumn(
            "Responses",
            f"Patients who responded.{rate}",
            lambda d: events(d.responses, d.n, d.pending_responses, d.efficacy),
        ),
        DoseColumn("Desirability", "The chance that the utility beats the benchmark", lambda d: chance(d.desirability)),
        DoseColumn("Utility", "Posterior mean utility, which selects the OBD", lambda d: share(d.mean_utility)),
        DoseColumn("Pr(toxic)", "The chance that the DLT rate is over the limit", lambda d: chance(d.prob_toxic)),
        DoseColumn(
            "Pr(futile)", "The chance that the response rate is under the minimum", lambda d: chance(d.prob_futile)
        ),
    ]
    if design.uses_pk:
        columns += [
            *(DoseColumn(f"Mean {m.name}", m.unit, partial(_measure_mean, m.name)) for m in design.pk_measures),
            DoseColumn(*exposure_heading(design), lambda d: exposure_text(design, d) or "–"),
            DoseColumn("Pr(PK low)", "The chance that exposure is under the target", lambda d: chance(d.prob_pk_low)),
        ]
    return columns


def _measure_mean(name: str, dose: DoseSummary) -> str:
    mean = dict(dose.pk_means).get(name)
    return "–" if mean is None else amount(mean)
