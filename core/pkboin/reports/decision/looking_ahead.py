"""The pack's look ahead: the next cohort, pending outcomes, how firm the decision is, and what PK added."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from pkboin.ahead.answer import Answer, Closed
from pkboin.ahead.firmness import Firmness
from pkboin.ahead.outlook import Outlook
from pkboin.ahead.paths import NextCohort, Path
from pkboin.ahead.pending import Resolutions
from pkboin.conduct.trial import Elimination
from pkboin.design import Design
from pkboin.explain import phrases
from pkboin.explain.decision import Decision
from pkboin.reports import figures
from pkboin.reports.content import Block, Cell, Column, Entry, Heading, Table, Text, Title, even_parts, filled, words
from pkboin.text import count, percent

_MOST_COLUMNS = 5


def blocks(design: Design, decision: Decision, outlook: Outlook) -> Iterator[Block]:
    parts = [
        *(_next_cohort(design, outlook.next_cohort) if decision.action not in ("complete", "stop") else ()),
        *_pending(design, decision, outlook.pending),
        *(_firmness(design, outlook.firmness) if outlook.firmness else ()),
        *([Heading("What PK added"), Text(outlook.pk.text), Text(outlook.pk.range_text)] if outlook.pk else ()),
    ]
    if parts:
        yield Title("Looking ahead", "Each answer is what the program would say if those data were entered.")
        yield from parts


def eliminated_doses(design: Design, eliminations: Iterable[Elimination | Closed]) -> str:
    """ "10 mg (futility); 80 mg and 160 mg (safety)"."""
    by_cause: dict[str, list[int]] = defaultdict(list)
    for gone in eliminations:
        by_cause[phrases.CAUSE_NAMES[gone.cause]].append(gone.dose)
    return "; ".join(f"{phrases.names(design, doses)} ({cause})" for cause, doses in by_cause.items())


def _next_cohort(design: Design, cohort: NextCohort) -> Iterator[Block]:
    yield Heading("The next cohort")
    yield Text(" ".join(cohort.notes))
    if not cohort.paths:
        return
    grid: dict[tuple[int, int], list[Path]] = defaultdict(list)
    for path in cohort.paths:
        grid[path.dlts, path.responses].append(path)
    counts = range(cohort.size + 1)
    for panel in even_parts(counts, _MOST_COLUMNS):
        rows: list[list[Entry]] = [
            [Cell(count(dlts, "DLT"), "strong"), *(_square(design, grid[dlts, n]) for n in panel)] for dlts in counts
        ]
        yield Table([words(""), *(Column(count(n, "response")) for n in panel)], rows, even=True)
    yield Text("Each chance is predictive: from independent beta-binomial counts of DLTs and responses.", "note")


def _square(design: Design, paths: Sequence[Path]) -> Cell:
    """The same counts can decide differently, by how many patients had both a DLT and a response."""
    both: dict[str, list[Path]] = defaultdict(list)
    for path in paths:
        both[_worded(design, path.answer)].append(path)
    lines = []
    for text, alike in both.items():
        numbers = " or ".join(map(str, sorted(path.outcomes.count("B") for path in alike)))
        lead = f"If {numbers} had both: " * (len(both) > 1)
        lines.append(f"{lead}{text}\nchance {percent(sum(path.probability for path in alike))}")
    actions = {path.answer.action for path in paths}
    return Cell("\n".join(lines), actions.pop() if len(actions) == 1 else "plain")


def _worded(design: Design, answer: Answer) -> str:
    gone = eliminated_doses(design, answer.eliminated)
    return f"{phrases.ACTION_SIGNS[answer.action]} {answer.text}" + f"\nEliminates {gone}" * bool(gone)


def _answer(design: Design, answer: Answer) -> Cell:
    return Cell(_worded(design, answer), answer.action)


def _pending(design: Design, decision: Decision, pending: Resolutions | None) -> Iterator[Block]:
    if not decision.pending:
        return
    yield Heading("Pending outcomes")
    if pending:
        yield Text(pending.text, "strong")
    if pending and len(pending.results) > 1:
        ways = Column("Ways in the sample" if pending.sampled else "Ways")
        rows: list[list[Entry]] = [
            [_answer(design, result.answer), result.ways, result.example] for result in pending.results
        ]
        yield Table([words("Decision"), ways, words("The simplest of those ways")], rows)
    yield filled(
        [*map(words, ("Patient", "Dose", "Outcome")), Column("Known by"), words("Remark")],
        (
            [
                *(outcome.patient, design.label(outcome.dose), phrases.OUTCOME_NAMES[outcome.outcome]),
                figures.day(outcome.known_by),
                "; ".join(["Overdue"] * outcome.overdue + ["Holds the trial"] * outcome.holds_trial),
            ]
            for outcome in decision.pending
        ),
    )


def _firmness(design: Design, firmness: Firmness) -> Iterator[Block]:
    yield Heading("How firm the decision is")
    yield Text(f"{firmness.margin} {firmness.line}")
    if firmness.reassessments:
        yield Table(
            [*map(words, ("Any one of these patients", "Dose", "If re-assessed", "The decision would be"))],
            [
                [each.who, design.label(each.dose), each.change, _answer(design, each.answer)]
                for each in firmness.reassessments
            ],
        )
