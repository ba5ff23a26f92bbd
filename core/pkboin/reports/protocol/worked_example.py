"""One synthetic trial under the design, with each decision made by the engine."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from pkboin.design import Design
from pkboin.explain import phrases
from pkboin.explain.decide import decide
from pkboin.explain.decision import Decision
from pkboin.reports.protocol.document import Block, Grid, Heading, Prose
from pkboin.rounding import fixed
from pkboin.simulation.cases import Case
from pkboin.simulation.settings import Settings
from pkboin.simulation.trace import as_conducted, trace
from pkboin.study.scenarios import starting_scenarios
from pkboin.text import count, percent

_REVIEWS_SHOWN, _MOST_COHORTS = 7, 40


def example_decisions(design: Design) -> list[Decision]:
    """The first reviews, and the last one unless the trial is very long."""
    size = min(design.max_patients, _MOST_COHORTS * design.cohort_size)
    scenario = starting_scenarios(design, design)[design.dose_count // 2]
    case = Case(replace(design, max_patients=size), scenario, Settings(trials=1))
    trials = as_conducted(case, trace(case, [1])[0])
    last = trials[_REVIEWS_SHOWN:][-1:] if size == design.max_patients else []
    return [decide(trial) for trial in (*trials[:_REVIEWS_SHOWN], *last)]


def example(design: Design) -> Iterator[Block]:
    decisions = example_decisions(design)
    yield Heading("A worked example", new_page=True)
    yield Prose(
        "The patients below are synthetic: they come from one simulated trial of this design. Each recommendation, "
        "and its reason, is what the program gave on the data known at that review."
    )
    rows = [_review(design, decision) for decision in decisions]
    if len(decisions) > _REVIEWS_SHOWN and decisions[-1].cohort != _REVIEWS_SHOWN + 1:
        rows.insert(-1, ["…", "", "", ""])
    headings = ["After cohort", "All patients so far at that cohort's dose", "Recommendation", "Why"]
    yield Grid("The reviews of a synthetic trial", [headings, *rows], (1.1, 3.3, 2.7, 6.4), text_columns=4)
    yield from _comparison(design, decisions)


def _review(design: Design, decision: Decision) -> list[str]:
    dose = decision.doses[(decision.current_dose or 1) - 1]

    def events(number: int, noun: str, pending: int) -> str:
        return count(number, noun) + f" (not yet known for {pending})" * bool(pending)

    dlts = events(dose.dlts, "DLT", dose.pending_dlts)
    responses = events(dose.responses, "response", dose.pending_responses)
    seen = f"{count(dose.n, 'patient')} at {dose.label}: {dlts}, {responses}"
    why = " ".join([decision.summary, *(f"Caution: {caution.text}" for caution in decision.cautions)])
    return [str(decision.cohort), seen, phrases.advice(design, decision.action, decision.dose), why]


def _comparison(design: Design, decisions: Sequence[Decision]) -> Iterator[Block]:
    """The arithmetic of the review that compared the most tried doses."""

    def tried(decision: Decision) -> int:
        return sum(decision.doses[dose - 1].n > 0 for dose in decision.admissible)

    compared = [d for d in decisions if d.action in ("escalate", "stay", "deescalate") and len(d.admissible) > 1]
    if (decision := max(compared, key=tried, default=None)) is None:
        return
    doses = [decision.doses[dose - 1] for dose in decision.admissible]
    pending = ", counting a pending outcome by its expected value" * design.time_to_event
    yield Prose(
        f"After cohort {decision.cohort} there were {len(doses)} candidates. For each, x is the sum of its patients' "
        f"scores over 100{pending}. Its desirability is the probability that a Beta(1 + x, 1 + n − x) variable is "
        f"over {design.benchmark:.4g}. The highest is marked."
    )
    rows = [
        [d.label, str(d.n), str(d.dlts), str(d.responses), fixed(d.quasi_events, 2), percent(d.desirability)]
        for d in doses
    ]
    chosen = frozenset((row, 5) for row, dose in enumerate(doses, 1) if dose.dose == decision.dose)
    headings = ["Candidate", "Patients (n)", "DLTs", "Responses", "x", "Desirability"]
    yield Grid(f"The comparison after cohort {decision.cohort}", [headings, *rows], (2, *[1] * 5), 1, chosen)
