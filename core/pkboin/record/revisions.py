"""What the data as they now stand would have given at each recorded decision."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from pkboin.conduct.trial import NO_COHORT, Trial
from pkboin.conduct.verdict import judge
from pkboin.explain import phrases
from pkboin.explain.unstarted import lapsed_before_its_cohort
from pkboin.progress import Checkpoint, no_checkpoint
from pkboin.record.state import Recorded, State


@dataclass(frozen=True)
class Revision:
    """A recorded decision that later data or a correction would have changed. The record stands."""

    recorded: Recorded
    text: str


def revisions(state: State, checkpoint: Checkpoint = no_checkpoint) -> Iterator[Revision]:
    """Each recorded look again, on its own day and under its own design, with the data as they are today."""
    if state.problems:
        return
    # A decision that has lapsed does not stand, and the card says so.
    today = judge(state.trial())
    lapsed = today.to_review or lapsed_before_its_cohort(today)
    latest_edit = max((entry.number for entry in state.entries if entry.table_name == "patients"), default=0)
    in_force = {done.look.cohort: done for done in state.recorded if done.look.is_the_look}
    for cohort in (NO_COHORT, lapsed.cohort if lapsed else NO_COHORT):
        in_force.pop(cohort, None)
    for recorded in in_force.values():
        look, protocol = recorded.look, recorded.protocol
        if recorded.key > latest_edit:
            continue
        checkpoint()
        patients = tuple(
            patient if dose == patient.dose else replace(patient, dose=dose)
            for patient in state.patients
            if patient.cohort <= look.cohort and (dose := state.protocol.level_in(protocol, patient.dose))
        )
        # A look can be frozen long after its cohort, so what came before it in the trail may concern later ones.
        before = (done for done in state.recorded if done.key < recorded.key and done.look.cohort <= look.cohort)
        earlier = tuple(done.look_in(protocol) for done in before)
        rulings = tuple(act for act in state.rulings_in(protocol, recorded.key) if act.cohort <= look.cohort)
        trial = Trial(protocol.design, patients, look.day, earlier, rulings, state.row_keys).undecided()
        now = judge(trial.with_cohort_closed() if look.frozen else trial)
        gone = sorted(now.eliminated)
        if (now.rules_action, now.rules_dose) != (look.action, look.dose):
            would = f"“{phrases.advice(protocol.design, now.rules_action, now.rules_dose)}”"
        elif gone != [elimination.dose for elimination in look.eliminations]:
            would = f"the same, with {phrases.names(protocol.design, gone) or 'no dose'} eliminated"
        else:
            continue
        was = phrases.advice(protocol.design, look.action, look.dose)
        yield Revision(
            recorded,
            f"The decision {phrases.when(look.cohort)} was “{was}”; the current data would have given {would}. "
            "The record stands.",
        )
