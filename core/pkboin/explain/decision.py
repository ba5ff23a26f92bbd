"""A decision: the one value that the card, the tables, the plots, the report and the JSON all display."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from pkboin.conduct.trial import Action, Elimination, RecordedLook
from pkboin.days import Day, iso_day

if TYPE_CHECKING:
    import pandas as pd

Interval = tuple[float, float]
Status = Literal["recommended", "admissible", "open", "eliminated"]


@dataclass(frozen=True)
class DoseSummary:
    """The statistics of one dose. What is undefined is None. Intervals are 95% equal-tailed credible intervals."""

    dose: int
    label: str
    status: Status
    n: int
    dlts: int
    responses: int
    pending_dlts: int
    pending_responses: int
    dlt_ess: float
    response_ess: float
    quasi_events: float
    desirability: float
    aucs: int
    toxicity: float | None = None
    efficacy: float | None = None
    mean_utility: float | None = None
    prob_toxic: float | None = None
    prob_futile: float | None = None
    toxicity_fit: float | None = None
    toxicity_interval: Interval | None = None
    efficacy_interval: Interval | None = None
    utility_interval: Interval | None = None
    pk_mean: float | None = None
    pk_fit: float | None = None
    prob_pk_low: float | None = None
    pk_interval: Interval | None = None
    pk_posterior: Interval | None = None
    """The mean and standard deviation of the true mean's posterior, before truncation at 0."""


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
class PendingOutcome:
    """`known_by` is the day on which it is known if no event occurs, if the patient has a start date.

    `entered` is a yes or no that is already in the list, but does not count yet.
    """

    patient: str
    dose: int
    outcome: Literal["dlt", "response"]
    known_by: Day | None
    overdue: bool
    holds_trial: bool
    entered: bool | None = None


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
            "doses": self._dose_rows(),
            "headline": self.headline,
            "as_of": iso_day(self.as_of),
            "admissible": list(self.admissible),
            "next_dose": self.next_dose,
            "needs_new_decision": self.needs_new_decision,
        }

    def dose_table(self) -> "pd.DataFrame":
        """A row for each dose, indexed by level, with the fields of the JSON's `doses`. What is undefined is NaN."""
        import pandas as pd

        return pd.DataFrame(self._dose_rows()).astype(dict.fromkeys(_REAL_FIELDS, float)).set_index("dose")

    def _dose_rows(self) -> list[dict[str, Any]]:
        names = ("dose", "label", "status", "n", "dlts", "responses", *_REAL_FIELDS)
        return [{name: getattr(dose, name) for name in names} for dose in self.doses]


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
