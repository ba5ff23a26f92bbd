import datetime
import platform
import sys

import numpy as np
import openpyxl
import pytest

from pkboin import __version__, design
from pkboin.cli import main
from pkboin.conduct import entries, evidence
from pkboin.record import store
from pkboin.rules import cautions, criteria, elimination, next_dose, phases, selection, waiting
from pkboin.selfcheck import Check, decisions, run_checks, suite, write_check_report
from pkboin.selfcheck.check import Measurement, Probe
from pkboin.simulation import results


@pytest.fixture
def only(monkeypatch):
    def keep(name):
        monkeypatch.setattr(suite, "GROUPS", [group for group in suite.GROUPS if group.name == name])

    return keep


def rows(path, sheet):
    return list(openpyxl.load_workbook(path)[sheet].values)


def test_the_command_passes_and_writes_a_dated_report_to_sign(tmp_path, capsys):
    before = datetime.date.today()
    assert main(["self-check", "--report", str(tmp_path / "check.xlsx")]) == 0
    heading, *checks = rows(tmp_path / "check.xlsx", "Checks")
    assert heading == ("Group", "Check", "Expected", "Actual", "Result")
    assert {row[0] for row in checks} == {"Boundaries", "Decisions", "Options", "Simulation", "Files"}
    assert all(row[2] and row[3] and row[4] == "Passed" for row in checks)
    assert f"All {len(checks)} checks passed." in capsys.readouterr().out
    summary = {row[0]: row[1] for row in rows(tmp_path / "check.xlsx", "Summary") if row[0]}
    assert (summary["Computer"], summary["PKBOIN"], summary["numpy"]) == (platform.node(), __version__, np.__version__)
    assert "Signature" in summary
    assert any(text.startswith((str(before), str(datetime.date.today()))) for text in summary)


@pytest.mark.parametrize("method", design.METHODS)
def test_the_known_answers_hold_every_action_rule_and_caution(method):
    answers = [case.expect for case in decisions.known_cases() if case.method == method]
    covered = {name for a in answers for name in (a["action"], *a["cautions"], *a["eliminated"].values())}
    wanted = {"start", "enrol", "escalate", "stay", "deescalate", "wait", "stop", "complete", "safety", "futility"}
    wanted |= {"toxic_dose", "toxic_below", "outdated_elimination", "thin_evidence"}
    wanted |= {"pk", "under_floor", "better_under_floor"} if "PK" in method else set()
    wanted |= {"partial_follow_up"} if "TITE" in method else set()
    assert covered == wanted


def test_the_known_answers_use_every_option():
    used = {name for case in decisions.known_cases(decisions.WITH_OPTIONS) for name in case.design}
    assert used >= set(design.OPTIONS)


BROKEN = {
    "wrong boundaries": ("Boundaries", design, "_boundary", lambda low, high: (low + high) / 2),
    "safety spares higher doses": ("Decisions", elimination, "and_above", lambda doses: doses),
    "no futility rule": ("Decisions", elimination, "futility_rule", lambda causes, futile: causes),
    "PK rule a patient early": ("Decisions", criteria, "MIN_AUCS_TO_ELIMINATE", 5),
    "elimination on two patients": ("Decisions", criteria, "MIN_PATIENTS_TO_ELIMINATE", 2),
    "never settles": ("Decisions", next_dose, "over_escalation_boundary", lambda _, rate: rate > 1),
    "exposure admits no lower dose": ("Decisions", next_dose, "and_above", np.zeros_like),
    "no isotonic fit": ("Decisions", selection, "isotonic", lambda values, weights: values),
    "never waits": ("Decisions", waiting, "most_pending", lambda _, n: n),
    "no caution on thin evidence": ("Decisions", cautions, "THIN_EVIDENCE_UNDER", 0),
    "titration outlasts two toxicities": ("Options", phases, "GRADED_TOXICITIES_TO_END_TITRATION", 3),
    "a late DLT is ignored": ("Options", phases, "ENOUGH_AFTER_LATE_DLT", 0),
    "no first stage": ("Options", phases, "first_stage_holds", lambda _, found, full: np.zeros_like(full)),
    "one of three moves on": ("Options", next_dose, "one_of_three", lambda _, n, dlts: n < 0),
    "only the first measure counts": ("Options", entries, "exposure_index", lambda _, values: values[0] / 6000),
    "levels are not scored": ("Options", evidence, "graded_utility", lambda design, t, e, *_: design.utility(t, e)),
    "no PK floor": ("Simulation", selection, "pk_floor_of", lambda _, fit, among: np.zeros(fit.shape[1], int)),
    "a result is lost": ("Simulation", results, "MEASURES", {}),
    "edits are not saved": ("Files", store, "append", lambda *_: None),
    "tampering goes unseen": ("Files", store, "faults", lambda *_: []),
}


@pytest.mark.parametrize(("group", "module", "name", "broken"), BROKEN.values(), ids=BROKEN)
def test_a_broken_rule_fails_the_command(group, module, name, broken, only, monkeypatch, capsys):
    only(group)
    monkeypatch.setattr(module, name, broken)
    assert main(["self-check"]) == 1
    assert "Do not use this installation" in capsys.readouterr().out


def test_a_statistic_that_is_slightly_off_fails():
    case = decisions.known_cases()[0]
    first, *rest = case.expect["doses"]
    answer = {**case.expect, "doses": [{**first, "desirability": first["desirability"] + 1e-5}, *rest]}

    class Off:
        to_dict = answer.copy

    assert "desirability of dose 1" in case.actual(Off())


def test_a_check_that_raises_or_gives_no_number_has_failed():
    assert Probe("p", "1", lambda: 1 / 0).run("g") == Check("g", "p", "1", "ZeroDivisionError: division by zero", False)
    assert not Measurement("m", 1, 0.1, 1, lambda: 1 / 0).run("g").passed
    assert not Measurement("m", 1, 0.1, 1, lambda: float("nan")).run("g").passed


@pytest.mark.parametrize("content", [None, "", "{"])
def test_lost_known_answers_fail(content, only, tmp_path, monkeypatch):
    only("Decisions")
    monkeypatch.setattr(decisions, "KNOWN_ANSWERS", tmp_path)
    if content is not None:
        (tmp_path / "decisions.jsonl").write_text(content)
    assert [check.passed for check in run_checks()] == [False]


def test_cancelling_ends_the_run_and_is_not_a_failed_check():
    class CancelledError(Exception):
        pass

    def cancel():
        raise CancelledError

    with pytest.raises(CancelledError):
        run_checks(cancel)


def test_the_report_shows_a_failure(tmp_path):
    write_check_report(
        tmp_path / "c.xlsx", [Check("Files", "a", "1", "1", True), Check("Files", "b", "1", "=2", False)]
    )
    assert rows(tmp_path / "c.xlsx", "Checks")[2] == ("Files", "b", "1", "=2", "FAILED")
    assert any(str(row[0]).startswith("1 of 2 checks FAILED") for row in rows(tmp_path / "c.xlsx", "Summary"))


def test_an_unwritable_report_is_bad_input(only, tmp_path, capsys):
    only("Boundaries")
    assert main(["self-check", "--report", str(tmp_path / "missing" / "c.xlsx")]) == 2
    assert "could not be written" in capsys.readouterr().err


def test_the_command_runs_without_a_console(only, monkeypatch):
    only("Boundaries")
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert main(["self-check"]) == 0
