"""A study's results in words. Every number is read from the results, and no verdict is written in advance."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from pkboin.rounding import fixed
from pkboin.simulation.cases import THREE_PLUS_THREE
from pkboin.simulation.results import Result, mean_correct
from pkboin.simulation.scenarios import OUTCOMES, Scenario, exposures, rates
from pkboin.study.arms import Arm
from pkboin.study.outcome import CORRECT, StudyResult, mean, means
from pkboin.study.sample_size import SizeCurve
from pkboin.study.scenarios import starting_scenarios
from pkboin.study.target import CLEAR_GAP
from pkboin.study.terms import changes_text
from pkboin.text import count, listing

_MOST_NAMED, _NOTABLE_DRIFT = 3, 0.02


@dataclass(frozen=True)
class Finding:
    topic: str
    title: str
    text: str


@lru_cache(maxsize=1)
def findings(result: StudyResult) -> tuple[Finding, ...]:
    topics = (
        ("overall", "Overall", _overall),
        ("unfavourable", "The hardest scenarios", _unfavourable),
        ("pk", "Where PK helps and where it hurts", _pk),
        ("target", "If the PK target is wrong", _target),
        ("comparators", "Other designs", _comparators),
        ("variants", "Variants", _variants),
        ("nothing", "Selecting no dose", _nothing),
        ("random", "Random scenarios", _random),
        ("sample_size", "Sample size", _sample_size),
        ("sweep", "Sweep", _sweep),
        ("caveats", "How far to trust these figures", _caveats),
    )
    return tuple(Finding(topic, title, text) for topic, title, words in topics if (text := " ".join(words(result))))


def scenario_name(scenario: Scenario) -> str:
    """As it stands inside a sentence."""
    return f"scenario {scenario.name}" if scenario.name.isdigit() else f"“{scenario.name}”"


def _pc(percentage: float) -> str:
    return f"{fixed(percentage, 1)}%"


def _correct(result: Result) -> float:
    return result.measures[CORRECT].mean


def _each(results: Sequence[Result], measure: str) -> str:
    """One figure, or the range over several scenarios."""
    least, most = _pc(min(means(results, measure))), _pc(max(means(results, measure)))
    return least if least == most else f"{least} to {most}"


def _overall(result: StudyResult) -> Iterator[str]:
    own, name = result.own, result.arms[0].name
    where = f"Averaged over the {len(own)} scenarios" if len(own) > 1 else f"In {scenario_name(own[0].scenario)}"
    spread = f" ({_each(own, CORRECT)} by scenario)" * (len(own) > 1)
    yield f"{where}, {name} makes the correct selection in {_pc(mean(own, CORRECT))} of trials{spread}."
    yield "That is the true optimal biological dose (OBD), or no dose when none is acceptable."
    yield (
        f"It treats {fixed(mean(own, 'patients_toxic'), 1)} of its {fixed(mean(own, 'sample_size'), 1)} patients at "
        f"overly toxic doses, selects such a dose in {_pc(mean(own, 'selection_toxic'))} of trials, and lasts "
        f"{fixed(mean(own, 'months'), 1)} months."
    )


def _unfavourable(result: StudyResult) -> Iterator[str]:
    if len(own := result.own) < 2:
        return
    for order, each in enumerate(sorted(own, key=_correct)[: min(_MOST_NAMED, len(own) // 2)]):
        shares = {label: dose.mean for label, dose in zip(result.design.labels, each.selection, strict=True)}
        shares["no dose"] = each.measures["no_selection"].mean
        del shares[result.design.label(each.true_obd) if each.true_obd else "no dose"]
        wrong = max(shares, key=lambda choice: shares[choice])
        lead = "In" if order else "The design does worst in"
        verb = " it is" if order else ", where it is"
        instead = f", and selects {wrong} in {_pc(shares[wrong])}" * (shares[wrong] > 0)
        yield f"{lead} {scenario_name(each.scenario)}{verb} correct in {_pc(_correct(each))} of trials{instead}."
    riskiest = max(own, key=lambda each: each.measures["selection_toxic"].mean)
    if share := riskiest.measures["selection_toxic"].mean:
        yield f"An overly toxic dose is selected most often in {scenario_name(riskiest.scenario)}: {_pc(share)}."


def _pk(result: StudyResult) -> Iterator[str]:
    if (check := result.target) is None:
        return
    (with_pk, without), pairs = check.methods, list(zip(check.with_pk, check.without_pk, strict=True))

    def lead(pair: tuple[Result, Result]) -> float:
        gap = mean_correct(pair[:1], minus=pair[1:])
        return gap.mean if abs(gap.mean) > max(CLEAR_GAP, 2 * gap.error) else 0

    def figures(pair: tuple[Result, Result], why: bool) -> str:
        one, note = pair[0], ""
        if why and one.true_obd:
            times = one.design.exposure_target / exposures(one.design, one.scenario)[one.true_obd - 1]
            note = f"; the target is {times:.2g} times the OBD's exposure" * (not 0.9 < times < 1.1 and times < 100)
        return f"{scenario_name(one.scenario)} ({_pc(_correct(one))} against {_pc(_correct(pair[1]))}{note})"

    first, second = _pc(mean(check.with_pk, CORRECT)), _pc(mean(check.without_pk, CORRECT))
    yield f"{with_pk} is correct in {first} of trials, and {without}, the same design without PK, in {second}."
    for verb, sign in (("helps", 1), ("hurts", -1)):
        clear = sorted((pair for pair in pairs if sign * lead(pair) > 0), key=lambda pair: -abs(lead(pair)))
        named = listing(figures(pair, sign < 0) for pair in clear[:_MOST_NAMED])
        most = f"{len(clear)} of the {len(pairs)} scenarios, most of all in " * (len(clear) > _MOST_NAMED)
        yield f"PK {verb} in {most}{named}." if clear else f"PK clearly {verb} in none of the scenarios."


def _target(result: StudyResult) -> Iterator[str]:
    if (check := result.target) is None or not check.factors:
        return
    (with_pk, without), factors, correct = check.methods, check.factors, check.correct
    yield (
        f"In {count(len(check.baseline), 'scenario')} with an OBD, the target was moved from {factors[0]:g} to "
        f"{factors[-1]:g} times the OBD's mean exposure. {without} needs no target, and is correct in "
        f"{_pc(check.correct_without_pk)} of those trials."
    )
    at_best = factors[correct.index(max(correct))]
    best = f"{_pc(max(correct))}, " + ("with the target right" if at_best == 1 else f"at {at_best:g} times")
    if (safe := check.safe_range) is None:
        yield f"{with_pk} does worse at every target tried; its best is {best}."
    else:
        first, last = safe
        span = f"from {factors[first]:g} to {factors[last]:g}" if first < last else f"only at {factors[first]:g}"
        yield f"{with_pk} does better, or comes within {CLEAR_GAP} points, with the target {span} times that exposure."
        yield f"Its best is {best}."
        for index, side in ((first - 1, "low"), (last + 1, "high")):
            if 0 <= index < len(factors):
                yield (
                    f"With the target as {side} as {factors[index]:g} times, {with_pk} falls to "
                    f"{_pc(correct[index])} and {without} does better."
                )
    furthest = f"{_pc(correct[-1])}, and in {_pc(check.worst[-1])} in its worst scenario"
    yield f"At {factors[-1]:g} times, {with_pk} is correct in {furthest}."
    if step := check.step_up:
        yield (
            f"The room for error depends on the spacing of the doses: here the next dose up has {fixed(step, 2)} "
            "times the OBD's exposure (median)."
        )


def _figures(result: StudyResult, arm: Arm) -> str:
    results = result.results[arm.name]
    return (
        f"is correct in {_pc(mean(results, CORRECT))} of trials, treats {fixed(mean(results, 'patients_toxic'), 1)} of "
        f"{fixed(mean(results, 'sample_size'), 1)} patients at overly toxic doses, and lasts "
        f"{fixed(mean(results, 'months'), 1)} months."
    )


def _comparators(result: StudyResult) -> Iterator[str]:
    if others := [arm for arm in result.arms[1:] if arm.kind != "variant"]:
        yield f"On the same simulated patients, {result.arms[0].name} {_figures(result, result.arms[0])}"
        yield from (f"{arm.name} {_figures(result, arm)}" for arm in others)
    if names := [arm.name for arm in result.arms if arm.kind == "comparator"]:
        yield aim_at_mtd(names)


def aim_at_mtd(names: Sequence[str]) -> str:
    aim, ignore, are = ("aim", "ignore", "are") if len(names) > 1 else ("aims", "ignores", "is")
    return (
        f"{listing(names)} {aim} at the maximum tolerated dose (MTD) and {ignore} response, but {are} scored against "
        "the true OBD like the rest."
    )


def _variants(result: StudyResult) -> Iterator[str]:
    for arm in result.arms:
        if arm.kind == "variant":
            yield f"“{arm.name}” ({changes_text(arm.changes)}) {_figures(result, arm)}"
            if any(one.true_obd != own.true_obd for one, own in zip(result.results[arm.name], result.own, strict=True)):
                yield "Its limits or utilities give some scenarios another true OBD, by which it is scored."


def _nothing(result: StudyResult) -> Iterator[str]:
    if some := [each for each in result.own if each.true_obd]:
        most = max(some, key=lambda each: each.measures["no_selection"].mean)
        share = most.measures["no_selection"].mean
        worst = f", and in {_pc(share)} in {scenario_name(most.scenario)}" * (len(some) > 1 and share > 0)
        usual = _pc(mean(some, "no_selection"))
        yield f"Where a dose is acceptable, the design selects none in {usual} of trials{worst}."
    if none := [each for each in result.own if not each.true_obd]:
        shares = (f"{_pc(_correct(each))} of trials in {scenario_name(each.scenario)}" for each in none)
        yield f"Where none is acceptable, it rightly selects none in {listing(shares, most=5)}."


def _random(result: StudyResult) -> Iterator[str]:
    if (random := result.random) is None:
        return
    name, trials = result.arms[0].name, count(result.study.random_trials, "trial")
    low, _, median, _, high = map(_pc, random.percentiles(name))
    yield (
        f"Over {count(len(random.drawn), 'random scenario')} of {trials} each, {name} is correct in "
        f"{_pc(mean(random.results[name], CORRECT))} of trials (median {median}; "
        f"5th to 95th percentile {low} to {high})."
    )
    if others := [f"{_pc(mean(random.results[arm.name], CORRECT))} for {arm.name}" for arm in result.arms[1:]]:
        yield f"That compares with {listing(others)}."
    if without_obd := sum(not each.true_obd for each in random.results[name]):
        yield f"In {without_obd} of these scenarios no dose is acceptable."
    if result.target and set(methods := result.target.methods) <= set(random.results):
        parts = [
            f"{_pc(mean(group[methods[0]], CORRECT))} against {_pc(mean(group[methods[1]], CORRECT))} with the "
            f"{place[0].lower()}{place[1:]} ({count(len(group[methods[0]]), 'scenario')})"
            for place, group in random.by_target_place().items()
            if place.startswith("Target")
        ]
        yield "The PK target is drawn without regard to the OBD."
        yield from [f"{methods[0]} and {methods[1]} are correct in {listing(parts)}."] * bool(parts)


def _sample_size(result: StudyResult) -> Iterator[str]:
    own, name = result.own, result.arms[0].name
    yield (
        f"With at most {count(own[0].design.max_patients, 'patient')}, {name} enrols "
        f"{fixed(mean(own, 'sample_size'), 1)} on average and is correct in {_pc(mean(own, CORRECT))} of trials."
    )
    if (curve := result.sizes.get(name)) is None:
        return
    yield from size_in_words(curve)
    others = [
        f"{other.name} needs {other.smallest.max_patients}" if other.smallest else f"{other.name} does not reach it"
        for other in result.sizes.values()
        if other is not curve
    ]
    yield from [f"For the same aim, {listing(others)}."] * bool(others)


def size_in_words(curve: SizeCurve) -> Iterator[str]:
    aim, last = f"{curve.aim.correct:g}% correct selection, averaged over the scenarios,", curve.points[-1]
    if curve.name == THREE_PLUS_THREE:
        yield f"The 3+3 ends by its own rule, whatever the sample size. It is correct in {_pc(last.correct.mean)}."
        return
    if (point := curve.smallest) is None:
        best = max(curve.points, key=lambda each: each.correct.mean)
        yield (
            f"{curve.name} does not reach {aim} with up to {count(last.max_patients, 'patient')}: its best is "
            f"{_pc(best.correct.mean)} (Monte Carlo standard error {fixed(best.correct.error, 2)}), "
            f"with {best.max_patients}."
        )
        return
    yield (
        f"The smallest size at which {curve.name} reaches {aim} is {count(point.max_patients, 'patient')}: "
        f"{_pc(point.correct.mean)} (Monte Carlo standard error {fixed(point.correct.error, 2)}), and "
        f"{_pc(point.worst)} in the worst scenario."
    )
    least, most = curve.plausible
    if least is most:
        yield "Two standard errors either way do not change that size."
    elif least:
        top = most.max_patients if most else f"over {last.max_patients}"
        yield f"Within two standard errors, it could be from {least.max_patients} to {top}."


def _sweep(result: StudyResult) -> Iterator[str]:
    if sweep := result.study.sweep:
        name = result.arms[0].name
        places = (f"at {value}" if sweep.numbers else f"with “{value}”" for value in sweep.values)
        figures = (f"{_pc(y)} {x}" for x, y in zip(places, result.sweep_means(CORRECT)[name], strict=True))
        yield f"{sweep.title}: {name} is correct in {listing(figures, most=8)}."
        if overruled := [f"“{arm.name}”" for arm in result.arms if arm.changes.keys() & set(sweep.fields)]:
            yield f"The swept values also take the place of the one set in {listing(overruled)}."


def _from_the_starting_set(result: StudyResult) -> int:
    stock = {(each.name, each.toxicity, each.efficacy) for each in starting_scenarios(result.design, result.design)}
    return sum((each.name, each.toxicity, each.efficacy) in stock for each in result.scenarios)


def _caveats(result: StudyResult) -> Iterator[str]:
    own, settings = result.own, result.study.settings
    error = max(each.measures[CORRECT].error for results in result.results.values() for each in results)
    yield (
        f"Each scenario has {count(settings.trials, 'simulated trial')} (seed {settings.seed}), so the Monte Carlo "
        f"standard error of a correct selection is at most {fixed(error, 1)} points."
    )
    if not result.study.scenarios:
        yield "The scenarios are the program's starting set, and rest on no knowledge of this drug."
    elif stock := _from_the_starting_set(result):
        share = f"{stock} of the {len(own)} scenarios {'come' if stock > 1 else 'comes'}"
        yield f"{share} from the program's starting set, which rests on no knowledge of this drug."
    if len(own) > 1:
        yield "An average gives every scenario the same weight, however likely it is."
    if levels := result.study.filled_in:
        yield f"The values at {listing(map(result.design.label, levels))} were filled in from the neighbouring doses."
    drifts = [
        (abs(average - stated), outcome, stated, average, each.scenario)
        for each in own
        for outcome in OUTCOMES
        for stated, average in zip(
            rates(each.design, each.scenario, outcome), getattr(each.averages, outcome), strict=True
        )
    ]
    drift, outcome, stated, average, scenario = max(drifts, key=lambda found: found[0])
    if drift >= _NOTABLE_DRIFT:
        yield (
            "The link from exposure moves a dose's average rates away from those stated: in "
            f"{scenario_name(scenario)}, a {'DLT' if outcome == 'toxicity' else 'response'} rate of "
            f"{fixed(stated, 3)} is simulated as {fixed(average, 3)}."
        )
