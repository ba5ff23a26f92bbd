"""The cautions that today's action raises."""

import numpy as np

from pkboin.conduct.dose_summary import DoseSummary
from pkboin.conduct.evidence import TODAY
from pkboin.conduct.replay import causes_of
from pkboin.conduct.verdict import Verdict
from pkboin.rules import cautions
from pkboin.rules.arrays import part


def cautions_raised(verdict: Verdict) -> dict[str, list[DoseSummary]]:
    """Each caution's name, in alphabetical order, with the doses that raise it."""
    design, doses, found = verdict.design, part(verdict.evidence.doses, TODAY), part(verdict.evidence.found, TODAY)
    earlier, today = (causes_of(design, [state]) for state in (verdict.history.before_today, verdict.eliminated))
    pending_responses = verdict.evidence.pending.responses[TODAY]
    raised = cautions.about_eliminations(design, earlier, today, doses, found, pending_responses)
    if verdict.chosen:
        raised |= cautions.about_dose(found, np.array([verdict.chosen - 1]))
        if verdict.action == "complete" and verdict.chosen == verdict.dose:
            raised |= cautions.about_selection(today, doses, verdict.selection)
    return {name: verdict.marked(marks) for name, marks in sorted(raised.items()) if marks.any()}
