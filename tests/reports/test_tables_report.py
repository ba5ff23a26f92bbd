import pytest

from pkboin.conduct.trial import Trial
from pkboin.design import Design
from pkboin.explain.decide import decide
from pkboin.explain.tables import rank_table
from pkboin.patients import parse_outcomes
from pkboin.reports.protocol.tables_report import write_tables_report


@pytest.mark.parametrize("design", [Design(), Design(utility_both=30)])
def test_the_ranks_are_the_engines(written, design):
    rows = written(write_tables_report, design, 6).table("Desirability", "Patients")
    shown = [(row["Patients"], row["DLTs"], row["Responses"], row.get("Both"), row["Rank"]) for row in rows]
    assert shown == [(r.n, r.dlts, r.responses, r.both, r.rank or "Eliminated") for r in rank_table(design, 6)]


def test_the_trials_rows_are_named_and_a_dose_without_one_is_explained(written):
    design = Design(doses=["5 mg", "10 mg", "20 mg"])
    doses = decide(Trial(design, parse_outcomes(design, "1NTE 2NNNN"), 0.0)).doses
    report = written(write_tables_report, design, None, doses)
    named = {
        r["Doses with these counts"]: (r["Patients"], r["DLTs"], r["Responses"])
        for r in report.table("Desirability", "Patients")
    }
    assert (named["5 mg"], named["20 mg"]) == ((3, 1, 1), (0, 0, 0))
    assert "No row for 10 mg" in report.text("Desirability")


def test_the_boundaries_for_six_patients(written):
    assert [6, 1, "–", 3, 5, "–"] in written(write_tables_report, Design()).rows("Boundaries")
