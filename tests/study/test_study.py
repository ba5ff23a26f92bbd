"""Running a study, and what it says."""

import re
from dataclasses import fields, replace

import pytest

import pkboin
from pkboin.design import FIELDS, Design
from pkboin.errors import InputError
from pkboin.rounding import fixed
from pkboin.simulation.scenarios import Scenario
from pkboin.simulation.settings import Settings
from pkboin.study import running
from pkboin.study.adoption import after_adopting
from pkboin.study.arms import Variant, named_arms, variant_between
from pkboin.study.definition import Aim, Study, plain_study
from pkboin.study.findings import findings
from pkboin.study.outcome import CORRECT, mean, means
from pkboin.study.running import run_study
from pkboin.study.sweep import SWEEPABLE, example_values, typed_sweep
from pkboin.study.terms import TITLES

DESIGN = Design(doses=5, pk_target=2000, max_patients=24)
QUICK = Settings(trials=200)
TOXICITY, RESPONSE = (0.03, 0.06, 0.12, 0.30, 0.45), (0.15, 0.45, 0.45, 0.45, 0.45)
TOO_HIGH = Scenario("Too high", TOXICITY, RESPONSE, (250, 500, 1000, 2000, 4000))
ON_TARGET = Scenario("On target", TOXICITY, (0.05, 0.1, 0.25, 0.55, 0.55), TOO_HIGH.pk)
TOXIC = Scenario("Toxic", [0.7] * 5, RESPONSE, TOO_HIGH.pk)
STUDY = Study(scenarios=(TOO_HIGH, ON_TARGET, TOXIC), settings=QUICK, random_scenarios=6, random_trials=20)


@pytest.fixture(scope="module")
def result():
    return run_study(DESIGN, replace(STUDY, aim=Aim(30, 12), variants=(Variant("Small", {"max_patients": 12}),)))


def said(result):
    return {finding.topic: finding.text for finding in findings(result)}


def test_the_design_comes_first_and_each_figure_is_what_simulate_gives(result):
    assert list(result.results) == ["PKBOIN-12", "Small", "BOIN12", "BOIN", "3+3"]
    for arm in result.arms:
        expected = pkboin.simulate(arm.design, STUDY.scenarios, methods=[arm.method], trials=200)
        assert means(result.results[arm.name], CORRECT) == expected["correct_selection"].tolist()


def test_the_design_is_run_even_if_only_other_methods_are_chosen():
    arms = Study(comparators=("TITE-BOIN12",)).arms(DESIGN)
    assert [arm.name for arm in arms] == ["PKBOIN-12", "TITE-BOIN12"]


def test_results_of_another_design_study_or_method_are_refused(result):
    result.require(DESIGN, result.study)
    others_only = run_study(DESIGN, plain_study([TOXIC], QUICK), arms=named_arms(DESIGN, ["BOIN12"]))
    for found, design, study in (
        (result, replace(DESIGN, method="BOIN12"), None),
        (result, DESIGN, STUDY),
        (others_only, DESIGN, None),
    ):
        with pytest.raises(InputError, match="out of date"):
            found.require(design, study)


@pytest.mark.parametrize(
    "asked", [{"comparators": ("PKBOIN-12",)}, {"variants": (Variant("V", {"method": "PKBOIN-12"}),)}]
)
def test_a_pk_target_that_was_never_set_is_asked_for(asked):
    design, study = Design(method="BOIN12"), Study(**asked)
    with pytest.raises(InputError, match="without a PK target"):
        run_study(design, study)
    study = replace(study, pk_target=80)
    assert study.arms(design)[1].design.pk_target == study.scenarios_for(design)[0].pk[0] == 80


def test_the_findings_name_where_pk_helps_and_where_it_hurts(result):
    words, (with_pk, without) = said(result), (means(result.results[m], CORRECT) for m in ("PKBOIN-12", "BOIN12"))
    assert (
        f"PK hurts in “Too high” ({fixed(with_pk[0], 1)}% against {fixed(without[0], 1)}%; the target is 4 "
        in words["pk"]
    )
    assert f"PK helps in “On target” ({fixed(with_pk[1], 1)}% against {fixed(without[1], 1)}%)" in words["pk"]
    assert words["unfavourable"].startswith("The design does worst in “Too high”")
    assert f"{fixed(with_pk[2], 1)}% of trials in “Toxic”" in words["nothing"]
    assert f"3+3 is correct in {fixed(mean(result.results['3+3'], CORRECT), 1)}%" in words["comparators"]
    assert "BOIN and 3+3 aim at the maximum tolerated dose" in words["comparators"]


def test_moving_the_target_gives_what_a_design_with_that_target_would(result):
    check = result.target
    moved = pkboin.simulate(replace(DESIGN, pk_target=2 * 500), [TOO_HIGH], trials=200)
    assert means(check.moved[check.factors.index(2)], CORRECT)[0] == moved["correct_selection"][0]
    first, last = check.safe_range
    assert min(check.correct[first : last + 1]) >= check.correct_without_pk - 2 > check.correct[last + 1]
    assert f"as high as {check.factors[last + 1]:g} times" in said(result)["target"]


