import datetime

import pandas as pd
import pytest

import pkboin
from pkboin.cli import main

FRAME = pd.DataFrame(
    {"cohort": 1, "dose": 1, "dlt": [0, 0, 0], "response": [0, 0, 0], "auc": 2000.0, "start_date": "2020-01-01"}
)


def test_a_frame_a_file_and_an_outcome_string_agree(tmp_path):
    FRAME.to_csv(tmp_path / "list.csv", index=False)
    sources = (FRAME, tmp_path / "list.csv", str(tmp_path / "list.csv"), "1NNN")
    assert [pkboin.decide(source, as_of="2020-06-30").dose for source in sources] == [2, 2, 2, 2]


@pytest.mark.parametrize("as_of", ["2020-01-30", datetime.date(2020, 1, 30), pd.Timestamp("2020-01-30 23:00")])
def test_the_data_date(as_of):
    assert pkboin.decide(FRAME, as_of=as_of).action == "wait"


def test_a_design_file_and_a_closed_cohort(tmp_path):
    (tmp_path / "design.toml").write_text("cohort_size = 4")
    assert pkboin.decide("1NNN", tmp_path / "design.toml").action == "enrol"
    assert pkboin.decide("1NNN", tmp_path / "design.toml", close_cohort=True).action == "escalate"


def test_columns_and_rows_can_be_chosen():
    frame = pd.concat([FRAME.assign(arm=1), FRAME.assign(arm=2, dlt=1)]).rename(columns={"dlt": "Q17"})
    actions = [pkboin.decide(frame, columns={"dlt": "Q17"}, where={"arm": arm}).action for arm in (1, 2)]
    assert actions == ["escalate", "stop"]


def test_the_dose_table():
    table = pkboin.decide("1NNE").dose_table()
    assert table.loc[1, ["n", "quasi_events"]].tolist() == pytest.approx([3, 1.8])
    assert table["toxicity"].isna().tolist() == [False] + [True] * 5


@pytest.mark.parametrize(
    ("data", "options", "named"),
    [
        ("1NXN", {}, "1NXN"),
        ("missing.csv", {}, "missing.csv"),
        ([1, 2], {}, "not a list"),
        (FRAME, {"as_of": 12}, "must be a date"),
        (FRAME, {"as_of": pd.NaT}, "NaT"),
        (FRAME, {"dose_as": "mg"}, "dose_as"),
        (FRAME, {"columns": {"dtl": "dlt"}}, "dtl"),
        (FRAME, {"columns": {"dlt": "dlt", "response": "dlt"}}, "two fields"),
    ],
)
def test_bad_input_is_an_input_error(data, options, named):
    with pytest.raises(pkboin.InputError, match=named):
        pkboin.decide(data, **options)


def test_simulating_gives_a_row_for_each_scenario_and_method():
    scenario = pkboin.Scenario("safe", [0.05, 0.1], [0.3, 0.6], [6000, 9000])
    table = pkboin.simulate(pkboin.Design(doses=2), [scenario], methods=["BOIN12", "PKBOIN-12"], trials=20)
    assert table["method"].tolist() == ["BOIN12", "PKBOIN-12"]
    assert (table["selection_1"] + table["selection_2"] + table["no_selection"]).tolist() == pytest.approx([100, 100])


def test_a_scenario_needs_exposures_only_for_a_pk_method_whose_target_is_asked_for():
    design, scenario = pkboin.Design(doses=2, method="BOIN12"), pkboin.Scenario("safe", [0.05, 0.1], [0.3, 0.6])
    assert pkboin.simulate(design, [scenario], methods=["BOIN12", "3+3"], trials=5)["method"].tolist() == [
        "BOIN12",
        "3+3",
    ]
    with pytest.raises(pkboin.InputError, match="no pk"):
        pkboin.simulate(design, [scenario], methods="PKBOIN-12", pk_target=80)
    with pytest.warns(UserWarning, match="no PK target"):
        pkboin.simulate(pkboin.Design(method="BOIN12"), methods="PKBOIN-12", trials=1)


def test_a_trial_file_serves_as_a_design(tmp_path):
    (tmp_path / "design.toml").write_text("cohort_size = 4")
    assert main(["new", str(tmp_path / "t.pkboin"), "--design", str(tmp_path / "design.toml")]) == 0
    assert pkboin.decide("1NNN", tmp_path / "t.pkboin").action == "enrol"


def test_the_released_columns_keep_their_places():
    figures = """selection_1 patients_1 correct_selection no_selection stopped stopped_safety stopped_futility
        stopped_pk patients_at_obd patients_toxic selection_toxic patients_ineffective selection_ineffective
        selection_over_boundary dlts responses sample_size months""".split()  # noqa: SIM905
    released = ["scenario", "method", "trials", "true_obd", *figures, *(f"{name}_se" for name in figures)]
    table = pkboin.simulate(pkboin.Design(doses=1), [pkboin.Scenario("A", [0.1], [0.5], [6000])], trials=2)
    assert table.columns[: len(released)].tolist() == released
