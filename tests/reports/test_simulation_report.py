import pytest

from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.reports.study.simulation_report import write_simulation_report
from pkboin.simulation.results import MEASURES
from pkboin.simulation.runner import cases_for, run
from pkboin.simulation.settings import Settings
from pkboin.study.scenarios import starting_scenarios
from pkboin.study.sweeps import sweep


@pytest.mark.parametrize(("suffix", "which"), [("", "mean"), (" SE", "error")])
def test_every_estimate_and_standard_error_is_in_its_place(written, results, suffix, which):
    report = written(write_simulation_report, Design(), results)
    by_dose = [row[1:] for row in report.rows(f"Selection{suffix}") if row[0] in ("BOIN12", "PKBOIN-12")]
    for row, measures, result in zip(by_dose, report.table(f"Measures{suffix}", "Scenario"), results, strict=True):
        none, total, months = (result.measures[name] for name in ("no_selection", "sample_size", "months"))
        estimates = *result.selection, none, *result.patients, total, months
        assert row == pytest.approx([getattr(estimate, which) for estimate in estimates])
        for name, title in MEASURES.items():
            assert measures[title] == pytest.approx(getattr(result.measures[name], which))


def test_the_seed_and_each_true_obd_are_stated(written, results):
    report = written(write_simulation_report, Design(), results)
    assert ["Seed", 77, "seed"] in report.rows("Design")
    assert [row["True OBD"] for row in report.table("Summary", "True OBD")] == ["dose 6", "None"]
    assert "dose 6*" in report.text("Scenarios")
    assert "None*" in report.text("Selection")


def test_twenty_doses_are_split_without_losing_one(written):
    design = Design(doses=20)
    (result,) = run(cases_for(design, starting_scenarios(design)[:1], (), Settings(trials=10)))
    rows = written(write_simulation_report, design, [result]).rows("Selection")
    shown = [number for row in rows if row[0] == design.method for number in row[1:]]
    assert shown[:20] + shown[21:41] == pytest.approx([e.mean for e in (*result.selection, *result.patients)])


@pytest.mark.parametrize("finished", [4, 3, 1])
def test_a_sweep_gives_the_means_at_each_finished_value(written, finished):
    swept = sweep(Design(), starting_scenarios(Design())[:2], (), Settings(trials=20), "pk_target", "3000 9000")
    results = list(run(swept.cases))[:finished]
    report = written(write_simulation_report, Design(), results, swept)
    curve = swept.means(results, "correct_selection").get("PKBOIN-12", [])
    shown = [row for row in report.rows("Sweep") if row[0] in (3000, 9000)][: len(curve)]
    assert [row[1] for row in shown] == pytest.approx(curve)
    assert report.table("Measures", "Scenario")[-1]["PK target"] == swept.value_of(finished - 1)
    assert "Swept: 3000, 9000" in report.text("Design")
    assert "4800" not in report.text("Design")


def test_results_of_another_design_or_none_are_refused(written, results):
    with pytest.raises(InputError, match="out of date"):
        written(write_simulation_report, Design(max_patients=30), results)
    with pytest.raises(InputError, match="no simulation results"):
        written(write_simulation_report, Design(), [])
