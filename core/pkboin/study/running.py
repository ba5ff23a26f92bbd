"""Running a study."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from pkboin.design import Design
from pkboin.progress import Checkpoint, no_checkpoint
from pkboin.simulation.cases import THREE_PLUS_THREE, Case
from pkboin.simulation.results import Result
from pkboin.simulation.runner import Progress, run
from pkboin.simulation.scenarios import Scenario
from pkboin.study.arms import Arm, without_pk
from pkboin.study.definition import Study
from pkboin.study.outcome import ByArm, RandomResults, StudyResult
from pkboin.study.random_scenarios import Drawn, drawn_scenarios
from pkboin.study.sample_size import SizeCurve, size_curves, sizes_tried
from pkboin.study.steps import shares_of
from pkboin.study.target import TargetCases

_Cases = Mapping[str, tuple[Case, ...]]


def run_study(
    design: Design,
    study: Study,
    checkpoint: Checkpoint = no_checkpoint,
    progress: Progress | None = None,
    threads: int | None = None,
    earlier: StudyResult | None = None,
    arms: Sequence[Arm] = (),
) -> StudyResult:
    """Everything is checked before anything runs. What `earlier` already holds is not simulated again.

    `arms` takes the place of the study's own, for the commands that run only the methods named.
    """
    arms, scenarios, settings = tuple(arms or study.arms(design)), study.scenarios_for(design), study.settings
    main = {arm.name: arm.cases(scenarios, settings) for arm in arms}
    swept = study.sweep.cases(arms, scenarios, settings) if study.sweep else []
    with_pk = next((arm for arm in arms if _is_design_with_pk(arm, design)), None)
    target = TargetCases(with_pk, scenarios, settings) if with_pk and study.check_target else None
    drawn = drawn_scenarios(design, study.exposure_design(design), study.random_scenarios, settings.seed, checkpoint)
    random = _random_cases(arms, drawn, study, checkpoint)
    sized = [arm for arm in arms if study.aim and _has_own_curve(arm)]
    curves = _known_curves(earlier, sized, scenarios, study) if earlier else {}

    cases = dict.fromkeys([*_flat([main, *swept, random]), *(target.cases if target else ())])
    known = {case: earlier.known[case] for case in cases if earlier and case in earlier.known}
    new, unsized = [case for case in cases if case not in known], [arm for arm in sized if arm.name not in curves]
    largest = sum(sizes_tried(arm, study.aim)[-1] for arm in unsized) if study.aim else 0
    patients = sum(case.settings.trials * case.design.max_patients for case in new)
    first, second = shares_of(progress, [patients, largest * settings.trials * len(scenarios)])
    known |= zip(new, run(new, threads, checkpoint, first), strict=True)
    if study.aim:
        curves |= size_curves(unsized, scenarios, settings, study.aim, checkpoint, second, threads)

    def results(cases: Sequence[Case]) -> tuple[Result, ...]:
        return tuple(known[case] for case in cases)

    def by_arm(cases: _Cases) -> ByArm:
        return {name: results(own) for name, own in cases.items()}

    return StudyResult(
        design=design,
        study=study,
        scenarios=scenarios,
        arms=arms,
        results=by_arm(main),
        target=target.read(results) if target else None,
        random=RandomResults(drawn, by_arm(random)) if drawn else None,
        sizes={arm.name: curves[arm.name] for arm in sized},
        swept=tuple(map(by_arm, swept)),
        known=known,
    )


def _is_design_with_pk(arm: Arm, design: Design) -> bool:
    return arm.uses_pk and arm.kind != "variant" and without_pk(arm.method) == without_pk(design.method)


def _has_own_curve(arm: Arm) -> bool:
    """The 3+3 takes no sample size, and a variant of only the size would repeat the design's curve."""
    return arm.method != THREE_PLUS_THREE and set(arm.changes) != {"max_patients"}


def _known_curves(
    earlier: StudyResult, arms: Sequence[Arm], scenarios: Sequence[Scenario], study: Study
) -> dict[str, SizeCurve]:
    if (earlier.scenarios, earlier.study.settings, earlier.study.aim) != (scenarios, study.settings, study.aim):
        return {}
    return {arm.name: earlier.sizes[arm.name] for arm in arms if arm in earlier.arms}


def _random_cases(arms: Sequence[Arm], drawn: Sequence[Drawn], study: Study, checkpoint: Checkpoint) -> _Cases:
    """Each scenario has patients of its own, so that their luck averages out over the scenarios."""
    cases: dict[str, list[Case]] = {arm.name: [] for arm in arms}
    models = {
        arm.name: case for arm in arms for each in drawn[:1] for case in arm.cases([each.scenario], study.settings)
    }
    for each in drawn:
        checkpoint()
        settings = replace(study.settings, trials=study.random_trials, seed=each.seed)
        for name, model in models.items():
            cases[name].append(replace(model, scenario=each.scenario, settings=settings))
    return {name: tuple(own) for name, own in cases.items()}


def _flat(groups: Iterable[_Cases]) -> list[Case]:
    return [case for group in groups for cases in group.values() for case in cases]
