"""What the engine says on changed data."""

from dataclasses import dataclass

from pkboin.conduct.trial import Action, CauseName, Trial
from pkboin.conduct.verdict import Verdict, judge
from pkboin.explain import phrases
from pkboin.progress import Checkpoint


@dataclass(frozen=True)
class Closed:
    dose: int
    cause: CauseName


@dataclass(frozen=True)
class Answer:
    """`eliminated` holds the doses that are open today and would not be.

    `overruled` says that a recorded decision would stand in place of `dose`.
    """

    action: Action
    dose: int | None
    text: str
    eliminated: tuple[Closed, ...] = ()
    overruled: bool = False

    def same_as(self, other: "Answer") -> bool:
        return (self.action, self.dose) == (other.action, other.dose)


def answer_of(verdict: Verdict, today: Verdict) -> Answer:
    design = verdict.design
    text = phrases.advice(design, verdict.action, verdict.dose)
    if verdict.to_review:
        by_the_rules = phrases.advice(design, verdict.rules_action, verdict.rules_dose)
        text = f"New decision needed: the design would give “{by_the_rules}”"
    elif verdict.standing and verdict.overruled:
        text += f" (the committee's choice of {phrases.chosen(design, verdict.standing.chosen)} stands)"
    newly = tuple(
        Closed(dose, gone.cause) for dose, gone in sorted(verdict.eliminated.items()) if dose not in today.eliminated
    )
    return Answer(verdict.action, verdict.dose, text, newly, verdict.overruled)


def answer_to(changed: Trial, today: Verdict, checkpoint: Checkpoint) -> Answer:
    checkpoint()
    return answer_of(judge(changed), today)
