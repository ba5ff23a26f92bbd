"""Where each dose stands, in a physician's words. It reads the decision, and applies no rule of its own."""

from dataclasses import dataclass
from typing import Literal

from pkboin.conduct.trial import Elimination, Trial
from pkboin.design import Design
from pkboin.explain.decision import Decision, DoseSummary
from pkboin.explain.phrases import as_compared
from pkboin.rules.arrays import DECIMALS
from pkboin.text import count

Kind = Literal["chosen", "beaten", "out_of_reach", "eliminated", "open"]

BEST_BALANCE = "best balance of response and DLTs"
_SHORT_LABEL = 12
# The rows of the table of admissible doses, each with why it keeps a neighbouring dose, or the current one, out.
_BARS = {
    "late_dlt": "a DLT at a lower dose is looked into first",
    "untried": "no evaluable patient at {here} yet",
    "titration": "titration only goes up",
    "one_of_three": "1 DLT in 3 at {here} calls for three more there",
    "no_way_down": "too many DLTs at {here}",
    "too_toxic": "too many DLTs at {here}",
    "first_stage": "at this stage only the DLTs at {here} decide",
    "explores": "the untried dose above {here} is tried first",
    "settles": "DLTs at {here} are too frequent to go higher",
    "compares": "1 DLT in 3 at {here} rules out going higher",
}
_BARS_EVERY_HIGHER_DOSE = ("late_dlt", "untried", "one_of_three", "no_way_down", "too_toxic", "settles")


@dataclass(frozen=True)
class Standing:
    kind: Kind
    verdict: str
    reason: str = ""


def row_of(decision: Decision) -> str:
    """The row of the table of admissible doses that applied, if the decision got that far."""
    return step.kind if (step := decision.row) else ""


def took_step(decision: Decision, kind: str) -> bool:
    return any(step.kind == kind for step in decision.steps)


def current(decision: Decision) -> DoseSummary:
    return decision.doses[(decision.current_dose or decision.dose or 1) - 1]


def next_open(decision: Decision, step: int) -> int | None:
    """The nearest open dose over the current one if `step` is 1, or under it if `step` is -1."""
    onward = range(current(decision).dose + step, len(decision.doses) + 1 if step > 0 else 0, step)
    return next((dose for dose in onward if decision.doses[dose - 1].status != "eliminated"), None)


def level_with(one: DoseSummary, other: DoseSummary, final: bool) -> bool:
    scores = {as_compared(dose.mean_utility if final else dose.desirability) for dose in (one, other)}
    return len(scores) == 1


def shortfall(loser: DoseSummary, winner: DoseSummary) -> str:
    """What a tried dose's patients did worse than another's. Empty if on average they did no worse."""
    if round(loser.quasi_events / loser.n - winner.quasi_events / winner.n, DECIMALS) >= 0:
        return ""
    more_toxic = round((loser.toxicity or 0) - (winner.toxicity or 0), DECIMALS) > 0
    less_active = round((loser.efficacy or 0) - (winner.efficacy or 0), DECIMALS) < 0
    faults = ["higher DLT rate"] * more_toxic + ["lower response rate"] * less_active
    return ", ".join(faults) or "worse outcomes overall"


def mtd_to_mark(decision: Decision) -> int | None:
    """An MTD so far means nothing before a DLT, and misleads at or over a dose that is being left for toxicity."""
    if decision.action == "complete":
        return decision.mtd
    mtd = decision.interim_mtd
    leaving = row_of(decision) in ("too_toxic", "no_way_down") and (mtd or 0) >= current(decision).dose
    return None if leaving or not any(dose.dlts for dose in decision.doses) else mtd


def sole_candidate(obd: int, floor: int | None) -> str:
    """Why a dose is selected that was compared with no other."""
    if obd < (floor or 1):
        return "the highest open, tried dose up to the MTD"
    return f"the only open, tried dose {'from the PK floor' if (floor or 1) > 1 else 'up'} to the MTD"


