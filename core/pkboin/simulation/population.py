"""Random patients. Arrays have shape (patients, trials).

Each kind of random number has its own stream and is drawn patient by patient. The i-th patient of a trial is
therefore the same person under every design, sample size and cohort size.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from pkboin.design import Design
from pkboin.rules.arrays import Mask, Real, Whole
from pkboin.simulation.scenarios import Scenario, exposures, rates
from pkboin.simulation.settings import Settings

_TINY = 1e-300


@dataclass(frozen=True)
class Treated:
    """Patients with their whole future: the outcomes, and the days on which each becomes known."""

    dose: Whole
    start: Real
    auc: Real
    dlt: Mask
    response: Mask
    dlt_known: Real
    response_known: Real


class Population:
    """The patients of one batch of trials."""

    def __init__(self, design: Design, scenario: Scenario, settings: Settings, batch: int, trials: int) -> None:
        self.design, self.settings, self.trials = design, settings, trials
        self.toxicity, self.efficacy, self.pk = map(
            np.array,
            (
                rates(design, scenario, "toxicity"),
                rates(design, scenario, "efficacy"),
                exposures(design, scenario) or [1.0] * design.dose_count,
            ),
        )
        streams = np.random.SeedSequence([settings.seed, batch]).spawn(4)
        self._exposure, self._dlt, self._response, self._arrival = (
            np.random.Generator(np.random.SFC64(stream)) for stream in streams
        )

    def intervals(self, count: int) -> Real:
        """The days from each of `count` patients to the next arrival."""
        if self.settings.accrual == "poisson":
            return self._arrival.standard_exponential((count, self.trials)) * self.settings.accrual_days
        return np.full((count, 1), self.settings.accrual_days)

    def treat(self, dose: Whole, start: Real) -> Treated:
        """One uniform decides each event, and its place under the event's probability gives the time."""
        z = self.deviations(len(start))
        (p, q), (dlt_draw, response_draw) = self.risks(dose, z), self.uniforms(len(start))
        dlt = dlt_draw < p
        q = self.response_given(dlt, p, q)
        dlt_known = start + self.design.dlt_window * self.share_of_window(dlt_draw, p)
        response_known = start + self.design.response_window * self.share_of_window(response_draw, q)
        return Treated(dose, start, self.pk.take(dose) * (1 + z), dlt, response_draw < q, dlt_known, response_known)

    def deviations(self, count: int) -> Real:
        """z = AUC / r − 1, for an AUC that is Normal(r, (cv·r)²) truncated at 0."""
        cv = self.settings.cv
        z = self._exposure.standard_normal((count, self.trials)) * cv
        if (negative := np.flatnonzero(z < -1)).size:
            # Given that it fell under the cut, a draw's quantile there is uniform, and serves as a new draw.
            cut = ndtr(-1 / cv)
            z.put(negative, np.maximum(cv * ndtri(cut + (1 - cut) * ndtr(z.take(negative) / cv) / cut), -1))
        return z

    def uniforms(self, count: int) -> tuple[Real, Real]:
        return self._dlt.random((count, self.trials)), self._response.random((count, self.trials))

    def risks(self, dose: Whole, z: Real) -> tuple[Real, Real]:
        """p(1 + g_P z) and q(1 + g_P z), clipped to [0, 1]."""
        scale = 1 + self.settings.g_p * z
        return (self.toxicity.take(dose) * scale).clip(_TINY, 1), (self.efficacy.take(dose) * scale).clip(_TINY, 1)

    def response_given(self, dlt: Mask, p: Real, q: Real) -> Real:
        """Pr(response | DLT or none) under correlation ρ, with the joint clipped to what the margins allow."""
        if not self.settings.correlation:
            return q
        both = p * q + self.settings.correlation * np.sqrt(p * (1 - p) * q * (1 - q))
        both = both.clip(np.maximum(p + q - 1, 0), np.minimum(p, q))
        return np.where(dlt, both / p, (q - both) / np.maximum(1 - p, _TINY)).clip(_TINY, 1)

    def share_of_window(self, draw: Real, risk: Real) -> Real:
        """How far into its window an outcome is known: the event's time if draw < risk, and otherwise 1."""
        if self.settings.late_share == 0.5:
            return np.minimum(draw / risk, 1)
        hazard, shape = self._weibull(risk)
        return np.where(draw < risk, np.minimum(-np.log1p(-np.minimum(draw, 1 - 1e-9)) / hazard, 1) ** (1 / shape), 1)

    def chance_by(self, share_of_window: Real, risk: Real) -> Real:
        """The chance of an event by that share of the window: the inverse of `share_of_window`."""
        if self.settings.late_share == 0.5:
            return share_of_window * risk
        hazard, shape = self._weibull(risk)
        return -np.expm1(-hazard * share_of_window**shape)

    def _weibull(self, risk: Real) -> tuple[Real, Real]:
        """The cumulative hazard over the window and the shape that put `late_share` of events in its second half."""
        risk = risk.clip(1e-12, 1 - 1e-9)
        hazard = -np.log1p(-risk)
        return hazard, np.log2(hazard / -np.log1p(-risk * (1 - self.settings.late_share)))
