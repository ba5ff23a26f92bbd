"""A check before it is run, and after."""

from collections.abc import Callable
from dataclasses import dataclass

from pkboin_resources import FOLDER

KNOWN_ANSWERS = FOLDER / "known_answers"


@dataclass(frozen=True)
class Check:
    group: str
    name: str
    expected: str
    actual: str
    passed: bool


@dataclass(frozen=True)
class Probe:
    """`observe` runs the program and words the result. It passes if those are the expected words."""

    name: str
    expected: str
    observe: Callable[[], str]

    def run(self, group: str) -> Check:
        try:
            actual = self.observe()
        except Exception as error:
            return failure(group, self.name, self.expected, error)
        return Check(group, self.name, self.expected, actual, actual == self.expected)


@dataclass(frozen=True)
class Measurement:
    """`observe` runs the program and gives a number. It passes if that is within `tolerance` of the expected one."""

    name: str
    expected: float
    tolerance: float
    decimals: int
    observe: Callable[[], float]

    def run(self, group: str) -> Check:
        expected = f"{self.expected:.{self.decimals}f} ± {self.tolerance:.{self.decimals}f}"
        try:
            actual = self.observe()
            passed = bool(abs(actual - self.expected) <= self.tolerance)
        except Exception as error:
            return failure(group, self.name, expected, error)
        return Check(group, self.name, expected, f"{actual:.{self.decimals + 1}f}", passed)


def failure(group: str, name: str, expected: str, error: Exception) -> Check:
    return Check(group, name, expected, f"{type(error).__name__}: {error}", False)
