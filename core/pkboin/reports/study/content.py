"""A study's tables as plain values, which the window, the command line, the workbook and the protocol all show."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from pkboin.design import DEFAULTS, Design, design_settings
from pkboin.reports.design_facts import Fact
from pkboin.rounding import fixed
from pkboin.simulation.links import LINK_FORMULAS
from pkboin.simulation.results import MEASURES
from pkboin.simulation.scenarios import OUTCOMES
from pkboin.simulation.settings import Settings
from pkboin.study.arms import Arm
from pkboin.study.definition import Study
from pkboin.study.findings import aim_at_mtd
from pkboin.study.outcome import CHARTED, CORRECT, PERCENTILES, StudyResult, mean, means
from pkboin.study.terms import TITLES, changes_text, value_text
from pkboin.text import count

Value = str | int | float | None
_SUMMARY = ("no_selection", "selection_toxic", "patients_toxic", "patients_at_obd", "sample_size", "months")


@dataclass(frozen=True)
class Table:
    """A float has one decimal, or as many as `decimals` gives for its column's index. An int is shown whole."""

    title: str
    note: str
    headings: tuple[str, ...]
    rows: Sequence[Sequence[Value]]
    decimals: Mapping[int, int] = field(default_factory=dict)

    def places(self, column: int) -> int:
        return self.decimals.get(column, 1)

    def texts(self) -> list[list[str]]:
        def text(column: int, value: Value) -> str:
            return (
                fixed(value, self.places(column)) if isinstance(value, float) else "" if value is None else str(value)
            )

        return [[text(column, value) for column, value in enumerate(row)] for row in self.rows]


def summary_table(result: StudyResult) -> Table:
    comparators = [arm.name for arm in result.arms if arm.kind == "comparator"]
    note = f"Averaged over {count(len(result.scenarios), 'scenario')}. " + (
        aim_at_mtd(comparators) if comparators else ""
    )
    titles = MEASURES | {"sample_size": "Patients enrolled"}
    headings = ("Design", MEASURES[CORRECT], "In the worst scenario (%)", *(titles[name] for name in _SUMMARY))
    rows: list[list[Value]] = [
        [name, mean(each, CORRECT), min(means(each, CORRECT)), *(mean(each, measure) for measure in _SUMMARY)]
        for name, each in result.results.items()
    ]
    return Table("The designs compared", note.strip(), headings, rows)


def variants_table(design: Design, study: Study, result: StudyResult | None) -> Table:
    """A column for the design and for each variant: the settings in which they differ, and then any results."""
    own = DEFAULTS | design_settings(study.with_target(design))
    if not (design.has_pk_target or study.pk_target):
        own["pk_target"] = ""
    changes = [variant.changes for variant in study.variants]
    differing = [name for name in TITLES if any(name in each for each in changes)] or ["method", "max_patients"]
    rows: list[Sequence[Value]] = [
        [TITLES[name], *(value_text(each.get(name, own[name])) for each in (own, *changes))] for name in differing
    ]
    if result:
        summary = summary_table(result)
        rows += list(zip(summary.headings, *summary.rows[: 1 + len(changes)], strict=True))[1:]
    return Table("The design and its variants", "", ("", "This design", *(each.name for each in study.variants)), rows)


def by_scenario(result: StudyResult, measure: str) -> Table:
    obds = [result.design.label(own.true_obd) if own.true_obd else "None" for own in result.own]
    columns = [means(each, measure) for each in result.results.values()]
    rows = list(zip((scenario.name for scenario in result.scenarios), obds, *columns, strict=True))
    return Table(MEASURES[measure], "", ("Scenario", "True OBD", *result.results), rows)


def target_table(result: StudyResult) -> Table | None:
    if (check := result.target) is None or not check.factors:
        return None
    (with_pk, without), baseline = check.methods, [check.correct_without_pk] * len(check.factors)
    note = f"Averaged over {count(len(check.baseline), 'scenario')} with an OBD. {without} uses no target."
    headings = ("Target, as a multiple of the true OBD's mean exposure", with_pk, without, f"{with_pk}, worst scenario")
    rows = list(zip(check.factors, check.correct, baseline, check.worst, strict=True))
    return Table("Correct selection (%) if the PK target is wrong", note, headings, rows, {0: 2})


def random_table(result: StudyResult, measure: str = CORRECT) -> Table | None:
    if (random := result.random) is None:
        return None
    note = (
        f"Over {count(len(random.drawn), 'random scenario')} of {count(result.study.random_trials, 'trial')} each. "
        "Chance within a scenario widens the spread a little."
    )
    headings = ("Design", "Mean", *("Median" if at == 50 else f"{at}th percentile" for at in PERCENTILES))
    rows: list[list[Value]] = [
        [name, mean(each, measure), *random.percentiles(name, measure)] for name, each in random.results.items()
    ]
    return Table(f"{MEASURES[measure]} in random scenarios", note, headings, rows)


