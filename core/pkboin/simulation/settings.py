"""How patients are simulated, and how many trials."""

import numbers
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from pkboin.errors import InputError, Problem
from pkboin.simulation.links import LINKS, STRENGTHS, Link
from pkboin.text import listing

MAX_TRIALS = 100_000_000
ACCRUALS = ("fixed", "poisson")
EXPOSURES = ("normal", "lognormal")
CHOICES = {"accrual": ACCRUALS, "exposure": EXPOSURES, "toxicity_link": LINKS, "efficacy_link": LINKS}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The defaults are the paper's model. Raises `InputError`, listing every impossible setting.

    `late_share` is the share of events in the second half of their window. At 0.5 events fall uniformly,
    and otherwise their times are Weibull. `auc_delay` is the days from a patient's start until the AUC is known.
    A link whose own strength is None takes `g_p`.
    """

    trials: int = 2000
    seed: int = 1
    cv: float = 0.25
    g_p: float = 1.0
    correlation: float = 0.0
    accrual_days: float = 10.0
    accrual: str = "fixed"
    late_share: float = 0.5
    auc_delay: float = 0.0
    exposure: str = "normal"
    toxicity_link: str = "linear"
    g_toxicity: float | None = None
    efficacy_link: str = "linear"
    g_efficacy: float | None = None

    def __post_init__(self) -> None:
        problems = []
        for name, (fits, expected) in _RANGES.items():
            value = getattr(self, name)
            if value is None and name in _OPTIONAL:
                continue
            if isinstance(value, bool) or not isinstance(value, numbers.Real) or not fits(float(value)):
                problems.append(Problem(f"{name} is {value}, but must be {expected}", name))
            else:
                object.__setattr__(self, name, int(getattr(self, name)) if name in _WHOLE else float(value))
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) not in choices:
                problems.append(Problem(f"{name} is “{value}”, but must be {listing(choices, 'or')}", name))
        if problems := problems + list(self._strength_problems({problem.field for problem in problems})):
            raise InputError(*problems)

    def link(self, outcome: str) -> Link:
        """The link of "toxicity" or of "efficacy"."""
        own = getattr(self, f"g_{outcome}")
        return Link(getattr(self, f"{outcome}_link"), self.g_p if own is None else own)

    def _strength_problems(self, already_bad: set[str | None]) -> Iterator[Problem]:
        for outcome in ("toxicity", "efficacy"):
            field = "g_p" if getattr(self, f"g_{outcome}") is None else f"g_{outcome}"
            if already_bad & {field, f"{outcome}_link"}:
                continue
            link = self.link(outcome)
            least, most = STRENGTHS[link.shape]
            if not least <= link.strength <= most:
                takes = f"the {link.shape} link for {outcome} takes a strength from {least} to {most}"
                advice = f": change it, or set g_{outcome}" * (field == "g_p")
                yield Problem(f"{field} is {link.strength:g}, but {takes}{advice}", field)


_WHOLE = ("trials", "seed")
_OPTIONAL = ("g_toxicity", "g_efficacy")
_DAYS = (lambda value: 0 <= value <= 3650, "a number of days from 0 to 3650")
_STRENGTH = (lambda value: -100 <= value <= 100, "from -100 to 100, such as 1")
_RANGES: dict[str, tuple[Callable[[float], bool], str]] = {
    "trials": (lambda value: 1 <= value <= MAX_TRIALS and value % 1 == 0, f"a whole number from 1 to {MAX_TRIALS:,}"),
    "seed": (lambda value: 0 <= value < 2**63 and value % 1 == 0, "a whole number from 0 up"),
    "cv": (lambda value: 0 <= value <= 10, "from 0 to 10, such as 0.25"),
    "g_p": _STRENGTH,
    "g_toxicity": _STRENGTH,
    "g_efficacy": _STRENGTH,
    "correlation": (lambda value: -1 <= value <= 1, "from -1 to 1"),
    "accrual_days": _DAYS,
    "late_share": (lambda value: 0.01 <= value <= 0.99, "a proportion from 0.01 to 0.99"),
    "auc_delay": _DAYS,
}
