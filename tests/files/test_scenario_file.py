from dataclasses import replace

import pytest

from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.files.scenario_file import read_scenarios, write_scenarios
from pkboin.simulation.scenarios import Scenario, scenario_of

DESIGN = Design(doses=["10 mg", "20 mg"])
HEADER = "scenario,dose,toxicity,efficacy,pk\n"


def test_written_scenarios_read_back(tmp_path):
    scenarios = (Scenario("=steep", [0.1, 0.125], [0.2, 0.5], [2.125, 6000]),)
    write_scenarios(tmp_path / "s.csv", scenarios)
    assert read_scenarios(tmp_path / "s.csv", DESIGN) == scenarios


def test_labels_percentages_and_any_row_order(text_file):
    path = text_file("Scenario;Dose;Tox;Eff;AUC\nA;20 mg;30%;0,5;6000\nA;DL1;10%;0,2;3000\n")
    assert read_scenarios(path, DESIGN) == (Scenario("A", [0.1, 0.3], [0.2, 0.5], [3000, 6000]),)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("scenario,dose,toxicity\nA,1,0.1\n", "has no efficacy"),
        (HEADER + "A,1,10,0.2,1\nA,2,0.1,0.2,1\n", "row 2, column “toxicity”: “10”"),
        (HEADER + "A,1,0.1,,1\nA,2,0.1,0.2,1\n", "row 2, column “efficacy”"),
        (HEADER + "A,1,0.1,0.2,1\nA,1,0.1,0.2,1\n", "row 3: scenario A lists dose 1 twice"),
        (HEADER + "A,2,0.1,0.2,1\n", "no row for dose 1"),
        (HEADER + "A,1,0.1,0.2,1\nA,2,0.1,0.2,\n", "row 3, column “pk”: a number is needed"),
        (HEADER + "A,1,0,0,1\n,2,0,0,1\nB,1,0,0,1\n,2,0,0,1\n", "csv: rows 3 and 5, column “scenario”: .* name$"),
        (HEADER + "A,1,0.1,0.2,1\nB,1,0.1,0.2,1\n", "scenarios A and B have no row for dose 2, but the design has 2"),
        (HEADER + "A,1,0.1,0.2,1\nA,2,#DIV/0!,0.2,1\n", "row 3, column “toxicity”: “#DIV/0!”"),
        ("scenario,dose,toxicity,efficacy:PD,efficacy:PR\n", "efficacy levels of the design, which has none"),
    ],
)
def test_a_bad_table_is_refused_with_its_place(text_file, text, named):
    with pytest.raises(InputError, match=named):
        read_scenarios(text_file(text), DESIGN)


GRADED = Design(
    doses=2,
    pk_measures=[{"name": "AUC", "target": 6000}, {"name": "Ctrough", "target": 40, "unit": "ng/mL"}],
    efficacy_levels=["PD", "SD", "PR"],
    response_from="PR",
    utilities=[[20, 50, 100], [0, 10, 50]],
)
LEVELS = "scenario,dose,toxicity,efficacy:PD,efficacy:SD,efficacy:PR"
CLEAN = (Scenario("A", [0.1, 0.3], [0.2, 0.5], [3000, 6000]),)


def read(path, design=DESIGN):
    warnings = []
    return read_scenarios(path, design, warn=warnings.append), "\n".join(warnings)


def test_a_file_needs_no_exposure(text_file):
    path = text_file("scenario,dose,toxicity,efficacy\nA,1,0.1,0.2\nA,2,0.3,0.5\n")
    assert read(path) == ((replace(CLEAN[0], pk=()),), "")


def test_levels_and_measures_are_read_by_name_in_any_order(text_file):
    header = "Scenario,Dose,ctrough (ng/mL),AUC,Tox,Efficacy: pr,efficacy:PD,efficacy:SD\n"
    (scenario,), warned = read(text_file(header + "A,1,10,3000,0.1,0.2,0.5,0.3\nA,2,40,6000,0.3,0.5,0.4,0.1\n"), GRADED)
    assert scenario.efficacy_levels == {"PD": (0.5, 0.4), "SD": (0.3, 0.1), "PR": (0.2, 0.5)}
    assert scenario.measures == {"AUC": (3000, 6000), "Ctrough": (10, 40)}
    assert (scenario.efficacy, scenario.pk, warned) == ((0.2, 0.5), (3000, 6000), "")


