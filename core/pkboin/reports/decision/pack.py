"""The committee's pack. The workbook and the PDF both render this one value, which never depends on when it is made."""

from pkboin.ahead.outlook import Outlook, look_ahead
from pkboin.days import show_day
from pkboin.progress import Checkpoint, no_checkpoint
from pkboin.record.revisions import revisions
from pkboin.record.view import Decided
from pkboin.reports.content import Document, Section
from pkboin.reports.decision import by_patient, estimates, front_page, looking_ahead, patient_plots, record
from pkboin.reports.design_facts import trial_title


def pack(decided: Decided, outlook: Outlook | None = None, checkpoint: Checkpoint = no_checkpoint) -> Document:
    """A look-ahead that was stored with the decision is used first, then the one given. Otherwise it is worked out."""
    trial, decision, state = decided.trial, decided.decision, decided.state
    stored = decided.recorded.outlook if decided.recorded else None
    outlook = stored or outlook or look_ahead(trial, None, checkpoint)
    revised = [revision.text for revision in revisions(state, checkpoint)] if state else []
    sections = []
    for name, blocks in {
        "Decision": front_page.blocks(decided, outlook, revised),
        "Patients": by_patient.listing(trial, decision),
        "Plots": patient_plots.blocks(trial, decision),
        "Reasons": estimates.reasons(trial.design, decision),
        "Estimates": estimates.estimates(trial.design, decision),
        "Looking ahead": looking_ahead.blocks(trial.design, decision, outlook),
        "Record": record.course(decided, revised),
        "Design": record.design(trial.design),
    }.items():
        checkpoint()
        if said := tuple(blocks):
            sections.append(Section(name, said))
    footer = f"Data as of {show_day(decision.as_of)} · PKBOIN {decided.version}"
    pin = decided.mark or "Not made from a trial file, so there is no audit trail."
    if state and not decided.mark:
        latest = state.entries[-1]
        footer, pin = f"{footer} · audit entry {latest.number}", f"Audit entry {latest.number}, hash {latest.hash}"
    return Document(trial_title(trial.design), footer, decided.mark, sections, pin)
