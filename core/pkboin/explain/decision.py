"""A decision: the one value that the card, the tables, the plots, the report and the JSON all display."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from pkboin.conduct.dose_summary import DoseSummary as DoseSummary
from pkboin.conduct.dose_summary import Interval as Interval
from pkboin.conduct.dose_summary import Status as Status
from pkboin.conduct.pending import PendingOutcome as PendingOutcome
from pkboin.conduct.trial import DOSING_ACTIONS, Action, Elimination, RecordedLook
from pkboin.conduct.verdict import PhaseName
from pkboin.days import Day, iso_day
from pkboin.rules.arrays import DECIMALS
from pkboin.rules.next_dose import Row

if TYPE_CHECKING:
    import pandas as pd

ROWS = tuple(row.name.lower() for row in Row)
"""The kinds of step that are a row of the table of admissible doses."""


@dataclass(frozen=True)
class Step:
    """One step of the reasoning. `kind` names its rule, and `observed` is its numbers in a few words."""

    kind: str
    text: str
    observed: str = ""
    numbers: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Caution:
    name: str
    text: str


@dataclass(frozen=True)
class CohortLook:
    """A cohort, and the look after it. `given` is the dose of the cohort that followed."""

    cohort: int
    day: Day | None
    dose: int
    patients: int
    dlts: int
    responses: int
    action: Action
    recommended: int | None
    given: int | None
    eliminations: tuple[Elimination, ...]
    record: RecordedLook | None
    phase: PhaseName = ""


@dataclass(frozen=True)
class Departure:
    """A dose chosen or given against the recommendation. `cohort` got it, or is None if none has yet."""

    cohort: int | None
    text: str


@dataclass(frozen=True)
class Decision:
    """What the design advises, and why. Doses are levels from 1.

    `dose` is the next dose, or with "complete" the OBD. `next_dose` is the dose for the next `places` patients:
    the committee's, once it has recorded one. `mtd` and `pk_floor` are given with "complete"; the interim
    estimates are always there.
    """

    action: Action
    dose: int | None
    headline: str
    summary: str
    as_of: Day
    cohort: int | None
    current_dose: int | None
    evaluable: int
    next_dose: int | None
    places: int
    fills_cohort: bool
    doses: tuple[DoseSummary, ...]
    eliminations: tuple[Elimination, ...]
    admissible: tuple[int, ...]
    steps: tuple[Step, ...]
    cautions: tuple[Caution, ...]
    warnings: tuple[str, ...]
    mtd: int | None
    pk_floor: int | None
    interim_mtd: int | None
    interim_pk_floor: int | None
    pending: tuple[PendingOutcome, ...]
    wait_until: Day | None
    history: tuple[CohortLook, ...]
    departures: tuple[Departure, ...]
    standing: RecordedLook | None
    needs_new_decision: bool
    uncounted: tuple[str, ...] = ()
    """The patients whose DLT is entered, but comes after `as_of`."""
    decided_by: str = ""
    """The kind of the step that settled the headline. Empty in a decision recorded by version 1.0."""
    by_exposure: tuple[int, ...] = ()
    """The lower doses that are admissible only by their exposure."""
    phase: PhaseName = ""

    @property
    def uncounted_dlts(self) -> int:
        return len(self.uncounted)

    @property
    def next_patients(self) -> int | None:
        """How many to enrol now, if the action or the committee gives a next dose. 0 if the committee chose none."""
        return self.places if self.next_dose else 0 if self.action in DOSING_ACTIONS else None

    @property
    def row(self) -> Step | None:
        """The row of the table of admissible doses that applied, if the rules got as far as that."""
        return next((step for step in self.steps if step.kind in ROWS), None)

    @property
    def runner_up(self) -> int | None:
        """The best admissible dose that was not chosen."""
        final = self.action == "complete"
        rivals = [self.doses[dose - 1] for dose in self.admissible if dose != self.dose]
        scores = {d.dose: round((d.mean_utility or 0) if final else d.desirability, DECIMALS) for d in rivals}
        return max(sorted(scores, reverse=not final), key=scores.__getitem__, default=None)

    @property
    def reasons(self) -> list[str]:
        return [step.text for step in self.steps]

    @property
    def eliminated(self) -> dict[int, str]:
        """The cause for each eliminated dose."""
        return {gone.dose: gone.cause for gone in self.eliminations}

    def to_dict(self) -> dict[str, Any]:
        """The object that `pkboin decide --json` prints."""
        return {
            "action": self.action,
            "dose": self.dose,
            "eliminated": {str(dose): cause for dose, cause in self.eliminated.items()},
            "mtd": self.mtd,
            "pk_floor": self.pk_floor,
            "cautions": [caution.name for caution in self.cautions],
            "reasons": self.reasons,
            "warnings": list(self.warnings),
            "doses": [row | _option_fields(dose) for row, dose in zip(self._dose_rows(), self.doses, strict=True)],
            "headline": self.headline,
            "as_of": iso_day(self.as_of),
            "admissible": list(self.admissible),
            "next_dose": self.next_dose,
            "needs_new_decision": self.needs_new_decision,
            "next_patients": self.next_patients,
            "uncounted_dlts": self.uncounted_dlts,
            "decided_by": self.decided_by or None,
            "phase": self.phase or None,
        }

    def dose_table(self) -> "pd.DataFrame":
        """A row for each dose, indexed by level, with the fields of the JSON's `doses`. What is undefined is NaN.

        With several PK measures, each one's mean is in a column such as "pk_mean:Ctrough".
        """
        import pandas as pd

        means = [{f"pk_mean:{name}": mean for name, mean in dose.pk_means} for dose in self.doses]
        rows = [row | more for row, more in zip(self._dose_rows(), means, strict=True)]
        return pd.DataFrame(rows).astype(dict.fromkeys((*_REAL_FIELDS, *means[0]), float)).set_index("dose")

    def _dose_rows(self) -> list[dict[str, Any]]:
        names = ("dose", "label", "status", "n", "dlts", "responses", *_REAL_FIELDS)
        return [{name: getattr(dose, name) for name in names} for dose in self.doses]


def _option_fields(dose: DoseSummary) -> dict[str, Any]:
    """Each is there only in a design that uses its option."""
    fields = {
        "pk_means": dict(dose.pk_means),
        "toxicity_levels": list(dose.toxicity_levels),
        "efficacy_levels": list(dose.efficacy_levels),
    }
    return {name: value for name, value in fields.items() if value}


_REAL_FIELDS = (
    "toxicity",
    "efficacy",
    "quasi_events",
    "desirability",
    "prob_toxic",
    "prob_futile",
    "pk_mean",
    "prob_pk_low",
    "mean_utility",
)
