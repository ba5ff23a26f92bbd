"""What the options must leave unchanged, over seeded random trials."""

from dataclasses import replace

import pytest

from pkboin.conduct.verdict import judge
from tests.histories import random_trial, trials_with_options


@pytest.fixture(scope="module")
def plain():
    return [random_trial(seed) for seed in range(200)]


def assert_same(trial, other, exposure_scale=1):
    one, two = judge(trial), judge(other)
    assert (one.action, one.dose, one.places) == (two.action, two.dose, two.places)
    assert {d: gone.cause for d, gone in one.eliminated.items()} == {d: g.cause for d, g in two.eliminated.items()}
    for first, second in zip(one.doses, two.doses, strict=True):
        assert (first.desirability, first.prob_pk_low) == pytest.approx((second.desirability, second.prob_pk_low))
        assert (first.pk_mean or 0) * exposure_scale == pytest.approx(second.pk_mean or 0)


def test_two_levels_equal_the_plain_design(plain):
    for trial in plain:
        design = replace(
            trial.design,
            toxicity_levels=("tolerated", "severe"),
            efficacy_levels=("PD", "CR"),
            utilities=((trial.design.utility_neither, 100), (0, trial.design.utility_both)),
            utility_neither=1,
        )
        patients = tuple(
            replace(
                p,
                dlt_level="" if p.dlt is None else design.toxicity_levels[p.dlt],
                response_level="" if p.response is None else design.efficacy_levels[p.response],
            )
            for p in trial.patients
        )
        assert_same(trial, replace(trial, design=design, patients=patients))


@pytest.mark.parametrize("combine", ["weighted", "mahalanobis"])
@pytest.mark.parametrize("outcome", ["continuous", "binary"])
def test_two_identical_measures_equal_one(plain, combine, outcome):
    measures = ({"name": "A", "target": 6000, "weight": 3}, {"name": "B", "target": 6000, "cv": 0.3})
    for trial in (trial for trial in plain if trial.design.uses_pk):
        one = replace(trial.design, pk_outcome=outcome)
        two = replace(one, pk_measures=measures, pk_combine=combine, pk_correlation=0.4, pk_target=1)
        twice = tuple(replace(p, auc=None, measures=(("A", p.auc), ("B", p.auc)) * bool(p.auc)) for p in trial.patients)
        scale = 1 if outcome == "binary" else 1 / 6000
        assert_same(replace(trial, design=one), replace(trial, design=two, patients=twice), scale)


@pytest.mark.parametrize(("factor", "seeds"), [(0.001, range(20)), (7.3e5, range(20, 40))])
def test_a_change_of_unit_changes_no_decision(factor, seeds):
    for trial in (trial for seed in seeds for trial in trials_with_options(seed) if trial.design.uses_pk):
        old = trial.design
        measures = [replace(m, target=m.target * factor) if m.name == "Ctrough" else m for m in old.pk_measures]
        design = replace(old, pk_target=old.pk_target * factor, pk_measures=measures)
        patients = tuple(
            replace(
                p,
                auc=p.auc and p.auc * factor,
                measures=tuple((name, value * factor if name == "Ctrough" else value) for name, value in p.measures),
            )
            for p in trial.patients
        )
        scale = 1 if old.binary_pk or old.pk_measures else factor
        assert_same(trial, replace(trial, design=design, patients=patients), scale)
