"""The design's lookup tables for a protocol, computed by the rules themselves on complete data."""

from dataclasses import dataclass, replace

import numpy as np

from pkboin.design import MAX_PATIENTS, Design
from pkboin.errors import InputError
from pkboin.explain.decision import DoseSummary
from pkboin.rules import statistics
from pkboin.rules.arrays import Mask, Whole
from pkboin.rules.findings import Findings, assess
from pkboin.rules.next_dose import Row, choose
from pkboin.rules.phases import MAIN, Phase
from pkboin.rules.statistics import Counts
from pkboin.text import count, percent

MOST_ROWS = 200_000
_HEADINGS = {
    "n": "Patients",
    "first_stage_up_to": "First stage, escalate: DLTs ≤",
    "escalate_up_to": "May escalate: DLTs ≤",
    "explore_up_to": "Must try an untried dose above: DLTs ≤",
    "deescalate_from": "Must de-escalate: DLTs ≥",
    "unsafe_from": "Eliminate for safety: DLTs ≥",
    "futile_up_to": "Eliminate for futility: responses ≤",
}


@dataclass(frozen=True, slots=True)
class RankRow:
    """`both` is None where it does not matter, as when u₂ + u₃ = 100. An eliminated row has no rank."""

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
    first_stage_up_to: int | None
    escalate_up_to: int | None
    explore_up_to: int | None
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
    neither, response, dlt, both_ = design.ungraded_utilities
    overlap_matters = abs(neither + both_ - response - dlt) > 1e-11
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


def rank_note(design: Design) -> str:
    """What a reader of the rank table, of dose paths or of an outcome string must be told. Empty without levels."""
    if not any(len(scale.names) > 2 for scale in (design.toxicity_scale, design.efficacy_scale)):
        return ""
    return "Outcomes are ungraded here: a yes or a no scores the mean of the levels on its side."


def boundary_table(design: Design) -> list[BoundaryRow]:
    """A row for each n from 1 to the sample size, found by choosing the next dose after each count of DLTs."""
    sizes = range(1, design.max_patients + 1)
    return [
        row for at in range(0, len(sizes), _SIZES_AT_ONCE) for row in _rows(design, sizes[at : at + _SIZES_AT_ONCE])
    ]


def boundary_columns(design: Design) -> dict[str, str]:
    """The fields of `BoundaryRow` that this design uses, in order, with their headings."""
    unused = ["first_stage_up_to"] * (not design.toxicity_first) + ["explore_up_to"] * (not design.explore_at)
    return {field: heading for field, heading in _HEADINGS.items() if field not in unused}


def boundary_notes(design: Design) -> list[str]:
    """What the counts cannot show."""
    notes = [
        "Counts are for the current dose, with every outcome known. Short of “must”, the most desirable admissible "
        "dose comes next, and that can be a lower one at any count."
    ]
    if design.no_way_down == "stop":
        notes.append("If it must de-escalate and no lower dose is open, the trial stops; at the first dose, it stays.")
    else:
        notes.append("If it must de-escalate and no lower dose is open, the trial stays.")
    if design.stay_on_one_of_three:
        notes.append("With 1 DLT in 3 patients, it stays.")
    if design.toxicity_first:
        notes.append(
            f"Until a dose has {count(design.toxicity_first, 'patient')}, the first-stage column replaces “may "
            "escalate”: over its count the trial stays, unless it must de-escalate. Only safety eliminates."
        )
    if design.titrate_up_to:
        notes.append(
            f"In titration, up to {design.label(design.titrate_up_to)}, one patient with no DLT always escalates. "
            "Afterwards, a lower dose with a DLT and fewer than 3 patients comes before every column."
        )
    return notes


def escalation_legend(design: Design) -> str:
    """What the line at λ_e does, for a plot."""
    when = f"from {count(design.settle_at, 'patient')}" if design.settle_at > 1 else ""
    when = " and ".join(filter(None, ["in the first stage" * bool(design.toxicity_first), when])) if when else ""
    unless = f", except to an untried dose from {design.explore_at}" * bool(design.explore_at)
    return f"Over {percent(design.escalation_boundary)}: no escalation{f' {when}' * bool(when)}{unless}"


def deescalation_legend(design: Design) -> str:
    """What the line at λ_d does, for a plot."""
    spares = design.stay_on_one_of_three and design.deescalation_boundary <= 1 / 3
    return f"From {percent(design.deescalation_boundary)}: must de-escalate{', except at 1 of 3' * spares}"


_SIZES_AT_ONCE = 50


def _rows(design: Design, sizes: range) -> list[BoundaryRow]:
    """Each count is a trial of its own, at the second of three open doses whose neighbours are untried."""
    n = np.repeat(sizes, np.add(sizes, 1))
    events = np.concatenate([np.arange(size + 1) for size in sizes])
    second = np.array([[0], [1], [0]])
    found = assess(design, statistics.tally(design, Counts(n * second, *[events * second] * 3)))
    tried_above = replace(found, n=found.n + np.array([[0], [0], [1]]))
    open_doses, current = np.ones(found.n.shape, bool), np.ones(n.shape, np.int8)

    def admitted(findings: Findings, phase: Phase = MAIN) -> Mask:
        return choose(design, open_doses, findings, ~open_doses, current, phase).admissible

    lower, here, above = admitted(tried_above)
    marks = {
        "first_stage_up_to": admitted(found, Phase(np.array(False), n < design.toxicity_first))[2]
        & (n < design.toxicity_first),
        "escalate_up_to": above,
        "explore_up_to": choose(design, open_doses, found, ~open_doses, current).row == Row.EXPLORES,
        "deescalate_from": lower & ~here,
        "unsafe_from": found.unsafe[1],
        "futile_up_to": found.futile[1],
    }
    starts = np.flatnonzero(events == 0)
    edges = [_edges(field, marked, events, starts) for field, marked in marks.items()]
    return [BoundaryRow(*row) for row in zip(sizes, *edges, strict=True)]


def _edges(field: str, marked: Mask, events: Whole, starts: Whole) -> list[int | None]:
    """For each n, the largest marked count, or for a field that ends in "from" the smallest."""
    if field.endswith("from"):
        edges = np.minimum.reduceat(np.where(marked, events, MAX_PATIENTS + 1), starts)
    else:
        edges = np.maximum.reduceat(np.where(marked, events, -1), starts)
    return [edge if 0 <= edge <= MAX_PATIENTS else None for edge in edges.tolist()]
