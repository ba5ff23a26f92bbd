"""From what is typed in the design form to a design and its problems."""

from collections.abc import Callable, Mapping
from typing import Any

from pkboin.design import DEFAULTS, OPTIONS, Design
from pkboin.errors import InputError, Problem

# Fields that make sense only together.
_GROUPS = (
    ("doses", "start_dose", "titrate_up_to"),
    ("pk_measures", "pk_combine", "pk_correlation"),
    ("toxicity_levels", "efficacy_levels", "dlt_from", "response_from", "utilities"),
)


def read(editors: Mapping[str, Callable[[], Any]], loaded: Design) -> tuple[Design, list[Problem]]:
    """The design that is left once each bad field falls back, and what is bad.

    That design is enough for the boundaries, and is the one meant if all the bad fields are hidden.
    """
    settings: dict[str, Any] = {}
    problems: list[Problem] = []
    for name, value in editors.items():
        try:
            settings[name] = value()
        except InputError as error:
            problems.append(Problem(str(error), name))
    fallen: set[str] = set()
    bad = {str(problem.field) for problem in problems}
    while True:
        for name in bad.union(*(group for group in _GROUPS if bad.intersection(group))):
            as_loaded = name not in (*fallen, *OPTIONS, *_GROUPS[0])
            settings[name] = getattr(loaded, name) if as_loaded else DEFAULTS[name]
            fallen.add(name)
        try:
            return Design(**settings), problems
        except InputError as error:
            problems += [problem for problem in error.problems if problem.field not in fallen]
            bad = {str(problem.field) for problem in error.problems}