def test_scenarios_of_different_detail_share_a_file(tmp_path):
    columns = {"toxicity": [0, 0.1], "efficacy:PD": [1, 0.2], "efficacy:SD": [0, 0.3], "efficacy:PR": [0, 0.5]}
    detailed = scenario_of(GRADED, "detailed", columns | {"AUC": [1, 2], "Ctrough": [3, 4]})
    scenarios = (*CLEAN, detailed, Scenario("bare", [0, 0], [1, 1]))
    write_scenarios(tmp_path / "s.csv", scenarios)
    assert read(tmp_path / "s.csv", GRADED) == (scenarios, "")


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (f"{LEVELS}\nA,1,0.1,0.5,0.3,0.2\nA,2,0.1,0.5,0.3,0.3\n", "row 3: the efficacy levels sum to 1.1"),
        (f"{LEVELS},efficacy\nA,1,0.1,0.5,0.3,0.2,0.5\nA,2,0,1,0,0,0\n", "row 2: efficacy is 0.5, but the levels"),
        (f"{LEVELS}\nA,1,0.1,,,\nA,2,0.1,,,\n", "rows 2 and 3, column “efficacy:PD”: a number is needed"),
        (f"{LEVELS},efficacy:CR\n", "“efficacy:CR” must name efficacy levels of the design, which has the levels PD"),
        ("scenario,dose,toxicity,efficacy:PD,efficacy:PR\n", "no column “efficacy:SD”"),
        ("scenario,dose,toxicity,efficacy,Ctrough\n", "no column “AUC”"),
    ],
)
def test_levels_and_measures_must_fit_the_design(text_file, text, named):
    with pytest.raises(InputError, match=named):
        read(text_file(text), GRADED)


@pytest.mark.parametrize(
    ("text", "warned"),
    [
        (HEADER + "A\xa0,10\xa0mg,0.1,0.2,3\xa0000\nA,20mg,0.3,0.5,6\u202f000\n", ""),
        (HEADER + "A,20,0.3,0.5,6000\nA,10,0.1,0.2,3000\n", ""),
        ("scenario,dose,toxicity (%),efficacy %,pk\nA,1,10,20,3000\nA,2,30,50,6000\n", ""),
        ("scenario,dose,toxicity (%),efficacy,pk\nA,1,0.1,0.2,3000\nA,2,0.3,0.5,6000\n", "read as probabilities"),
        (HEADER + "A,1,0.1,0.2,3000\nA,2,0.3,0.5,6000\nTotal,,0.4,0.7,9000\n", "Row 4, “Total”, sums up"),
        (HEADER + "A,1,0.1,0.2,3000\nA,2,0.3,0.5,6000\nTotal,3,0.4,0.7,9000\n", "Row 4, “Total”, sums up"),
        (HEADER + "A,1,0.1,0.2,3000\nA,2,0.3,0.5,6000\nA,mean,0.2,0.35,4500\n", "Row 4, “mean”, sums up"),
        (HEADER + ",,rate,rate,ng·h/mL\nA,1,0.1,0.2,3000\nA,2,0.3,0.5,6000\n", "Row 2, “rate, rate, ng·h/mL”, was"),
        (HEADER + "A,1,0.1,0.2,3000\nto be checked\nA,2,0.3,0.5,6000\n", "Row 3, “to be checked”, was skipped"),
        ("scenario,dose,tox,eff,pk (µg·h/mL)\nA,1,0.1,0.2,3\nA,2,0.3,0.5,6\n", "converted from µg·h/mL to ng·h/mL"),
        ("scenario,dose,tox,eff,pk (nM·h)\nA,1,0.1,0.2,3000\nA,2,0.3,0.5,6000\n", "was not converted"),
        ("scenario,dose,tox,eff,pk (ng*h/ml),why\nA,1,0.1,0.2,3000,x\nA,2,0.3,0.5,6000,y\n", "Not read: “why”."),
    ],
)
def test_a_file_as_people_save_it_gives_the_clean_result(text_file, text, warned):
    scenarios, warnings = read(text_file(text), replace(DESIGN, pk_unit="ng·h/mL"))
    assert scenarios == CLEAN
    assert warned in warnings
    assert len(warnings.splitlines()) == bool(warned)


def test_a_scenario_may_be_named_like_a_totals_row(text_file):
    scenarios, warned = read(text_file(HEADER + "Total failure,1,0.1,0,1\nTotal failure,2,0.1,0,2\n"))
    assert ([scenario.name for scenario in scenarios], warned) == (["Total failure"], "")


def test_a_name_in_a_legacy_code_page_is_pointed_out(text_file):
    (scenario,), warned = read(text_file((HEADER + "Früh,1,0.1,0.2,1\nFrüh,2,0.1,0.2,2\n").encode("cp1252")))
    assert scenario.name == "Früh"
    assert "check that “Früh” is right" in warned
