"""The design's lookup tables for a protocol, computed by the rules themselves on complete data."""

from dataclasses import dataclass

import numpy as np

from pkboin.design import MAX_PATIENTS, Design
from pkboin.errors import InputError
from pkboin.explain.decision import DoseSummary
from pkboin.rules import statistics
from pkboin.rules.arrays import Mask
from pkboin.rules.findings import assess, over_escalation_boundary
from pkboin.rules.statistics import Counts

MOST_ROWS = 200_000
BOUNDARY_HEADINGS = (
    "Patients",
    "May escalate: DLTs ≤",
    "De-escalate: DLTs ≥",
    "Eliminate for safety: DLTs ≥",
    "Eliminate for futility: responses ≤",
)


@dataclass(frozen=True, slots=True)
class RankRow:
    """`both` is None where u₂ + u₃ = 100, since it then does not matter. An eliminated row has no rank."""

    n: int
    dlts: int
    responses: int
    both: int | None
    quasi_events: float
    desirability: float
    rank: int | None

    def describes(self, dose: DoseSummary) -> bool:
        """Whether this is the dose's row today. A dose with pending outcomes has none."""
        same_counts = (self.n, self.dlts, self.responses) == (dose.n, dose.dlts, dose.responses)
        complete = not (dose.pending_dlts or dose.pending_responses)
        return same_counts and complete and abs(self.quasi_events - dose.quasi_events) < 1e-9


@dataclass(frozen=True)
class BoundaryRow:
    """Counts among n patients at a dose. None means that no count does it."""

    n: int
    escalate_up_to: int | None
    deescalate_from: int | None
    unsafe_from: int | None
    futile_up_to: int | None


def usual_extent(design: Design) -> int:
    """Three cohorts, as in the published table."""
    return min(3 * design.cohort_size, MAX_PATIENTS)


def rank_table(design: Design, up_to: int | None = None) -> list[RankRow]:
    """A row for each n (multiples of the cohort size) and count of outcomes. Ties share the lowest rank."""
    up_to = usual_extent(design) if up_to is None else up_to
    if not 0 <= up_to <= MAX_PATIENTS:
        raise InputError(f"the table cannot go up to {up_to} patients: the number must be from 0 to {MAX_PATIENTS}")
    overlap_matters = abs(design.utility_neither + design.utility_both - 100) > 1e-9
    rows: list[tuple[int, int, int, int]] = []
    for n in range(0, up_to + 1, design.cohort_size):
        for dlts, responses in np.ndindex(n + 1, n + 1):
            least = max(0, dlts + responses - n)
            most = min(dlts, responses) if overlap_matters else least
            rows += [(n, dlts, responses, both) for both in range(least, most + 1)]
            if len(rows) > MOST_ROWS:
                raise InputError(f"a table up to {up_to} patients has over {MOST_ROWS:,} rows: ask for fewer")
    doses = statistics.tally(design, Counts(*np.array(rows).T))
    found = assess(design, doses)
    eliminated = found.unsafe | found.futile
    ranks = np.searchsorted(np.sort(found.score[~eliminated]), found.score) + 1
    columns = doses.quasi_events, statistics.desirability(design, doses.n, doses.quasi_events), ranks * ~eliminated
    return [
        RankRow(n, dlts, responses, both if overlap_matters else None, x, desirability, rank or None)
        for (n, dlts, responses, both), x, desirability, rank in zip(rows, *(c.tolist() for c in columns), strict=True)
    ]


def boundary_table(design: Design) -> list[BoundaryRow]:
    """A row for each n from 1 to the sample size."""

    def edge(counts: Mask, which: int) -> int | None:
        return int(np.flatnonzero(counts)[which]) if counts.any() else None

    rows = []
    for n in range(1, design.max_patients + 1):
        events = np.arange(n + 1)
        found = assess(design, statistics.tally(design, Counts(np.full(n + 1, n), events, events, events)))
        escalates = ~over_escalation_boundary(design, found.toxicity)
        rows.append(
            BoundaryRow(
                n, edge(escalates, -1), edge(found.over_boundary, 0), edge(found.unsafe, 0), edge(found.futile, -1)
            )
        )
    return rows
