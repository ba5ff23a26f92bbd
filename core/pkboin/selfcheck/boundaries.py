"""BOIN's escalation and de-escalation boundaries."""

from collections.abc import Iterator
from functools import partial

from pkboin.design import Design
from pkboin.selfcheck.check import Measurement

SOURCE = "The published boundaries of the BOIN design (Liu and Yuan, 2015), which are good to 0.001."

_PUBLISHED = {
    0.15: (0.118, 0.179),
    0.20: (0.157, 0.238),
    0.25: (0.197, 0.298),
    0.30: (0.236, 0.359),
    0.35: (0.276, 0.419),
    0.40: (0.316, 0.480),
}


def checks() -> Iterator[Measurement]:
    for limit, (escalation, deescalation) in _PUBLISHED.items():
        place = f"boundary at a DLT limit of {limit:.0%}"
        yield Measurement(f"Escalation {place}", escalation, 0.001, 3, partial(_escalation, limit))
        yield Measurement(f"De-escalation {place}", deescalation, 0.001, 3, partial(_deescalation, limit))


def _escalation(limit: float) -> float:
    return Design(max_toxicity=limit).escalation_boundary


def _deescalation(limit: float) -> float:
    return Design(max_toxicity=limit).deescalation_boundary
