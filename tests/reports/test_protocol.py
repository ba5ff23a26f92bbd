import re
import zipfile
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import docx
import pytest
from docx.shared import Pt, Twips

import pkboin
from pkboin.design import METHODS, PRESETS, Design
from pkboin.errors import InputError
from pkboin.explain.flowchart import flowchart
from pkboin.explain.tables import rank_table
from pkboin.reports.protocol.document import Prose
from pkboin.reports.protocol.outline import blocks
from pkboin.reports.protocol.worked_example import example_decisions
from pkboin.reports.study.content import summary_table
from pkboin.reports.word.protocol import write_protocol
from pkboin.rules.criteria import MIN_AUCS_TO_ELIMINATE, MIN_PATIENTS_TO_ELIMINATE
from pkboin.simulation.settings import Settings
from pkboin.study.definition import Aim, Study
from pkboin.study.findings import findings
from pkboin.study.running import run_study
from pkboin.study.sweep import Sweep

UTILITIES = [[20, 50, 100], [0, 10, 60]]


@pytest.fixture
def protocol(tmp_path):
    def write_and_read(*arguments):
        write_protocol(tmp_path / "protocol.docx", *arguments)
        return docx.Document(tmp_path / "protocol.docx")

    return write_and_read


def prose(document):
    return "\n".join(paragraph.text for paragraph in document.paragraphs).replace("\u00a0", " ")


def rows(document):
    return [[cell.text.replace("\u00a0", " ") for cell in row.cells] for table in document.tables for row in table.rows]


def said(design, result=None):
    return "\n".join(f"{block.lead} {block.text}" for block in blocks(design, result) if isinstance(block, Prose))


@pytest.fixture(scope="module")
def studied():
    design = Design(doses=["1 mg", "2 mg", "4 mg"], max_patients=12)
    sweep = Sweep("cohort_size", ("2", "3", "4"))
    study = Study(settings=Settings(trials=40), random_scenarios=5, random_trials=10, aim=Aim(99, 15), sweep=sweep)
    return run_study(design, study)


@pytest.mark.parametrize("method", METHODS)
def test_each_method_gets_its_own_rules_and_no_others(protocol, method):
    design = Design(method=method, cohort_size=1, max_patients=6)
    text = prose(protocol(design))
    assert f"at least {MIN_PATIENTS_TO_ELIMINATE} evaluable patients" in text
    for words in (f"at least {MIN_AUCS_TO_ELIMINATE} AUC values", "σ₀", "Rule 3 spares", "PK floor", "AUC"):
        assert (words in text) == design.uses_pk
    for words in ("ESS", "overdue DLT assessment at the current dose", "with no date counts", "Zhou et al."):
        assert (words in text) == design.time_to_event
    assert ("“No DLT” stays pending" in text) != design.time_to_event
    assert "finishes early" not in text
    assert "not been simulated" in text


def test_the_prose_has_this_designs_numbers_and_options(protocol):
    options = PRESETS["As in the published tables"] | {"stop_at": 12, "explore_at": 0, "cohort_size": 1}
    text = prose(protocol(Design(method="TITE-PKBOIN-12", max_toxicity=0.3, pk_target=50, pk_unit="µg", **options)))
    for words in ("λe = 0.2365", "λd = 0.3585", "= 40 µg", "already has 12", "among those below", "at least half of"):
        assert words in text
    assert "the higher dose is untried" not in text


def test_the_tables_are_the_engines(protocol):
    tables = {table.cell(0, 0).text: table for table in reversed(protocol(Design()).tables[3:])}
    assert [cell.text for cell in tables["Patients"].column_cells(6)] == ["6", "1", "–", "3", "5", "–"]
    cells = [[cell.text for cell in row.cells] for row in tables["n"].rows[1:]]
    shown = [row[start : start + 4] for start in (0, 5, 10) for row in cells if row[start]]
    assert shown == [[str(r.n), str(r.dlts), str(r.responses), str(r.rank)] for r in rank_table(Design()) if r.rank]


def test_a_table_too_long_to_print_is_left_out_and_said_to_be(protocol):
    assert "too long to print" in prose(protocol(Design(cohort_size=30, utility_both=30)))


def test_the_ranks_are_those_of_the_chosen_extent(protocol):
    (table,) = (table for table in protocol(Design(), None, 6).tables if table.cell(0, 0).text == "n")
    ranks = [row.cells[column].text for column in (3, 8, 13) for row in table.rows[1:] if row.cells[column].text]
    assert ranks == [str(row.rank) for row in rank_table(Design(), 6) if row.rank]


def test_every_finding_and_every_design_compared_is_in_the_document(protocol, studied):
    document = protocol(studied.design, studied)
    assert all(finding.text in prose(document) for finding in findings(studied))
    assert all(row in rows(document) for row in summary_table(studied).texts())
    assert {"PKBOIN-12", "BOIN", "3+3"} <= {row[0] for row in rows(document)}
    assert "The planned size does not meet that aim" in prose(document)
    assert "not been simulated" not in prose(document)
    assert len(document.tables) < len(studied.scenarios) + 20


