"""How a patient's own exposure moves their chance of an outcome. y is the exposure over the dose's mean."""

from dataclasses import dataclass

import numpy as np

from pkboin.rules.arrays import Real

STRENGTHS = {"linear": (-100, 100), "logit": (0, 100), "emax": (0, 1)}
"""The range of g for each shape of link."""
LINKS = tuple(STRENGTHS)
LINK_FORMULAS = {"linear": "p (1 + g (y − 1))", "logit": "p yᵍ / (1 − p + p yᵍ)", "emax": "p y / (g + (1 − g) y)"}
_NEARLY_ZERO = 1e-300
_LARGEST_EXPONENT = 700


@dataclass(frozen=True)
class Link:
    """A shape and its strength g. Each gives the dose's own rate p at y = 1, and everywhere if g = 0."""

    shape: str
    strength: float

    def probability(self, p: Real | float, y: Real, least: float = 0) -> Real:
        """The shape's line of LINK_FORMULAS, clipped to [`least`, 1]."""
        g = self.strength
        if self.shape == "linear":
            risk = p * (y if g == 1 else 1 + g * (y - 1))
        elif self.shape == "logit":
            odds = p * np.exp((g * np.log(np.maximum(y, _NEARLY_ZERO))).clip(-_LARGEST_EXPONENT, _LARGEST_EXPONENT))
            risk = odds / (1 - p + odds)
        else:
            y = np.maximum(y, _NEARLY_ZERO)
            risk = p * (y / (g + (1 - g) * y))
        return np.clip(risk, least, 1, out=risk)

    def curve(self, p: float, up_to: float = 3) -> tuple[list[float], list[float]]:
        """Points to draw: y from 0, and the probability there at a dose whose rate is p."""
        y = np.linspace(0, up_to, 121)
        return y.tolist(), self.probability(p, y).tolist()
