"""Bad input, reported with its place and value."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """One thing wrong with the input. `row` counts from 0 in whatever list was checked."""

    message: str
    field: str | None = None
    row: int | None = None


class InputError(ValueError):
    """The input cannot be used. The message lists every problem found, one a line."""

    def __init__(self, *problems: Problem | str) -> None:
        self.problems = tuple(Problem(p) if isinstance(p, str) else p for p in problems)
        super().__init__("\n".join(problem.message for problem in self.problems))

    def within(self, place: object) -> "InputError":
        """The same problems, each prefixed with the file or other place that they are in."""
        return InputError(*(Problem(f"{place}: {p.message}", p.field, p.row) for p in self.problems))