def test_another_designs_results_are_refused(protocol, studied):
    for change in ({"max_toxicity": 0.3}, {"method": "BOIN12"}):
        with pytest.raises(InputError, match="out of date"):
            protocol(replace(studied.design, **change), studied)


def test_it_is_a_draft_of_today_with_marked_places_and_full_references(protocol):
    document = protocol(Design())
    marked = [p.text for p in document.paragraphs if any(run.font.highlight_color for run in p.runs)]
    assert {"DLT", "Response", "Evaluability"} <= {text.partition(".")[0] for text in marked}
    assert document.sections[0].header.paragraphs[0].text.startswith("DRAFT")
    assert abs(datetime.now(UTC) - document.core_properties.created) < timedelta(hours=1)
    assert document.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']/@w:val") == ["15"]
    assert "Pharmaceutical Statistics 24(2): e2444. doi:10.1002/pst.2444" in prose(document)


def test_the_flowchart_has_every_stage(protocol):
    design = Design(method="TITE-BOIN12")
    cells = {cell for row in rows(protocol(design)) for cell in row}
    assert {stage.question for stage in flowchart(design).stages} <= cells


def test_a_chart_carries_its_values(protocol, studied, tmp_path):
    protocol(studied.design, studied)
    with zipfile.ZipFile(tmp_path / "protocol.docx") as package:
        chart = package.read("word/charts/chart1.xml").decode()
    cached = [float(value) for value in re.findall(r"v>([\d.]+)<", chart)]
    assert all(pytest.approx(point.correct.mean) in cached for point in studied.sizes["PKBOIN-12"].points)


def test_no_dose_label_can_break(protocol, tmp_path):
    protocol(Design(doses=["1 mg twice-daily", "2 mg twice-daily"]))
    with zipfile.ZipFile(tmp_path / "protocol.docx") as package:
        markup = package.read("word/document.xml").decode()
    assert markup.count("twice") == markup.count("\u00a0mg\u00a0twice</w:t><w:noBreakHyphen/>") > 0


@pytest.mark.parametrize(
    ("option", "words", "our_own"),
    [
        ({"titrate_up_to": 2}, "Accelerated titration", False),
        ({"toxicity_first": 6}, "Until some dose has 6 patients", False),
        ({"stay_on_one_of_three": True}, "One DLT in three", False),
        ({"no_way_down": "stop"}, "no pending outcome can undo it", False),
        ({"bound_mtd": True}, "among those under 41.9%", False),
        ({"pk_outcome": "binary"}, "Beta(1 + reached", True),
        ({"pk_measures": [{"name": "A", "target": 1}, {"name": "B", "target": 2}]}, "0.5 × B / 2", True),
        (
            {"efficacy_levels": ["PD", "SD", "PR"], "response_from": "PR", "utilities": UTILITIES},
            "response is PR",
            True,
        ),
    ],
)
def test_an_option_is_described_only_when_it_is_on(option, words, our_own):
    text = said(Design(max_patients=12, **option))
    assert words in text
    assert ("this program's own" in text) == our_own
    assert words not in said(Design(max_patients=12))


def test_the_worked_example_is_what_the_engine_makes_of_its_counts():
    design = Design(method="BOIN12", max_patients=18)
    history, before = [], {}
    for decision in example_decisions(design):
        dose = decision.doses[decision.current_dose - 1]
        dlts, responses = (
            now - then for now, then in zip((dose.dlts, dose.responses), before.get(dose.dose, (0, 0)), strict=True)
        )
        before[dose.dose] = dose.dlts, dose.responses
        history.append(str(dose.dose) + "".join("NETB"[2 * (n < dlts) + (n < responses)] for n in range(3)))
        again = pkboin.decide(" ".join(history), design)
        assert (again.action, again.dose) == (decision.action, decision.dose)
    assert decision.action == "complete"


def test_control_characters_do_not_break_the_document(protocol):
    assert "A B <&>" in prose(protocol(Design(name="A\x00B <&>", doses=["\x07x", "\ud800"], cohort_size=1)))


@pytest.mark.parametrize("patients", [45, 120])
def test_no_count_breaks_across_lines_even_in_a_wide_font(protocol, patients):
    wide_digit = 0.7 * Pt(9)  # DejaVu Sans Bold, which stands in for Calibri on many Linux desktops
    for table in protocol(Design(max_patients=patients)).tables:
        if table.style.name != "Table Grid":
            continue
        left, right = (Twips(int(width)) for width in table._tbl.xpath("w:tblPr/w:tblCellMar/*/@w:w"))
        counts = [cell for row in table.rows for cell in row.cells if cell.text.isdecimal()]
        assert all(len(cell.text) * wide_digit < cell.width - left - right for cell in counts)
