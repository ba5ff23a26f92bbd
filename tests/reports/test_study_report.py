"""The workbook of a study."""

import re

import pytest

from pkboin.design import Design
from pkboin.reports.study.workbook import write_study_report
from pkboin.simulation.results import MEASURES
from pkboin.simulation.scenarios import Scenario
from pkboin.simulation.settings import Settings
from pkboin.study.arms import Variant
from pkboin.study.definition import Aim, Study, plain_study
from pkboin.study.findings import findings
from pkboin.study.outcome import CORRECT, by_scenario
from pkboin.study.running import run_study
from pkboin.study.scenarios import starting_scenarios
from pkboin.study.sweep import typed_sweep

DESIGN, QUICK = Design(doses=3, max_patients=12), Settings(trials=30, seed=77)
SCENARIOS = (
    Scenario("Top", [0.05, 0.1, 0.2], [0.1, 0.3, 0.8], [2000, 4000, 6000]),
    Scenario("=Toxic", [0.6, 0.7, 0.8], [0.5] * 3, [2000, 4000, 6000]),
)


@pytest.fixture(scope="module")
def result():
    asked = {"aim": Aim(40, 9), "sweep": typed_sweep("pk_target", "9000 3000 4000"), "random_scenarios": 5}
    variants = (Variant("Pairs", {"cohort_size": 2}),)
    return run_study(DESIGN, Study(scenarios=SCENARIOS, settings=QUICK, variants=variants, random_trials=10, **asked))


@pytest.mark.parametrize(("suffix", "which"), [("", "mean"), (" SE", "error")])
def test_every_estimate_and_standard_error_is_in_its_place(written, result, suffix, which):
    report = written(write_study_report, result)
    by_dose = [row for row in report.rows(f"Selection{suffix}") if row[0] in result.results]
    rows = zip(by_dose, report.table(f"Measures{suffix}", "Scenario"), by_scenario(result.results), strict=True)
    for row, measures, (name, each) in rows:
        none, total, months = (each.measures[name] for name in ("no_selection", "sample_size", "months"))
        estimates = *each.selection, none, *each.patients, total, months
        assert row == pytest.approx([name, *(getattr(estimate, which) for estimate in estimates)])
        for measure, title in MEASURES.items():
            assert measures[title] == pytest.approx(getattr(each.measures[measure], which))


def test_the_findings_the_settings_and_the_comparators_are_stated(written, result):
    report = written(write_study_report, result)
    assert all(finding.text in report.text("Findings") for finding in findings(result))
    assert ["Seed", 77, "seed"] in report.rows("Design")
    assert ["Variant “Pairs”", "Cohort size: 2"] in report.rows("Design")
    assert "dose 3*" in report.text("Scenarios")
    assert "None*" in report.text("Selection")
    for sheet in ("Findings", "Summary", "Random", "Sweep", "Selection", "Measures"):
        assert {"Pairs", "BOIN12", "BOIN", "3+3"} <= set(report.text(sheet).split("\n"))
    assert report.cell("Summary", "=Toxic").data_type == "s"


def test_a_sweep_is_drawn_to_scale_and_its_data_stay_out_of_print(written, result):
    report = written(write_study_report, result)
    first, second, third = result.sweep_means(CORRECT)["PKBOIN-12"]
    shown = [(row["PK target"], row["PKBOIN-12"]) for row in report.table("Sweep", "PK target")]
    assert shown == [(3000, pytest.approx(second)), (4000, pytest.approx(third)), (9000, pytest.approx(first))]
    assert {chart.tagname for chart in report.workbook["Sweep"]._charts} == {"scatterChart"}
    assert len(report.table("Sweep data", "PK target")) == 3 * 2 * 5
    assert report.workbook["Sweep data"].print_area.endswith("$1")


def test_the_rates_as_simulated_stand_under_those_stated(written):
    result = run_study(DESIGN, plain_study(SCENARIOS[:1], Settings(trials=5, cv=0.6)))
    rows = {row[0]: row[-1] for row in written(write_study_report, result).rows("Scenarios")}
    assert (rows["Response rate"], rows["Response rate, as simulated"]) == (0.8, pytest.approx(0.736, abs=0.001))


def test_the_target_that_a_comparison_used_is_shown(written):
    study = plain_study(SCENARIOS, QUICK, comparators=("PKBOIN-12",), pk_target=4321)
    report = written(write_study_report, run_study(Design(doses=3, method="BOIN12"), study))
    assert {row[2] for row in report.rows("Design") if row[-1] == "pk_target"} == {4321}


def test_a_plain_design_shows_nothing_that_it_does_not_use(written):
    result = run_study(Design(doses=3, method="BOIN12"), Study(settings=QUICK, random_scenarios=2, random_trials=5))
    report = written(write_study_report, result)
    text = "\n".join(map(report.text, report.workbook.sheetnames))
    assert not re.findall(r"PK target|AUC|index|Logit|low exposure|Sweep", text)


def test_levels_measures_and_links_are_stated(written):
    design = Design(
        doses=3,
        pk_measures=[{"name": "AUC", "target": 6000}, {"name": "Ctrough", "target": 30, "unit": "ng/mL"}],
        **{"efficacy_levels": ["PD", "SD", "PR"], "response_from": "PR", "utilities": [[20, 50, 100], [0, 10, 50]]},
    )
    settings = Settings(trials=5, exposure="lognormal", toxicity_link="logit", g_toxicity=3)
    report = written(write_study_report, run_study(design, plain_study(SCENARIOS[:1], settings)))
    assert ["Efficacy: SD", 0.45, 0.35, 0.1] in report.rows("Scenarios")
    assert ["Mean Ctrough (ng/mL)", 10, 20, 30] in report.rows("Scenarios")
    assert re.search(r"(?s)Log-normal.*Logit: .* g = 3.*Linear: .* g = 1", report.text("Design"))


def test_twenty_doses_are_split_without_losing_one(written):
    design = Design(doses=20)
    result = run_study(design, plain_study(starting_scenarios(design)[:1], Settings(trials=10)))
    rows = written(write_study_report, result).rows("Selection")
    shown = [number for row in rows if row[0] == design.method for number in row[1:]]
    (own,) = result.own
    assert shown[:20] + shown[21:41] == pytest.approx([e.mean for e in (*own.selection, *own.patients)])