def levels_text(design: Design, dose: DoseSummary) -> str:
    """ "1 PR, 2 SD; 1 grade 2". The mildest toxicity goes unsaid, and a plain design has no levels."""
    efficacy = list(zip(dose.efficacy_levels, design.efficacy_levels, strict=False))
    toxicity = list(zip(dose.toxicity_levels, design.toxicity_levels, strict=False))[1:]
    sides = (", ".join(f"{n} {name}" for n, name in reversed(side) if n) for side in (efficacy, toxicity))
    return "; ".join(filter(None, sides))


def standing(trial: Trial, decision: Decision, dose: DoseSummary) -> Standing:
    record, gone = decision.standing, next((g for g in decision.eliminations if g.dose == dose.dose), None)
    if record and record.chosen != decision.dose:
        if dose.dose == record.chosen:
            return Standing("chosen", "The committee's choice", "although it is eliminated" * bool(gone))
        if dose.dose == decision.dose:
            return Standing("open", "The design's choice", "the committee's decision stands")
    if gone:
        return _eliminated(trial, gone)
    if decision.action == "complete":
        return _at_the_end(trial, decision, dose)
    if decision.action in ("escalate", "stay", "deescalate"):
        return _in_the_choice(trial, decision, dose)
    if dose.dose == decision.dose:
        short = f"the cohort is {count(decision.places, 'patient')} short" * decision.fills_cohort
        return Standing("chosen", "Next dose", short or "the trial starts here")
    if decision.action == "stop" and row_of(decision):
        return _out_of_reach(trial, decision, dose)
    if uncounted := dose.uncounted_dlts:
        return Standing("open", f"{count(uncounted, 'DLT')} not counted", "after the data date")
    if not dose.n and (later := sum(patient.dose == dose.dose for patient in trial.unseen)):
        return Standing("open", f"{count(later, 'patient')} not counted", "starting after the data date")
    awaited = {outcome.patient for outcome in decision.pending if outcome.holds_trial and outcome.dose == dose.dose}
    if awaited and not (decision.needs_new_decision or trial.pause or trial.held_by_uncounted):
        return Standing("open", "Waiting", f"outcomes are pending for {count(len(awaited), 'patient')}")
    return Standing("open", "Open" if dose.n or dose.dose == decision.current_dose else "Untried")


def _eliminated(trial: Trial, gone: Elimination) -> Standing:
    source = trial.design.label(gone.source)
    if gone.cause == "committee":
        return Standing("eliminated", "Closed", f"by the committee{', for safety' * gone.for_safety}")
    if gone.cause == "safety":
        why = "too toxic" if gone.source == gone.dose else f"above {source}, which is too toxic"
    elif gone.cause == "futility":
        why = "too few responses"
    else:
        why = "too little exposure"
    return Standing("eliminated", "Eliminated", why)


def _in_the_choice(trial: Trial, decision: Decision, dose: DoseSummary) -> Standing:
    if dose.dose == decision.dose:
        return Standing("chosen", "Next dose", _why_chosen(decision, dose))
    if dose.dose not in decision.admissible:
        return _out_of_reach(trial, decision, dose)
    winner = decision.doses[(decision.dose or 1) - 1]
    if level_with(dose, winner, final=False):
        why = "a tie goes to the higher dose"
    elif not dose.n:
        why = f"untried, and {winner.label} is doing well"
    elif not winner.n:
        why = "results so far do not beat trying a new dose"
    else:
        why = shortfall(dose, winner) or _by_numbers(dose, winner)
    return _beaten(winner, why)


def _beaten(winner: DoseSummary, why: str) -> Standing:
    return Standing("beaten", f"Beaten by {winner.label}" if len(winner.label) <= _SHORT_LABEL else "Beaten", why)