def random_by_target(result: StudyResult, measure: str = CORRECT) -> Table | None:
    if result.random is None or not result.uses_pk:
        return None
    rows: list[list[Value]] = [
        [place, len(group[result.arms[0].name]), *(mean(each, measure) for each in group.values())]
        for place, group in result.random.by_target_place().items()
    ]
    note = "The target is at the OBD if that is the dose level nearest to it."
    return Table(f"{MEASURES[measure]} by the place of the target", note, ("", "Scenarios", *result.results), rows)


def size_table(result: StudyResult) -> Table | None:
    if not result.sizes:
        return None
    curves = [{point.max_patients: point for point in curve.points} for curve in result.sizes.values()]
    rows: list[list[Value]] = []
    for size in sorted(set().union(*curves)):
        own, *_ = points = [curve.get(size) for curve in curves]
        detail = (own.correct.error, own.worst) if own else (None, None)
        rows.append([size, *(point.correct.mean if point else None for point in points), *detail])
    first = next(iter(result.sizes))
    headings = ("Patients", *result.sizes, f"{first}, standard error", f"{first}, worst scenario")
    note = "Averaged over the scenarios. The standard error is that of the simulation."
    return Table("Correct selection (%) by sample size", note, headings, rows, {len(curves) + 1: 2})


def sweep_table(result: StudyResult, measure: str, scenario: int | None = None) -> Table | None:
    if (sweep := result.study.sweep) is None:
        return None
    curves = result.sweep_means(measure, scenario)
    rows = list(zip(sweep.values, *curves.values(), strict=True))
    averaged = f", averaged over the {len(result.scenarios)} scenarios" * (scenario is None and len(result.own) > 1)
    return Table(MEASURES[measure] + averaged, "", (sweep.title, *curves), rows)


def sweep_tables(result: StudyResult) -> list[Table]:
    return [table for measure in CHARTED if (table := sweep_table(result, measure))]


def study_facts(result: StudyResult) -> list[Fact]:
    """Every setting that the results used, beyond the design's own."""
    study = result.study

    def facts() -> Iterator[Fact]:
        yield Fact("Designs compared", "; ".join(result.results), field="method")
        for arm in result.arms:
            if arm.kind == "variant":
                yield Fact(f"Variant “{arm.name}”", changes_text(arm.changes))
        yield from target_facts(result.arms)
        yield from settings_facts(study.settings)
        if result.random:
            yield Fact("Random scenarios", study.random_scenarios)
            yield Fact("Trials for each random scenario and design", study.random_trials)
        if study.aim:
            yield Fact("Correct selection aimed at (%)", study.aim.correct, field="correct")
            yield Fact("Largest sample size tried", study.aim.up_to, field="up_to")
        if study.sweep:
            yield Fact(f"Swept: {study.sweep.title}", "; ".join(study.sweep.values), field=study.sweep.setting)

    return list(facts())


def settings_facts(settings: Settings) -> Iterator[Fact]:
    def setting(name: str, symbol: str = "") -> Fact:
        return Fact(TITLES[name].removesuffix(f" ({symbol})"), getattr(settings, name), symbol, name)

    yield setting("trials")
    # A spreadsheet keeps only 15 digits of a number.
    yield Fact("Seed", settings.seed if settings.seed < 10**11 else str(settings.seed), field="seed")
    shape = "Log-normal" if settings.exposure == "lognormal" else "Normal, cut off at 0"
    yield Fact(TITLES["exposure"], shape, field="exposure")
    yield setting("cv", "cv")
    links = {outcome: settings.link(outcome) for outcome in OUTCOMES}
    if {(link.shape, link.strength) for link in links.values()} == {("linear", settings.g_p)}:
        yield setting("g_p", "g_P")
    else:
        for outcome, link in links.items():
            words = f"{link.shape.capitalize()}: {LINK_FORMULAS[link.shape]}, with g = {value_text(link.strength)}"
            yield Fact(TITLES[f"{outcome}_link"], words, field=f"{outcome}_link")
    yield setting("correlation", "ρ")
    arrivals = "At fixed intervals" if settings.accrual == "fixed" else "At random (Poisson)"
    yield Fact(TITLES["accrual"], arrivals, field="accrual")
    yield from map(setting, ("accrual_days", "late_share", "auc_delay"))


def target_facts(arms: Sequence[Arm]) -> Iterator[Fact]:
    """The target that the PK designs share. A variant with its own states it among its changes."""
    if design := next((arm.design for arm in arms if arm.uses_pk and "pk_target" not in arm.changes), None):
        if design.pk_measures:
            targets = (f"{measure.name} {value_text(measure.target)}" for measure in design.pk_measures)
            yield Fact("PK targets", ", ".join(targets), field="pk_measures")
        else:
            yield Fact("PK target", design.pk_target, "r_P", "pk_target")


def in_a_line(facts: Iterable[Fact]) -> str:
    def text(fact: Fact) -> str:
        return fact.text if isinstance(fact.value, str) or fact.field in ("", "seed") else value_text(fact.value)

    return " ".join(f"{fact.name}: {text(fact)}." for fact in facts)
