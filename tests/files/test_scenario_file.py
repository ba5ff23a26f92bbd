import pytest

from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.files.scenario_file import read_scenarios, write_scenarios
from pkboin.simulation.scenarios import Scenario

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
        ("scenario,dose,toxicity\nA,1,0.1\n", "no efficacy or pk"),
        (HEADER + "A,1,10,0.2,1\nA,2,0.1,0.2,1\n", "row 2, column “toxicity”: “10”"),
        (HEADER + "A,1,0.1,,1\nA,2,0.1,0.2,1\n", "row 2, column “efficacy”"),
        (HEADER + "A,1,0.1,0.2,1\nA,1,0.1,0.2,1\n", "row 3: scenario A lists dose 1 twice"),
        (HEADER + "A,2,0.1,0.2,1\n", "no row for dose 1"),
    ],
)
def test_a_bad_table_is_refused_with_its_place(text_file, text, named):
    with pytest.raises(InputError, match=named):
        read_scenarios(text_file(text), DESIGN)
