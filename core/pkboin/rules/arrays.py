"""Operations along the dose axis."""

from collections.abc import Container
from dataclasses import fields, replace
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Mask = NDArray[np.bool_]
Whole = NDArray[np.signedinteger[Any]]
Real = NDArray[np.float64]
Item = TypeVar("Item", bound=np.generic)
Bundle = TypeVar("Bundle", bound="DataclassInstance")

NO_DOSE = -1
DECIMALS = 10
_FEW_ROWS = 8


@cache
def levels(dose_count: int, first: int = 0) -> Whole:
    """Each dose's index, as a column."""
    column = np.arange(first, first + dose_count, dtype=np.int8)[:, None]
    column.flags.writeable = False
    return column


def cells(dose: Whole) -> Whole:
    """Where each trial's dose is in a flattened (doses, trials) array."""
    cell = dose.astype(np.intp)
    cell *= dose.size
    cell += _columns(dose.size)
    return cell


def at(values: NDArray[Item], dose: Whole) -> NDArray[Item]:
    """Each trial's value at its own dose."""
    return values.take(cells(dose))


def and_above(doses: Mask) -> Mask:
    """The marked doses and every dose above one. A loop over rows is far faster here than `accumulate`."""
    spread = doses.copy()
    for dose in range(1, len(spread)):
        spread[dose] |= spread[dose - 1]
    return spread


def highest(doses: Mask) -> Whole:
    """The highest marked dose, or NO_DOSE."""
    found: Whole = (doses.view(np.int8) * levels(len(doses), first=1)).max(axis=0) - 1
    return found


def lowest(doses: Mask) -> Whole:
    """The lowest marked dose, or NO_DOSE."""
    from_top = highest(doses[::-1])
    found: Whole = (len(doses) - from_top) * (from_top != NO_DOSE) - 1
    return found


def best(scores: Real, among: Mask) -> Mask:
    """The doses of `among` that share its highest score. Scores must not be negative."""
    candidates = scores * among
    winners: Mask = among & (candidates == candidates.max(axis=0))
    return winners


def in_order(values: Real) -> Real:
    """Each column sorted. With few rows, exchanging whole rows is far faster than sorting the columns one by one."""
    if len(values) > _FEW_ROWS:
        return np.sort(values, axis=0)
    rows = list(values)
    for last in range(1, len(rows)):
        for row in range(last, 0, -1):
            rows[row - 1], rows[row] = np.minimum(rows[row - 1], rows[row]), np.maximum(rows[row - 1], rows[row])
    return np.array(rows)


def sums(cell: Whole, values: Real, size: int) -> Real:
    """Sum values into `size` cells."""
    return np.bincount(cell, values, size).astype(np.float64, copy=False)


def part(bundle: Bundle, index: Any) -> Bundle:
    """A dataclass of arrays with the same index taken from each."""
    return replace(bundle, **{field.name: getattr(bundle, field.name)[index] for field in fields(bundle)})


def put(bundle: Bundle, where: Whole, values: Bundle, but: Container[str] = ()) -> None:
    """Overwrite the cells `where` of each array of a dataclass."""
    for name, array in vars(bundle).items():
        if name not in but:
            array.reshape(-1)[where] = getattr(values, name)


@lru_cache(maxsize=8)
def _columns(trials: int) -> Whole:
    return np.arange(trials)
