"""The committee's acts: recording a decision, ruling on doses and cohorts, and amending the design."""

from collections.abc import Iterator, Sequence

from pkboin.ahead.outlook import Outlook, look_ahead
from pkboin.conduct.evidence import gather, known_with_dlt
from pkboin.conduct.trial import NO_COHORT, RecordedLook, Ruling, RulingKind, Trial
from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.explain import phrases
from pkboin.explain.decide import decide
from pkboin.explain.decision import Decision
from pkboin.progress import Checkpoint, no_checkpoint
from pkboin.record import codec
from pkboin.record.audit import Change, Edit, added_row
from pkboin.record.carrying_over import carried_over
from pkboin.record.changes import cell_changes, dated, removed_row
from pkboin.record.deltas import delta_text
from pkboin.record.edits import remember
from pkboin.record.rows import Row
from pkboin.record.state import Protocol, State
from pkboin.text import count, listing, sentence_case
from pkboin.version import __version__


def decision_to_record(state: State) -> Decision:
    """Today's decision afresh, whatever dose was recorded for this cohort before."""
    return decide(state.trial().undecided())


def outlook_to_record(state: State, checkpoint: Checkpoint = no_checkpoint) -> Outlook:
    """The look-ahead that goes with `decision_to_record`. It can take a while."""
    return look_ahead(state.trial().undecided(), checkpoint=checkpoint)


def hazards(design: Design, decision: Decision, chosen: int | None) -> list[str]:
    """What makes a choice need a second confirmation."""
    if chosen is None or chosen == decision.dose:
        return []
    found = []
    if gone := next((gone for gone in decision.eliminations if gone.dose == chosen), None):
        found.append(sentence_case(f"{design.label(chosen)} is {phrases.not_open(gone)}."))
    reached = decision.current_dose or design.start_dose - 1
    if skipped := [dose.dose for dose in decision.doses if reached < dose.dose < chosen and not dose.n]:
        found.append(f"Going to {design.label(chosen)} skips {phrases.names(design, skipped)}, which no one has tried.")
    return found


def record_decision(
    state: State, chosen: int | None, by: str, reason: str = "", confirmed: bool = False, outlook: Outlook | None = None
) -> Edit:
    trial, decision = state.trial(), decision_to_record(state)
    if trial.pause:
        raise InputError("The trial is paused. Resume it before recording a decision.")
    if trial.held_by_uncounted:
        raise InputError(decision.summary)
    if not by.strip():
        raise InputError("Say who made the decision.")
    if chosen is not None and not 1 <= chosen <= state.design.dose_count:
        raise InputError(f"The design has no dose level {chosen}.")
    if chosen != decision.dose and not reason.strip():
        raise InputError("Departing from the recommendation needs a reason.")
    if not confirmed and (found := hazards(state.design, decision, chosen)):
        raise InputError(*found, "That choice needs a second confirmation.")
    look = RecordedLook(
        cohort=trial.last_cohort,
        day=trial.as_of,
        action=decision.action,
        dose=decision.dose,
        chosen=chosen,
        eliminations=decision.eliminations,
        by=by.strip(),
        reason=reason.strip(),
        with_dlt=tuple(sorted(known_with_dlt(trial, gather(trial), state.design.dose_count, trial.last_cohort))),
    )
    before = next((done.stored_decision for done in reversed(state.recorded) if done.stored_decision), None)
    seen = delta_text(codec.dump(decision), before), codec.dump(outlook) if outlook else ""
    return Edit("Record a decision", (_stored(state, 0, look, *seen),))


def possible_rulings(trial: Trial, decision: Decision) -> dict[RulingKind, tuple[int, ...]]:
    """The rulings that make sense today, each with the doses that it can be about."""
    gone = {elimination.dose: elimination for elimination in decision.eliminations}
    unsafe = {dose for dose, elimination in gone.items() if elimination.for_safety}
    levels = range(1, trial.design.dose_count + 1)
    on_doses: dict[RulingKind, tuple[int, ...]] = {
        "close_dose": tuple(dose for dose in levels if dose not in gone),
        "close_for_safety": tuple(dose for dose in levels if dose not in unsafe),
        # Doses eliminated for safety reopen from the bottom up.
        "reopen": tuple(dose for dose in gone if dose - 1 not in unsafe),
    }
    on_trial: dict[RulingKind, bool] = {
        "close_cohort": any(step.kind in ("enrol", "short_cohort") for step in decision.steps),
        "pause": not (trial.pause or trial.early_end),
        "resume": bool(trial.pause or trial.early_end),
        "end": decision.cohort is not None and not trial.early_end,
    }
    return {kind: () for kind, fits in on_trial.items() if fits} | {k: doses for k, doses in on_doses.items() if doses}


