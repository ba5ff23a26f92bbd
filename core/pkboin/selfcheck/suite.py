"""Running every check."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from pkboin.progress import Checkpoint, no_checkpoint
from pkboin.selfcheck import boundaries, decisions, round_trips, simulations
from pkboin.selfcheck.check import Check, Measurement, Probe, failure


@dataclass(frozen=True)
class Group:
    """`source` says where the expected values come from."""

    name: str
    source: str
    checks: Callable[[], Iterable[Probe | Measurement]]


GROUPS = (
    Group("Boundaries", boundaries.SOURCE, boundaries.checks),
    Group("Decisions", decisions.SOURCE, decisions.checks),
    Group("Options", decisions.SOURCE, partial(decisions.checks, decisions.WITH_OPTIONS)),
    Group("Simulation", simulations.SOURCE, simulations.checks),
    Group("Files", round_trips.SOURCE, round_trips.checks),
)


def run_checks(checkpoint: Checkpoint = no_checkpoint) -> list[Check]:
    """A check that raises has failed. Only `checkpoint`, called before each check, can end the run early."""
    results = []
    for group in GROUPS:
        try:
            pending = list(group.checks())
            if not pending:
                raise ValueError("there are none")
        except Exception as error:
            results.append(failure(group.name, "The known answers can be read", "They are read", error))
            continue
        for check in pending:
            checkpoint()
            results.append(check.run(group.name))
    return results


def all_passed(checks: Sequence[Check]) -> bool:
    return bool(checks) and all(check.passed for check in checks)


def verdict(checks: Sequence[Check]) -> str:
    if all_passed(checks):
        return f"All {len(checks)} checks passed."
    failed = sum(not check.passed for check in checks)
    return f"{failed} of {len(checks)} checks FAILED. Do not use this installation for decisions."


def tally(checks: Iterable[Check]) -> dict[str, tuple[int, int]]:
    """How many passed and how many failed, in each group."""
    counts: dict[str, tuple[int, int]] = {}
    for check in checks:
        passed, failed = counts.get(check.group, (0, 0))
        counts[check.group] = passed + check.passed, failed + (not check.passed)
    return counts
