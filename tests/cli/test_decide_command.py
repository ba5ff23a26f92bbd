"""`decide`, `paths` and `table`, and what every command does with odd arguments."""

import itertools
import re
import shlex
import subprocess
import sys

import pytest


def test_the_text_names_the_dose_the_date_and_the_default_design(pkboin):
    ran = pkboin("decide", "list.csv", "--as-of", "2020-06-30")
    assert ran.status == 0
    for expected in ("Escalate to dose 2", "data as of 2020-06-30", "default design applies", "Why:", "Desirability"):
        assert expected in ran.out


def test_json_is_a_line_for_each_file_with_warnings_kept_off_standard_output(pkboin, tmp_path):
    (tmp_path / "toxic.csv").write_text("dose,dlt,response,auc\n" + "1,1,0,\n" * 3)
    ran = pkboin("decide", "list.csv", "toxic.csv", "--design", "design.toml", "--as-of", "2020-06-30", "--json")
    first, second = ran.lines
    assert (ran.status, first["dose"], second["action"], second["dose"]) == (0, 2, "stop", None)
    assert second["eliminated"] == dict.fromkeys("123", "safety")
    assert (first["doses"][0]["pk_mean"], first["doses"][1]["toxicity"]) == (2100, None)
    assert "warning: toxic.csv: 3 AUC values are missing" in ran.err


def test_one_bad_file_gives_no_dose_for_any_and_lists_every_problem(pkboin, tmp_path):
    (tmp_path / "bad.csv").write_text("dose,dlt,response,auc\n1,maybe,0,1\n1,0,0,-5\n")
    ran = pkboin("decide", "list.csv", "bad.csv", "--as-of", "2020-06-30")
    assert (ran.status, ran.out) == (2, "")
    assert "bad.csv: row 2, column “dlt”: “maybe”" in ran.err
    assert "bad.csv: row 3, column “auc”: “-5”" in ran.err


def test_a_pattern_is_expanded_where_the_shell_does_not(pkboin, tmp_path):
    (tmp_path / "toxic.csv").write_text("dose,dlt,response,auc\n" + "1,1,0,\n" * 3)
    assert [line["action"] for line in pkboin("decide", "*.csv", "--json").lines] == ["escalate", "stop"]
    assert "--report takes one FILE, not 2" in pkboin("decide", "*.csv", "--report", "r.xlsx").err


def test_uncounted_dlts_hold_a_trial_file_and_lead_the_answer_for_a_named_day(pkboin, tmp_path):
    (tmp_path / "tite.toml").write_text('method = "TITE-BOIN12"')
    rows = "1,1,no,no,2020-01-06\n" * 3 + "2,2,yes,,2020-05-05\n" * 3
    (tmp_path / "late.csv").write_text("cohort,dose,dlt,response,start_date\n" + rows)
    pkboin("new", "t.pkboin", "--design", "tite.toml", "--as-of", "2020-05-01")
    assert pkboin("import", "t.pkboin", "late.csv").status == 0

    def answer(*more):
        (line,) = pkboin("decide", "t.pkboin", "--json", *more).lines
        return line["action"], line["dose"], line["next_patients"], line["uncounted_dlts"]

    assert answer() == ("wait", None, None, 3)
    assert re.search(r"dose 2 +3 DLTs not counted", pkboin("decide", "t.pkboin").out)
    assert pkboin("paths", "t.pkboin", "--json").lines == []
    assert answer("--as-of", "2020-05-02") == ("escalate", 2, 3, 3)
    text = pkboin("decide", "t.pkboin", "--as-of", "2020-05-02").out
    assert text.index("3 DLTs are entered but not counted") < text.index("Escalate")


def test_the_text_gives_the_size_of_a_cohort_where_it_can_vary(pkboin, tmp_path):
    (tmp_path / "fast.toml").write_text("titrate_up_to = 2")
    assert "The next cohort has 1 patient." in pkboin("decide", "--outcomes", "1N", "--design", "fast.toml").out
    assert "The next cohort has 3 patients." in pkboin("decide", "--outcomes", "1N 2N", "--design", "fast.toml").out
    assert "The next cohort has" not in pkboin("decide", "--outcomes", "1NNN").out


def test_the_rank_table_of_a_graded_design_says_that_it_is_ungraded(pkboin, tmp_path):
    levels = 'efficacy_levels = ["PD", "SD", "PR"]\nresponse_from = "PR"\nutilities = [[25, 50, 100], [0, 5, 45]]'
    (tmp_path / "graded.toml").write_text(levels)
    ran = pkboin("table", "--design", "graded.toml", "--json")
    assert "Outcomes are ungraded" in ran.err
    assert "both" in ran.lines[0]


