"""What the PK data added to today's decision, and how much the PK target matters."""

import math
from dataclasses import dataclass, replace

from pkboin.ahead.answer import Answer, answer_of, answer_to
from pkboin.conduct.trial import Trial
from pkboin.conduct.verdict import Verdict, judge
from pkboin.explain import phrases
from pkboin.progress import Checkpoint, no_checkpoint

_STEP, _REACH, _REFINEMENTS = 1.03, 10, 10


@dataclass(frozen=True)
class Edge:
    """The last PK target, going one way, at which the decision is the same, and the answer just beyond it."""

    target: float
    beyond: Answer | None
    """None if the decision stayed the same as far as was searched."""


@dataclass(frozen=True)
class PkEffect:
    """`rule` is "elimination", "wider" or "floor", or None if the design without PK decides the same."""

    without_pk: Answer
    rule: str | None
    text: str
    lowest: Edge
    highest: Edge
    range_text: str


def without_pk(trial: Trial) -> Trial:
    """The same data under BOIN12 or TITE-BOIN12, which never eliminates a dose for its exposure."""
    looks = (replace(look, eliminations=tuple(g for g in look.eliminations if g.cause != "pk")) for look in trial.looks)
    method = "TITE-BOIN12" if trial.design.time_to_event else "BOIN12"
    return replace(trial, design=replace(trial.design, method=method), looks=tuple(looks)).undecided()


def pk_effect(trial: Trial, checkpoint: Checkpoint = no_checkpoint) -> PkEffect | None:
    """None in a design without PK, and while the committee's pause or lapsed decision withholds the dose."""
    if not trial.design.uses_pk or judge(trial).withheld:
        return None
    design, today, plain = trial.design, judge(trial.undecided()), judge(without_pk(trial))
    other = answer_of(plain, today)
    same = (plain.rules_action, plain.rules_dose) == (today.rules_action, today.rules_dose)
    rule, why = (None, "") if same else _deciding_rule(today, plain)
    says = f"On the same data, {plain.trial.design.method} would say “{other.text}”"
    low, high = (_edge(today, step, checkpoint) for step in (1 / _STEP, _STEP))
    ends = [
        f"{phrases.exposure(design, edge.target)}"
        + (f" ({side} that: “{edge.beyond.text}”)" if edge.beyond else " (as far as was searched)")
        for edge, side in ((low, "under"), (high, "over"))
    ]
    range_text = f"The decision is the same for a PK target from {ends[0]} to {ends[1]}. Checked in steps of 3%."
    return PkEffect(other, rule, f"{says}. {why}" if rule else f"{says} too.", low, high, range_text)


def _deciding_rule(today: Verdict, plain: Verdict) -> tuple[str, str]:
    design, dose = today.trial.design, today.rules_dose
    low = [level for level, gone in sorted(today.eliminated.items()) if gone.cause == "pk"]
    if plain.rules_dose not in low:
        if today.rules_action == plain.rules_action == "complete":
            return "floor", "The PK floor made the difference: doses under it are passed over."
        if today.choice.widened[today.choice.dose[-1], -1]:
            admitted = design.label(dose or int(today.choice.dose[-1]) + 1)
            return "wider", f"The wider choice made the difference: {admitted} is admissible only by its exposure."
    return "elimination", f"The low-exposure rule made the difference: it eliminated {phrases.names(design, low)}."


def _edge(today: Verdict, step: float, checkpoint: Checkpoint) -> Edge:
    trial, now = today.trial, answer_of(today, today)

    def answer_at(target: float) -> Answer:
        return answer_to(replace(trial, design=replace(trial.design, pk_target=target)), today, checkpoint)

    same = float(trial.design.pk_target)
    end = same * _REACH if step > 1 else same / _REACH
    while same != end:
        other = min(same * step, end) if step > 1 else max(same * step, end)
        if not (beyond := answer_at(other)).same_as(now):
            for _ in range(_REFINEMENTS):
                middle = math.sqrt(same * other)
                if (answer := answer_at(middle)).same_as(now):
                    same = middle
                else:
                    other, beyond = middle, answer
            return Edge(same, beyond)
        same = other
    return Edge(end, None)
