from dataclasses import replace

import pytest

from pkboin.cli import main
from pkboin.design import PRESETS, Design
from pkboin.selfcheck import paper
from pkboin.selfcheck.comparison import comparison
from pkboin.selfcheck.reproduction import Reproduction, reproduce
from pkboin.simulation.cases import Case
from pkboin.simulation.results import Estimate
from pkboin.simulation.runner import run
from pkboin.simulation.settings import Settings
from pkboin.study.scenarios import paper_scenarios


def test_the_published_tables_are_whole():
    assert (len(paper.table2()), len(paper.table3())) == (14 * 4, 14 * 2 * 5)
    assert all(sum(row.selection) == pytest.approx(100, abs=0.5) for row in paper.table2().values())


def test_each_figure_comes_from_its_own_case():
    (template,) = run([Case(Design(), paper_scenarios()[0], Settings(trials=1))])

    def telltale(case):
        design, number = case.design, int(case.scenario.name)
        months = 0 if design.time_to_event else design.response_window + number
        correct = case.settings.g_p + 10 * design.uses_pk + 100 * (design.pk_floor == "below_target")
        marks = {"months": Estimate(months, 0), "correct_selection": Estimate(correct, 0)}
        return replace(template, measures={**template.measures, **marks})

    ours = reproduce(Settings(), lambda cases: list(map(telltale, cases)))
    assert list(ours) == list(PRESETS)
    assert ours["As written"].table2["3", "BOIN12"].months == 63
    assert ours["As written"].months_saved[90, 120]["14"] == 134
    assert ours["As written"].table3["2", "BOIN12", 0.5] == 0.5
    assert ours[paper.TABLES_PRESET].table3["2", "PKBOIN-12", 2] == 112


def test_the_gaps_are_measured_from_the_published_figures():
    table2 = paper.table2()
    table2["9", "BOIN12"] = replace(table2["9", "BOIN12"], months=table2["9", "BOIN12"].months - 5.6)
    text = comparison({"Ours": Reproduction(table2, paper.table3(), {})}, Settings())
    assert "| Ours | Table 2, months | scenario 9, BOIN12 | 5.6 | 0.10 |" in text
    assert "| Ours | Table 2, patients | scenario 1, BOIN12, dose 1 | 0.0 | 0.00 |" in text


def test_the_command_prints_both_tables_under_both_presets(capsys, monkeypatch):
    first = paper_scenarios()[:1]
    table3 = {key: value for key, value in paper.table3().items() if key[0] == "1"}
    monkeypatch.setattr(paper, "table3", lambda: table3)
    for module in ("comparison", "reproduction"):
        monkeypatch.setattr(f"pkboin.selfcheck.{module}.paper_scenarios", lambda: first)
    assert main(["reproduce", "--trials", "20", "--seed", "7"]) == 0
    text = capsys.readouterr().out
    assert "Sun and Tu (2023)" in text
    assert "20 trials each, with seed 7" in text
    assert "| PKBOIN-12 | Published | 0.0 | 0.0 | 0.1 | 3.3 | 40.9 | 53.8 | 1.9 |" in text
    for preset in PRESETS:
        assert f"| TITE-PKBOIN-12 | {preset} |" in text
        assert f"| 1 | PKBOIN-12 | {preset} |" in text


def test_impossible_trials_are_refused(capsys):
    assert main(["reproduce", "--trials", "0"]) == 2
    assert "trials is 0" in capsys.readouterr().err