def rule(state: State, kind: RulingKind, by: str, reason: str, dose: int | None = None) -> Edit:
    trial = state.trial()
    decision = decide(trial)
    doses = possible_rulings(trial, decision).get(kind)
    if doses is None or dose not in (doses or [None]):
        raise InputError("That ruling does not apply to the trial as it stands.")
    if not (by.strip() and reason.strip()):
        raise InputError("A ruling needs a reason, and the name of who made it.")
    lifts = next((gone.cause for gone in decision.eliminations if gone.dose == dose and kind == "reopen"), None)
    evidence = gather(trial)
    ruling = Ruling(
        kind=kind,
        cohort=trial.last_cohort,
        day=trial.as_of,
        dose=dose and state.protocol.dose_ids[dose - 1],
        lifts=lifts,
        with_dlt=tuple(sorted(known_with_dlt(trial, evidence, dose or 0, trial.last_cohort))),
        by=by.strip(),
        reason=reason.strip(),
        futile=bool(lifts and dose and evidence.found.futile[dose - 1, -1]),
    )
    return Edit("Committee ruling", (added_row("rulings", len(state.entries) + 1, {"ruling": codec.dump(ruling)}),))


def amend(state: State, design: Design, origins: Sequence[int | None]) -> Edit:
    """`origins` gives, for each level of the new design, its level in the old one, or None if it is new."""
    old, kept = state.protocol, [level for level in origins if level is not None]
    if len(origins) != design.dose_count or kept != sorted(set(kept) & set(range(1, old.design.dose_count + 1))):
        raise InputError("The existing doses must keep their order.")
    if removed := sorted(doses_in_use(state) - set(kept)):
        used = phrases.names(old.design, removed)
        raise InputError(f"The trial has used {used}. A dose that has been used can be closed, but not removed.")
    undated = [row.patient.id for row in state.rows if row.cells["start_date"] is None]
    if undated and design.time_to_event and not old.design.time_to_event:
        raise InputError(f"{design.method} needs start dates. Enter them first for {listing(undated, most=6)}.")
    # The number of this amendment's first entry is larger than any identity given before.
    unused = iter(range(100 * (len(state.entries) + 1), 100 * (len(state.entries) + 2)))
    new = Protocol(design, tuple(next(unused) if level is None else old.dose_ids[level - 1] for level in origins))
    if new == old:
        return Edit("Amend the design", ())
    looks = [*_unrecorded_start(state, new), *_unrecorded_looks(state)]
    changes = [_stored(state, index, look) for index, look in enumerate(looks)]
    changes += [removed_row(state, place.key) for place in _places_lost(state, origins)]
    changes += remember(state, "design", codec.dump(new)).changes
    moved = [c for key, cells in carried_over(state, design).cells.items() for c in cell_changes(state, key, cells)]
    edit = Edit("Amend the design", (*changes, *moved))
    # No one has looked at a patient again, so an outcome that changes sides is no newer than the data.
    return dated(edit, state.cutoff) if moved else edit


def amendment_effects(state: State, design: Design, origins: Sequence[int | None]) -> list[str]:
    """What an amendment does to the values that patients already have, for the one who confirms it."""
    lost = _places_lost(state, origins)
    places = f"With the removed dose {'goes' if len(lost) == 1 else 'go'} {count(len(lost), 'planned place')}."
    return [*carried_over(state, design).sentences, *[places] * bool(lost)]


def _places_lost(state: State, origins: Sequence[int | None]) -> list[Row]:
    return [place for place in state.places if isinstance(dose := place.cells["dose"], int) and dose not in origins]


def doses_in_use(state: State) -> set[int]:
    """The levels that a patient, a recorded dose or a ruling refers to."""
    used = [row.cells["dose"] for row in state.rows] + [ruling.dose for ruling in state.rulings_in(state.protocol)]
    for recorded in state.recorded:
        look = recorded.look_in(state.protocol)
        used += [look.dose, look.chosen]
    return {level for level in used if isinstance(level, int)}


def _unrecorded_start(state: State, new: Protocol) -> Iterator[RecordedLook]:
    """The starting dose of a trial that has begun, if the amendment would move it."""
    start = state.design.start_dose
    moves = state.protocol.level_in(new, start) != new.design.start_dose
    if moves and state.rows and not any(done.look.cohort == NO_COHORT for done in state.recorded):
        yield RecordedLook(NO_COHORT, state.cutoff, "start", start, start, (), frozen=True)


def _unrecorded_looks(state: State) -> Iterator[RecordedLook]:
    """The earlier looks, as the design now in force gives them."""
    patients = [row.patient for row in state.rows]
    if len({patient.cohort for patient in patients}) < 2:
        return
    for look in decide(state.trial()).history[:-1]:
        if not any(done.look.cohort == look.cohort and done.look.is_the_look for done in state.recorded):
            day = look.day or state.cutoff
            yield RecordedLook(
                look.cohort, day, look.action, look.recommended, look.given, look.eliminations, frozen=True
            )


def _stored(state: State, offset: int, look: RecordedLook, decision: str = "", outlook: str = "") -> Change:
    cells = {"look": codec.dump(look), "design": state.setting("design"), "version": __version__, "decision": decision}
    return added_row("decisions", len(state.entries) + 1 + offset, cells | {"outlook": outlook})
