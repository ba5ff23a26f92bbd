"""`pkboin simulate`."""

import json
import sys

import openpyxl
import pytest

from pkboin.cli import main


def lines(capsys, *arguments):
    assert main(["simulate", "--trials", "50", "--json", *arguments]) == 0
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