def _by_numbers(loser: DoseSummary, winner: DoseSummary) -> str:
    """Of two doses that did alike, the score can favour either the better known or the less known."""
    if winner.n < loser.n:
        return f"{winner.label} has had fewer patients, so it may yet prove better"
    return f"{winner.label} has more patients behind its results"


def _why_chosen(decision: Decision, dose: DoseSummary) -> str:
    row, here = row_of(decision), current(decision)
    if len(decision.admissible) > 1:
        if took_step(decision, "tie"):
            return "the higher of equally good doses"
        if not dose.n:
            return "untried, and may do better"
        rivals = (decision.doses[level - 1] for level in decision.admissible if level != dose.dose)
        if as_good := next((rival for rival in rivals if rival.n and not shortfall(rival, dose)), None):
            return (
                "fewer patients, so it may yet prove better"
                if dose.n < as_good.n
                else "more patients behind its results"
            )
        return BEST_BALANCE
    if row == "late_dlt":
        return "its DLT needs more patients to judge"
    if row == "titration":
        return "no DLT yet, so one patient goes a step up"
    if row == "explores":
        return f"untried, and {here.label} has had {count(here.n, 'patient')}"
    if dose.dose < here.dose:
        return "the nearest open dose below"
    if dose.dose > here.dose:
        return f"few enough DLTs at {here.label}" if row == "first_stage" else "the only dose within reach"
    return {
        "untried": "it has no evaluable patient yet",
        "one_of_three": "1 DLT in 3 calls for three more",
        "too_toxic": "many DLTs, but no lower dose is open",
        "first_stage": "the trial cannot go higher, and need not go lower",
    }.get(row, "the only dose within reach")


def _out_of_reach(trial: Trial, decision: Decision, dose: DoseSummary) -> Standing:
    row, here = row_of(decision), current(decision)
    why = _BARS[row].format(here=here.label)
    if dose.dose == here.dose:
        if row in ("too_toxic", "no_way_down"):
            return Standing(
                "out_of_reach", "Too many DLTs", "the trial steps down" if decision.dose else "and no way down"
            )
        if row in ("titration", "first_stage"):
            return Standing("out_of_reach", "Passed", "few enough DLTs" if here.dlts else "no DLT")
        return Standing("out_of_reach", "Left for now", why if row == "late_dlt" else "the untried dose is tried first")
    if dose.dose > here.dose and row not in _BARS_EVERY_HIGHER_DOSE:
        if took_step(decision, "blocked"):
            why = "past a dose with too many DLTs"
        elif dose.dose != next_open(decision, 1):
            why = "more than one step up"
    elif (
        dose.dose < here.dose
        and row not in ("late_dlt", "titration")
        and dose.dose != (below := next_open(decision, -1))
    ):
        skips = any(admitted < (below or 0) for admitted in decision.admissible)
        why = "too little exposure" if skips and dose.aucs else "more than one step down"
    return Standing("out_of_reach", "Out of reach", why)


def _at_the_end(trial: Trial, decision: Decision, dose: DoseSummary) -> Standing:
    obd, floor = decision.dose, decision.pk_floor or 1
    if dose.dose == obd:
        compared = len(decision.admissible) > 1
        return Standing("chosen", "Selected", BEST_BALANCE if compared else sole_candidate(dose.dose, floor))
    if not dose.n:
        return Standing("out_of_reach", "Not selected", "never tried")
    if obd and dose.dose in decision.admissible:
        winner = decision.doses[obd - 1]
        tied = level_with(dose, winner, final=True)
        why = "a tie goes to the lower dose" if tied else shortfall(dose, winner) or _by_numbers(dose, winner)
        return _beaten(winner, why)
    if decision.mtd is None:
        return Standing("out_of_reach", "Not selected", "no dose is tolerated")
    if dose.dose > decision.mtd:
        return Standing("out_of_reach", "Not selected", f"above the MTD, {trial.design.label(decision.mtd)}")
    return Standing("out_of_reach", "Not selected", f"less exposure than {trial.design.label(floor)}, the PK floor")