def test_a_design_without_pk_says_nothing_of_it():
    words = said(run_study(Design(method="BOIN12", doses=3), Study(settings=Settings(trials=20), random_scenarios=2)))
    assert not re.search("PK|target|exposure", " ".join(words.values()))


def test_a_rate_that_the_link_moves_is_reported():
    scenario = Scenario("High", [0.1], [0.8], [6000])
    words = said(run_study(Design(doses=1), plain_study([scenario], Settings(trials=5, cv=0.6))))
    assert "a response rate of 0.800 is simulated as 0.737" in words["caveats"]


def test_the_sample_size_is_the_smallest_that_meets_the_aim(result):
    curve = result.sizes["PKBOIN-12"]
    assert [point.max_patients for point in curve.points] == [3, 6, 9, 12]
    assert curve.points[-1].correct.mean == pytest.approx(mean(result.results["Small"], CORRECT))
    assert curve.points[-1].worst == min(means(result.results["Small"], CORRECT))
    exactly = replace(curve, aim=Aim(curve.points[1].correct.mean, 12))
    assert exactly.smallest.max_patients == 6
    assert exactly.plausible[1] is not exactly.smallest
    assert replace(curve, aim=Aim(99, 12)).smallest is None
    assert "3+3" not in result.sizes


def test_a_second_run_simulates_only_what_is_new(result, monkeypatch):
    ran, run = [], running.run
    monkeypatch.setattr(running, "run", lambda cases, *rest: run(ran.extend(cases) or cases, *rest))
    study = replace(result.study, comparators=("BOIN12", "TITE-BOIN12"))
    again = run_study(DESIGN, study, earlier=result)
    assert {case.method for case in ran} == {"TITE-BOIN12"}
    assert findings(again) == findings(run_study(DESIGN, study))


def test_progress_rises_to_the_end_and_a_checkpoint_cancels():
    shares, study = [], replace(STUDY, settings=Settings(trials=10), aim=Aim(50, 6), comparators=())
    run_study(DESIGN, study, progress=shares.append)
    assert shares == sorted(shares)
    assert 0.9 < shares[-1] <= 1

    def cancel():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_study(DESIGN, study, cancel)


@pytest.mark.parametrize(
    ("variant", "named"),
    [
        (Variant("boin", {"max_patients": 9}), "named “boin”"),
        (Variant("Short", {"doses": 4}), "“Short” has 4 doses"),
        (Variant("Odd", {"start_dose": 9}), "variant “Odd”: start_dose is 9"),
    ],
)
def test_an_impossible_variant_is_named(variant, named):
    with pytest.raises(InputError, match=named):
        Study(variants=(variant,)).arms(DESIGN)


def test_a_variant_may_differ_in_its_levels_and_measures():
    utilities, measures = [[20, 50, 100], [0, 10, 50]], [{"name": "AUC", "target": 2000}, {"name": "C", "target": 4}]
    rich = replace(
        DESIGN, efficacy_levels=["PD", "SD", "PR"], response_from="PR", utilities=utilities, pk_measures=measures
    )
    for design, other in ((DESIGN, rich), (rich, DESIGN)):
        variant = variant_between(design, other, "Other")
        found = run_study(design, plain_study([ON_TARGET], QUICK, variants=(variant,)))
        assert (
            means(found.results["Other"], CORRECT) == pkboin.simulate(other, [ON_TARGET], trials=200)[CORRECT].tolist()
        )


def test_adopting_a_variant_keeps_the_same_designs_and_the_same_truth():
    higher, smaller = Variant("Higher", {"pk_target": 3000}), Variant("Smaller", {"max_patients": 12})
    study = Study(variants=(higher, smaller))
    design, after = after_adopting(DESIGN, study, higher)
    assert design == replace(DESIGN, pk_target=3000)
    assert [variant.applied_to(design) for variant in after.variants] == [smaller.applied_to(DESIGN), DESIGN]
    assert after.scenarios_for(design) == study.scenarios_for(DESIGN)


def test_every_setting_has_a_title():
    assert {*FIELDS, *(field.name for field in fields(Settings))} - {"name"} == set(TITLES)


@pytest.mark.parametrize("setting", SWEEPABLE)
def test_each_sweep_changes_its_setting_and_nothing_else(setting):
    sweep = typed_sweep(setting, example_values(setting, DESIGN))
    swept = [at["PKBOIN-12"][0] for at in sweep.cases(named_arms(DESIGN, []), [TOXIC], QUICK)]
    assert len(set(swept)) == len(sweep.values) > 1
    for index, case in enumerate(swept):
        holder, plain = (case.design, DESIGN) if sweep.fields[0] in FIELDS else (case.settings, QUICK)
        assert replace(holder, **{name: getattr(plain, name) for name in sweep.fields}) == plain
        assert case.design == DESIGN or case.settings == QUICK
        assert not sweep.numbers or getattr(holder, setting) == sweep.numbers[index]


@pytest.mark.parametrize(
    ("values", "named"), [("0,5 1,5", "decimals with a point"), ("0.1 x", "“x”"), ("", "one value"), ("-1", "cv is -1")]
)
def test_bad_sweep_values_are_refused(values, named):
    with pytest.raises(InputError, match=named):
        run_study(DESIGN, replace(STUDY, sweep=typed_sweep("cv", values)))