@pytest.mark.parametrize(("terminal", "step", "notices"), [(True, 2, 1), (True, 0, 0), (False, 2, 0)])
def test_a_slow_report_tells_a_terminal_once(pkboin, monkeypatch, terminal, step, notices):
    monkeypatch.setattr("pkboin.cli.decide.monotonic", itertools.count(0, step).__next__)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    assert pkboin("decide", "list.csv", "--report", "r.xlsx").err.count("Writing the report") == notices


def test_a_short_cohort_can_be_closed(pkboin):
    assert pkboin("decide", "--outcomes", "1NN", "--json").lines[0]["action"] == "enrol"
    assert pkboin("decide", "--outcomes", "1NN", "--json", "--close-cohort").lines[0]["action"] == "escalate"


def test_paths(pkboin):
    lines = pkboin("paths", "list.csv", "--as-of", "2020-06-30", "--json").lines
    assert (len(lines), lines[0]["outcomes"], lines[-1]["outcomes"]) == (20, "NNN", "BBB")
    assert (lines[-1]["dose"], lines[-1]["newly_eliminated"]["2"]) == (1, "safety")
    assert "each with AUC 5,000" in pkboin("paths", "list.csv", "--as-of", "2020-06-30", "--auc", "5000").out


def test_paths_with_no_next_dose_prints_no_lines_and_says_why(pkboin):
    ran = pkboin("paths", "list.csv", "--as-of", "2020-01-21", "--json")
    assert (ran.status, ran.out) == (0, "")
    assert "The action is “Wait”" in ran.err


def test_table(pkboin):
    lines = pkboin("table", "--up-to", "3", "--json").lines
    assert (len(lines), lines[0]["desirability"], lines[-1]["rank"]) == (17, pytest.approx(0.295), None)
    assert len(pkboin("table", "--boundaries", "--up-to", "2000", "--json").lines) == 45
    assert "eliminated" in pkboin("table").out


@pytest.mark.parametrize(
    "arguments",
    [
        "decide",
        "decid list.csv",
        "decide list.csv --outcomes 1NNN",
        "decide --outcomes 9NNN",
        "decide missing.csv",
        "decide missing.pkboin",
        "decide .",
        "decide ''",
        "decide design.toml",
        f"decide {'x' * 300}.csv",
        f"decide {'x' * 300}.pkboin",
        "decide list.csv --design list.csv",
        "decide list.csv --design .",
        "decide list.csv --as-of 12",
        "decide list.csv --as-of 30/06/2026",
        "decide list.csv --as-of 9999-12-31",
        "decide list.csv --day-first --month-first",
        "decide list.csv --report list.csv",
        "decide list.csv list.csv --report r.xlsx",
        "decide list.csv --report missing/r.xlsx",
        "decide t.pkboin --as-of 12",
        "paths list.csv --auc nan",
        "paths list.csv --auc -1",
        "table --up-to -1",
        "table --boundaries --up-to -1",
        "table --up-to 1999",
        "protocol p.pdf --design design.toml",
        "new t.pkboin --design design.toml",
        "new u.txt --design design.toml",
        "new missing/u.pkboin --design design.toml",
        "new u.pkboin --design design.toml --as-of 2999-01-01",
        "new u.pkboin --design design.toml --user ' '",
        f"new {'x' * 300}.pkboin --design design.toml",
        "import list.csv t.pkboin",
        "import t.pkboin t.pkboin",
        "import missing.pkboin list.csv",
        "import . list.csv",
        "verify missing.pkboin",
        "verify .",
        "verify t.pkboin --hash abc",
    ],
    ids=lambda arguments: arguments[:50],
)
def test_bad_input_exits_2_with_a_message(pkboin, trial, arguments):
    ran = pkboin(*shlex.split(arguments))
    assert (ran.status, ran.out) == (2, "")
    assert "error: " in ran.err


def test_commands_import_no_qt_and_none_of_the_slow_libraries(pkboin, trial):
    script = (
        "import sys\nfrom pkboin.cli import main\n"
        "for line in ('decide t.pkboin', 'paths t.pkboin', 'table', 'import t.pkboin list.csv', 'verify t.pkboin'):\n"
        "    assert main(line.split()) == 0\n"
        "print({'PySide6', 'pyqtgraph', 'pkboin_gui', 'pandas', 'scipy.stats'} & sys.modules.keys())"
    )
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, encoding="utf-8", check=True)
    assert ran.stdout.splitlines()[-1] == "set()"
