"""What the PK data added to today's decision, and how much the PK target matters."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from pkboin.ahead.answer import Answer, answer_of, answer_to
from pkboin.conduct.entries import exposures
from pkboin.conduct.trial import Trial
from pkboin.conduct.verdict import Verdict, judge
from pkboin.design import Design
from pkboin.explain import phrases
from pkboin.progress import Checkpoint, no_checkpoint
from pkboin.text import amount, percent

_STEP, _NEAR, _FAR_STEP, _REACH = 1.03, 2, 1.2, 10
_REFINEMENTS, _HIGHEST_SHARE = 11, 0.99
_SEARCH = "Checked in steps of 3%, and of 20% beyond half and twice the design's."


@dataclass(frozen=True)
class Edge:
    """The last PK target, going one way, at which the decision is the same, and the answer just beyond it.

    With several measures, `target` is a multiple of all their targets. Where binary PK has no values, it is the share.
    """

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


@dataclass(frozen=True)
class _Target:
    """The setting that is varied."""

    name: str
    value: float
    design_at: Callable[[float], Design]
    shown: Callable[[float], str]
    highest: float = math.inf


def without_pk(trial: Trial) -> Trial:
    """The same data under BOIN12 or TITE-BOIN12, which never eliminates a dose for its exposure."""
    looks = (replace(look, eliminations=tuple(g for g in look.eliminations if g.cause != "pk")) for look in trial.looks)
    method = "TITE-BOIN12" if trial.design.time_to_event else "BOIN12"
    return replace(trial, design=replace(trial.design, method=method), looks=tuple(looks)).undecided()


def pk_effect(trial: Trial, checkpoint: Checkpoint = no_checkpoint) -> PkEffect | None:
    """None without PK data, and while the dose is withheld."""
    if not trial.design.uses_pk or (live := judge(trial)).withheld or not any(dose.aucs for dose in live.doses):
        return None
    target, today, plain = _target_of(trial), judge(trial.undecided()), judge(without_pk(trial))
    other = answer_of(plain, today)
    same = (plain.rules_action, plain.rules_dose) == (today.rules_action, today.rules_dose)
    rule, why = (None, "") if same else _deciding_rule(today, plain)
    says = f"On the same data, {plain.trial.design.method} would say “{other.text}”"
    low, high = (_edge(today, target, up, checkpoint) for up in (False, True))
    ends = [
        target.shown(edge.target)
        + (f" ({side} that: “{edge.beyond.text}”)" if edge.beyond else " (as far as was searched)")
        for edge, side in ((low, "under"), (high, "over"))
    ]
    if not (low.beyond or high.beyond):
        ends[0] = target.shown(low.target)
    range_text = f"The decision is the same for {target.name} from {ends[0]} to {ends[1]}. {_SEARCH}"
    return PkEffect(other, rule, f"{says}. {why}" if rule else f"{says} too.", low, high, range_text)


def _target_of(trial: Trial) -> _Target:
    design = trial.design

    def scaled(factor: float) -> Design:
        return replace(design, pk_measures=tuple(replace(m, target=m.target * factor) for m in design.pk_measures))

    if design.binary_pk and all(map(math.isnan, exposures(design, trial.seen))):
        name = "a share who should reach the target"
        return _Target(name, design.pk_share, lambda share: replace(design, pk_share=share), percent, _HIGHEST_SHARE)
    if design.pk_measures:
        return _Target("PK targets", 1, scaled, lambda factor: f"{amount(factor, -1)} times the design's")
    return _Target(
        "a PK target",
        design.pk_target,
        lambda value: replace(design, pk_target=value),
        partial(phrases.exposure, design),
    )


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


def _edge(today: Verdict, target: _Target, up: bool, checkpoint: Checkpoint) -> Edge:
    trial, now = today.trial, answer_of(today, today)

    def answer_at(value: float) -> Answer:
        return answer_to(replace(trial, design=target.design_at(value)), today, checkpoint)

    same = float(target.value)
    end = max(same, min(same * _REACH, target.highest)) if up else same / _REACH
    while same != end:
        step = _STEP if 1 / _NEAR < same / target.value < _NEAR else _FAR_STEP
        other = min(same * step, end) if up else max(same / step, end)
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
