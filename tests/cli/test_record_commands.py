"""`new` and `import`, and deciding from a trial file."""

from pkboin.record import backups
from pkboin.record.trial_file import TrialFile, read_state
from tests.histories import Site


def test_a_trial_file_brings_its_design_and_its_data_date(pkboin, trial, monkeypatch):
    monkeypatch.setattr("pkboin.record.sources.today", lambda: read_state(trial).cutoff + 1)
    ran = pkboin("decide", "t.pkboin")
    assert "Escalate to 20 mg" in ran.out
    assert "data as of 2020-06-30" in ran.out
    assert "data date, 30 Jun 2020, is older than today" in ran.err
    assert (read_state(trial).entries[-1].user, len(backups.backups_of(trial))) == ("nurse", 1)


def test_the_same_file_twice_changes_nothing(pkboin, trial):
    before = trial.read_bytes()
    assert "0 new patients, 0 changed values" in pkboin("import", "t.pkboin", "list.csv").out
    assert trial.read_bytes() == before


def test_changing_what_a_decision_used_needs_a_reason_and_withdraws_the_dose(pkboin, trial, tmp_path):
    with TrialFile(trial, "nurse") as file:
        Site(file.book).record()
    (tmp_path / "late.csv").write_text("patient,dlt\n001,1\n002,1\n")
    before = trial.read_bytes()
    tried = pkboin("import", "t.pkboin", "late.csv", "--dry-run")
    assert "001, DLT: No → Yes" in tried.out
    assert "needs a reason" in tried.err
    refused = pkboin("import", "t.pkboin", "late.csv")
    assert (refused.status, trial.read_bytes()) == (2, before)
    assert "--reason" in refused.err
    assert pkboin("import", "t.pkboin", "late.csv", "--reason", "Reported late").status == 0
    (line,) = pkboin("decide", "t.pkboin", "--json").lines
    assert (line["action"], line["dose"], line["needs_new_decision"]) == ("wait", None, True)


def test_a_trial_that_is_open_elsewhere_can_be_read_but_not_imported_into(pkboin, trial):
    with TrialFile(trial, "monitor"):
        refused = pkboin("import", "t.pkboin", "list.csv")
        assert (refused.status, pkboin("decide", "t.pkboin").status) == (2, 0)
    assert "monitor" in refused.err


def test_an_older_copy_gives_no_dose_and_takes_no_import_until_one_is_chosen(pkboin, trial, tmp_path):
    older = trial.read_bytes()
    (tmp_path / "late.csv").write_text("patient,dlt\n001,1\n002,1\n003,1\n")
    pkboin("import", "t.pkboin", "late.csv")
    trial.write_bytes(older)
    for command, status in (("decide", 2), ("paths", 2), ("verify", 1)):
        refused = pkboin(command, "t.pkboin")
        assert (refused.status, refused.out, "older copy" in refused.err) == (status, "", True)
    assert (pkboin("import", "t.pkboin", "list.csv").status, trial.read_bytes()) == (2, older)
    assert "only here: Patient 001, DLT: No → Yes" in pkboin("choose", "t.pkboin").out
    (backup,) = backups.backups_of(trial)
    assert "--reason" in pkboin("choose", "t.pkboin", "--keep", str(backup)).err
    assert "must be one of" in pkboin("choose", "t.pkboin", "--keep", "list.csv", "--reason", "Newer").err
    assert pkboin("choose", "t.pkboin", "--keep", str(backup), "--reason", "Newer").status == 0
    assert pkboin("decide", "t.pkboin", "--json").lines[0]["action"] == "stop"
    assert "nothing to choose" in pkboin("choose", "t.pkboin").out


def test_a_new_trial_can_take_its_design_from_another(pkboin, trial, tmp_path):
    assert pkboin("new", "u.pkboin", "--design", "t.pkboin").status == 0
    assert read_state(tmp_path / "u.pkboin").design == read_state(trial).design
