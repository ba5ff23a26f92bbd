"""`pkboin simulate` and `pkboin sample-size`."""

import json
import sys

import openpyxl
import pytest

import pkboin
from pkboin.cli import main


def lines(capsys, *arguments, command="simulate"):
    assert main([command, "--trials", "50", "--json", *arguments]) == 0
    return [json.loads(line) for line in capsys.readouterr().out.splitlines()]


def test_json_has_a_line_for_each_scenario_and_method(capsys):
    found = lines(capsys, "--scenario", "3", "--scenario", "1", "--method", "boin12", "--method", "TITE-PKBOIN-12")
    assert [(line["scenario"], line["method"]) for line in found] == [
        (scenario, method) for scenario in "31" for method in ("BOIN12", "TITE-PKBOIN-12")
    ]
    assert sum(found[0]["selection"]) + found[0]["no_selection"] == pytest.approx(100)
    assert found[0]["correct_selection"] == found[0]["selection"][1]


def test_a_sweep_names_its_values_and_writes_a_workbook(capsys, tmp_path):
    report = tmp_path / "sweep.xlsx"
    found = lines(capsys, "--scenario", "8", "--sweep", "windows=30/60,90/120", "--report", str(report))
    assert [line["value"] for line in found] == ["30/60", "90/120"]
    assert found[1]["months"] > found[0]["months"] + 20
    assert any(sheet._charts for sheet in openpyxl.load_workbook(report))


def test_text_says_that_the_default_design_applies_and_a_terminal_gets_a_bar(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert main(["simulate", "--trials", "50", "--scenario", "1"]) == 0
    printed = capsys.readouterr()
    assert "default design" in printed.out
    assert "the true OBD is dose 6" in printed.out
    assert "] 100%" in printed.err


def test_another_number_of_doses_needs_its_own_scenarios(capsys, tmp_path):
    (design := tmp_path / "design.toml").write_text("doses = 3")
    assert main(["simulate", "--design", str(design)]) == 2
    assert "--starting-scenarios" in capsys.readouterr().err
    assert len(lines(capsys, "--design", str(design), "--starting-scenarios")) == 11


@pytest.mark.parametrize(
    ("arguments", "named"),
    [(["--scenario", "15"], "no scenario 15"), (["--cv", "-1"], "cv is -1"), (["--sweep", "colour=1"], "“colour”")],
)
def test_bad_input_exits_2_and_names_it(capsys, arguments, named):
    assert main(["simulate", *arguments]) == 2
    assert named in capsys.readouterr().err


def test_each_point_of_the_sample_size_curve_is_what_simulate_gives(capsys, tmp_path):
    chosen = ("--scenario", "3", "--scenario", "9", "--method", "TITE-PKBOIN-12", "--method", "BOIN", "--seed", "4")
    report = tmp_path / "size.xlsx"
    aim = ("--correct", "20", "--up-to", "13", "--report", str(report))
    own, comparator = lines(capsys, *chosen, *aim, command="sample-size")
    assert (own["method"], comparator["method"]) == ("TITE-PKBOIN-12", "BOIN")
    assert [point["max_patients"] for point in own["curve"]] == [3, 6, 9, 12]
    assert own["max_patients"] == next(p["max_patients"] for p in own["curve"] if p["correct_selection"] >= 20)
    (design := tmp_path / "design.toml").write_text("max_patients = 9")
    correct = [line["correct_selection"] for line in lines(capsys, *chosen, "--design", str(design))[::2]]
    assert own["curve"][2]["correct_selection"] == pytest.approx(sum(correct) / 2)
    assert own["curve"][2]["worst_scenario"] == min(correct)
    assert "Sample size" in openpyxl.load_workbook(report).sheetnames


@pytest.mark.parametrize(
    ("arguments", "named"),
    [(["--correct", "101"], "correct is 101"), (["--correct", "50", "--up-to", "2"], "one cohort")],
)
def test_an_impossible_aim_is_named(capsys, arguments, named):
    assert main(["sample-size", *arguments]) == 2
    assert named in capsys.readouterr().err


def test_a_pk_target_that_was_never_set_is_shown_and_asked_for(capsys, tmp_path):
    (design := tmp_path / "design.toml").write_text('method = "BOIN12"')
    command = ["simulate", "--design", str(design), "--trials", "5", "--scenario", "1"]
    assert main(command) == 0
    assert "target" not in "".join(capsys.readouterr())
    assert main([*command, "--method", "PKBOIN-12"]) == 0
    printed = capsys.readouterr()
    assert "PK target: 6,000" in " ".join(printed.out.split())
    assert "give yours with --pk-target" in printed.err
    assert main([*command, "--method", "PKBOIN-12", "--pk-target", "900"]) == 0
    assert "PK target: 900" in " ".join(capsys.readouterr().out.split())


def test_the_link_flags_reach_the_simulation(capsys):
    flags = (
        "--scenario",
        "1",
        "--cv",
        "0.6",
        "--exposure",
        "lognormal",
        "--efficacy-link",
        "emax",
        "--g-efficacy",
        "0.3",
    )
    settings = {"cv": 0.6, "exposure": "lognormal", "efficacy_link": "emax", "g_efficacy": 0.3}
    (line,), row = lines(capsys, *flags), pkboin.simulate(trials=50, **settings).iloc[0]
    assert line["responses"] == row["responses"] != lines(capsys, *flags[:4])[0]["responses"]
    assert line["averages"]["efficacy"][5] == row["average_efficacy_6"]
