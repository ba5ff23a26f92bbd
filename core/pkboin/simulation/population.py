"""Random patients. Arrays have shape (patients, trials)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pkboin.design import Design
from pkboin.rules.arrays import Mask, Real, Whole
from pkboin.simulation.draws import MEASURE_KINDS, Draws, Kind
from pkboin.simulation.exposure import index_shares, multiples
from pkboin.simulation.scenarios import OUTCOMES, Scenario, exposures, level_shares, rates, scale_of
from pkboin.simulation.settings import Settings

_TINY = 1e-300
_UNMEASURED = np.array(np.nan)


@dataclass(frozen=True)
class Treated:
    """Patients with their whole future: the outcomes, and the days on which each becomes known.

    `multiples` has each PK measure's value over the dose's mean. `levels` has the toxicity and efficacy levels of a
    design with a utility table. Where trials treat different numbers, `present` is false in the unused places.
    """

    dose: Whole
    start: Real
    auc: Real
    multiples: Real
    dlt: Mask
    response: Mask
    dlt_known: Real
    response_known: Real
    levels: Whole | None
    present: Mask | None = None

    def only(self, present: Mask) -> "Treated":
        """The others have no event and nothing to wait for."""
        return replace(
            self,
            dlt=self.dlt & present,
            response=self.response & present,
            dlt_known=np.where(present, self.dlt_known, -np.inf),
            response_known=np.where(present, self.response_known, -np.inf),
            levels=None if self.levels is None else self.levels * present,
            present=present,
        )


class Population:
    """The patients of one batch of trials under each of some scenarios, side by side.

    `treated` says how many patients came before those that are asked for: in each trial, or one number for all.
    """

    def __init__(self, design: Design, scenarios: Sequence[Scenario], settings: Settings, draws: Draws) -> None:
        self.design, self.settings, self.draws = design, settings, draws
        self.trials = len(scenarios) * draws.trials
        # The truth is kept in tables whose last axis has each scenario's doses in turn.
        self._first_dose = np.repeat(np.arange(len(scenarios)) * design.dose_count, draws.trials)
        self._rates = [_table(rates(design, scenario, outcome) for scenario in scenarios) for outcome in OUTCOMES]
        self._means = _table(exposures(design, scenario) or [np.nan] * design.dose_count for scenario in scenarios)
        self._index_shares = _table(index_shares(design, scenario) for scenario in scenarios)
        self._level_shares = [
            _table(level_shares(design, scenario, outcome) for scenario in scenarios)
            for outcome in (OUTCOMES if design.utilities else ())
        ]

    def intervals(self, treated: Whole, count: int) -> Real:
        """The days from each of `count` patients to the next arrival."""
        if self.settings.accrual == "poisson":
            return self.draws.of(Kind.ARRIVAL, treated, count) * self.settings.accrual_days
        return np.full((count, 1), self.settings.accrual_days)

    def treat(self, dose: Whole, start: Real, treated: Whole) -> Treated:
        """One uniform decides each event, and its place under the event's probability gives the time."""
        each_measure, y = self.exposures(dose, treated, len(start))
        (p, q), (dlt_draw, response_draw) = self.risks(dose, y), self.uniforms(treated, len(start))
        dlt = dlt_draw < p
        q = self.response_given(dlt, p, q)
        response = response_draw < q
        dlt_known = start + self.design.dlt_window * self.share_of_window(dlt_draw, p)
        response_known = start + self.design.response_window * self.share_of_window(response_draw, q)
        auc = self.mean_exposure(dose) * y if self.design.uses_pk else _UNMEASURED
        levels = self.levels(dose, treated, dlt, response)
        return Treated(dose, start, auc, each_measure, dlt, response, dlt_known, response_known, levels)

    def mean_exposure(self, dose: Whole) -> Real:
        """r, or NaN where the scenario gives none."""
        return self._means.take(self._first_dose + dose)

    def exposures(self, dose: Whole, treated: Whole, count: int) -> tuple[Real, Real]:
        """Each measure's value over its mean, and y: the patient's AUC or index over the dose's."""
        normals = [self.draws.of(kind, treated, count) for kind in MEASURE_KINDS[: len(self._index_shares)]]
        if not self.design.pk_measures:
            each = multiples(self.design, self.settings, normals[0][None])
            return each, each[0]
        each = multiples(self.design, self.settings, np.stack(normals))
        return each, (each * self._index_shares.take(self._first_dose + dose, axis=1)[:, None]).sum(axis=0)

    def uniforms(self, treated: Whole, count: int) -> tuple[Real, Real]:
        return self.draws.of(Kind.DLT, treated, count), self.draws.of(Kind.RESPONSE, treated, count)

    def risks(self, dose: Whole, y: Real) -> tuple[Real, Real]:
        """Each patient's chance of a DLT and of a response. Neither is quite 0, since draws are divided by them."""
        place = self._first_dose + dose
        p, q = (
            self.settings.link(outcome).probability(table.take(place), y, least=_TINY)
            for outcome, table in zip(OUTCOMES, self._rates, strict=True)
        )
        return p, q

    def levels(self, dose: Whole, treated: Whole, dlt: Mask, response: Mask) -> Whole | None:
        """Each outcome's level within its side, in the scenario's proportions."""
        if not self._level_shares:
            return None
        levels, kinds = np.zeros((2, *dlt.shape), np.int8), (Kind.TOXICITY_LEVEL, Kind.EFFICACY_LEVEL)
        for level, outcome, yes, kind, shares in zip(
            levels, OUTCOMES, (dlt, response), kinds, self._level_shares, strict=True
        ):
            # Each side's shares sum to 1, so the "no" levels divide 0 to 1 among them, and the "yes" levels 1 to 2.
            ends = shares.cumsum(axis=0)[:-1]
            ends[scale_of(self.design, outcome).yes_from - 1] = 1
            draw = self.draws.of(kind, treated, len(yes)) + yes
            for end in ends:
                level += draw >= end.take(self._first_dose + dose)
        return levels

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
            share = draw / risk
            return np.minimum(share, 1, out=share)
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


def _table(by_scenario: Iterable[Sequence[float] | Real]) -> Real:
    return np.concatenate(list(by_scenario), axis=-1)
