"""How patients are simulated, and how many trials."""

import numbers
from collections.abc import Callable
from dataclasses import dataclass

from pkboin.errors import InputError, Problem

MAX_TRIALS = 100_000_000
ACCRUALS = ("fixed", "poisson")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The defaults are the paper's model. Raises `InputError`, listing every impossible setting.

    `late_share` is the share of events in the second half of their window. At 0.5 events fall uniformly,
    and otherwise their times are Weibull. `auc_delay` is the days from a patient's start until the AUC is known.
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

    def __post_init__(self) -> None:
        problems = []
        for name, (fits, expected) in _RANGES.items():
            value = getattr(self, name)
            if isinstance(value, bool) or not isinstance(value, numbers.Real) or not fits(float(value)):
                problems.append(Problem(f"{name} is {value}, but must be {expected}", name))
            else:
                object.__setattr__(self, name, int(getattr(self, name)) if name in _WHOLE else float(value))
        if self.accrual not in ACCRUALS:
            problems.append(Problem(f"accrual is “{self.accrual}”, but must be fixed or poisson", "accrual"))
        if problems:
            raise InputError(*problems)


_WHOLE = ("trials", "seed")
_DAYS = (lambda value: 0 <= value <= 3650, "a number of days from 0 to 3650")
_RANGES: dict[str, tuple[Callable[[float], bool], str]] = {
    "trials": (lambda value: 1 <= value <= MAX_TRIALS and value % 1 == 0, f"a whole number from 1 to {MAX_TRIALS:,}"),
    "seed": (lambda value: 0 <= value < 2**63 and value % 1 == 0, "a whole number from 0 up"),
    "cv": (lambda value: 0 <= value <= 10, "from 0 to 10, such as 0.25"),
    "g_p": (lambda value: -100 <= value <= 100, "from -100 to 100, such as 1"),
    "correlation": (lambda value: -1 <= value <= 1, "from -1 to 1"),
    "accrual_days": _DAYS,
    "late_share": (lambda value: 0.01 <= value <= 0.99, "a proportion from 0.01 to 0.99"),
    "auc_delay": _DAYS,
}
