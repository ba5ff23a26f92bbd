"""The look-ahead's answers as HTML, and for a trial that has ended, what it found."""

from collections.abc import Iterator

from pkboin.ahead.answer import Answer
from pkboin.ahead.outlook import Outlook
from pkboin.days import show_day
from pkboin.explain import phrases
from pkboin.explain.decision import Interval
from pkboin.explain.ladder import exposure_heading, exposure_text
from pkboin.record.view import Decided
from pkboin.text import count, percent
from pkboin_gui import theme
from pkboin_gui.widgets.prose import paragraph, table, title


def answer_text(answer: Answer) -> str:
    return f"{phrases.ACTION_SIGNS[answer.action]} {answer.text}"


def outlook_sections(outlook: Outlook) -> Iterator[str]:
    if pending := outlook.pending:
        yield title("Pending outcomes") + paragraph(pending.text)
        if len(pending.results) > 1:
            rows = ((answer_text(result.answer), str(result.ways), result.example) for result in pending.results)
            yield table(("Decision", "Ways", "Simplest way"), rows)
    if pk := outlook.pk:
        yield title("What PK added") + paragraph(pk.text) + paragraph(pk.range_text)
    if firm := outlook.firmness:
        yield title("How firm the decision is") + paragraph(firm.margin)
        if firm.reassessments:
            rows = ((change.who, change.change, answer_text(change.answer)) for change in firm.reassessments)
            yield paragraph(f"Of the {firm.outcomes} known outcomes, any one of these would change it:")
            yield table(("Patient", "If re-assessed", "The decision would be"), rows)
        else:
            yield paragraph(f"None of the {firm.outcomes} known outcomes would change it if re-assessed alone.")


def findings(decided: Decided) -> Iterator[str]:
    """What the next study's planners need: each tried dose's estimates, and how the trial came to them."""
    design, decision = decided.trial.design, decided.decision
    yield title("What the trial found") + paragraph(decision.summary)
    exposure = exposure_heading(design)[0]
    estimates = [
        (
            theme.marked(dose.label, "open" if dose.status == "admissible" else dose.status),
            str(dose.n),
            _estimate(dose.toxicity, dose.toxicity_interval),
            _estimate(dose.efficacy, dose.efficacy_interval),
            _estimate(dose.mean_utility, dose.utility_interval),
            *[exposure_text(design, dose)] * bool(exposure),
        )
        for dose in reversed(decision.doses)
        if dose.n
    ]
    if estimates:
        yield table(("Dose", "Patients", "DLT rate", "Response rate", "Utility", *filter(None, [exposure])), estimates)
        yield paragraph("In brackets: 95% credible intervals. ★ selected, ✕ eliminated.", theme.MUTED)
    cohorts = [
        (
            str(look.cohort),
            design.label(look.dose),
            f"{count(look.dlts, 'DLT')} and {count(look.responses, 'response')} in {look.patients}",
            phrases.advice(design, look.action, look.recommended) + (f" ({show_day(look.day)})" if look.day else ""),
        )
        for look in decision.history
    ]
    if cohorts:
        yield title("How it got there") + table(("Cohort", "Dose", "Outcomes", "The design then gave"), cohorts)


def _estimate(value: float | None, interval: Interval | None) -> str:
    if value is None or interval is None:
        return "–"
    return f"{percent(value)} ({100 * interval[0]:.0f} to {100 * interval[1]:.0f})"
