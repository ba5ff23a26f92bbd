"""Looking ahead: the next cohort, pending outcomes, how firm the decision is, and what PK added."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from pkboin.ahead.answer import Answer
from pkboin.ahead.firmness import Firmness
from pkboin.ahead.outlook import Outlook
from pkboin.ahead.paths import NextCohort, Path
from pkboin.ahead.pending import Resolutions
from pkboin.conduct.trial import Elimination
from pkboin.design import Design
from pkboin.explain import phrases
from pkboin.reports.excel import styles
from pkboin.reports.excel.workbook import Cell, Column, Page, Report, Value, day_cell
from pkboin.text import count, percent

_LEAST_COLUMNS = 4


def add_outlook(report: Report, design: Design, outlook: Outlook) -> None:
    columns = max(_LEAST_COLUMNS, outlook.next_cohort.size + 1 if outlook.next_cohort.paths else 0)
    page = report.page("Looking ahead", [13, *[22] * columns], landscape=columns > 5)
    page.title("Looking ahead", "Each answer is what the program would say if those data were entered.")
    _next_cohort(page, design, outlook.next_cohort)
    if outlook.pending:
        _pending(page, design, outlook.pending)
    if outlook.firmness:
        _firmness(page, design, outlook.firmness)
    if outlook.pk:
        page.heading("What PK added")
        page.paragraph(outlook.pk.text)
        page.paragraph(outlook.pk.range_text)


def eliminated_doses(design: Design, eliminations: Sequence[Elimination]) -> str:
    """ "10 mg (futility); 80 mg and 160 mg (safety)"."""
    by_cause: dict[str, list[int]] = defaultdict(list)
    for gone in eliminations:
        by_cause[phrases.CAUSE_NAMES[gone.cause]].append(gone.dose)
    return "; ".join(f"{phrases.names(design, doses)} ({cause})" for cause, doses in by_cause.items())


def _next_cohort(page: Page, design: Design, cohort: NextCohort) -> None:
    page.heading("The next cohort")
    for note in cohort.notes:
        page.paragraph(note)
    if not cohort.paths:
        return
    grid: dict[tuple[int, int], list[Path]] = defaultdict(list)
    for path in cohort.paths:
        grid[path.dlts, path.responses].append(path)
    counts, head = range(cohort.size + 1), replace(styles.TABLE_HEAD, align="center")
    page.gap()
    page.row(["", *(count(responses, "response") for responses in counts)], head)
    for dlts in counts:
        squares = [_square(design, grid[dlts, responses]) for responses in counts]
        page.row([Cell(count(dlts, "DLT"), replace(head, rule="")), *(answer for answer, _ in squares)], height=20)
        page.row([Cell("Probability", replace(head, bold=False)), *(chance for _, chance in squares)])
    page.paragraph("Probabilities are predictive: independent beta-binomial counts of DLTs and responses.", styles.NOTE)


def _square(design: Design, paths: Sequence[Path]) -> tuple[Cell, Cell]:
    """The same counts can decide differently, by how many patients had both a DLT and a response."""
    answers = {_worded(design, path.answer) for path in paths}
    if len(answers) == 1:
        text = answers.pop()
    else:
        text = "\n".join(
            f"If {path.outcomes.count('B')} had both ({percent(path.probability)}): {_worded(design, path.answer)}"
            for path in paths
        )
    actions = {path.answer.action for path in paths}
    style = replace(styles.action_style(actions.pop()) if len(actions) == 1 else styles.TABLE_CELL, align="center")
    chance = sum(path.probability for path in paths)
    return Cell(text, replace(style, rule="", bold=True)), Cell(
        chance, replace(style, rule=styles.MUTED), styles.CHANCE
    )


def _worded(design: Design, answer: Answer) -> str:
    gone = eliminated_doses(design, answer.eliminated)
    return f"{phrases.ACTION_SIGNS[answer.action]} {answer.text}" + f"\nEliminates {gone}" * bool(gone)


def _answer(design: Design, answer: Answer) -> Cell:
    return Cell(_worded(design, answer), styles.action_style(answer.action))


def _pending(page: Page, design: Design, pending: Resolutions) -> None:
    page.heading("Pending outcomes")
    page.paragraph(pending.text, styles.STRONG)
    # An answer's eliminations are those of its simplest way only, so they are left out.
    _table(
        page,
        ["Ways in the sample" if pending.sampled else "Ways", "Decision", "The simplest of those ways"],
        (
            [result.ways, _answer(design, replace(result.answer, eliminated=())), result.example]
            for result in pending.results
        ),
    )
    rows: Iterable[list[Value | Cell]] = (
        [
            *(outcome.patient, design.label(outcome.dose), phrases.OUTCOME_NAMES[outcome.outcome]),
            day_cell(outcome.known_by),
            "; ".join(["Overdue"] * outcome.overdue + ["Holds the trial"] * outcome.holds_trial),
        ]
        for outcome in pending.outcomes
    )
    _table(page, ["Patient", "Dose", "Outcome", "Window ends", "Remark"], rows)


def _firmness(page: Page, design: Design, firmness: Firmness) -> None:
    page.heading("How firm the decision is")
    page.paragraph(firmness.margin)
    decisive = len(firmness.reassessments)
    page.paragraph(
        f"Of {count(firmness.outcomes, 'known outcome')}, {decisive or 'none'} would alone change it if re-assessed."
    )
    if decisive:
        rows: Iterable[list[Value | Cell]] = (
            [found.patient.id, design.label(found.patient.dose), found.change, _answer(design, found.answer)]
            for found in firmness.reassessments
        )
        _table(page, ["Patient", "Dose", "Re-assessment", "Decision"], rows)


def _table(page: Page, headings: Sequence[str], rows: Iterable[Sequence[Value | Cell]]) -> None:
    """The last column takes the rest of the page's width."""
    columns = [Column(heading, align="left") for heading in headings]
    page.gap()
    page.table([*columns[:-1], replace(columns[-1], span=len(page.widths) - len(columns) + 1)], rows)
