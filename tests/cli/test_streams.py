"""What the command does when its output cannot be written, and what Windows' shells leave to it."""

import errno
import io
import subprocess
import sys
from pathlib import Path

import pytest

from pkboin.cli import common, main
from pkboin.record.trial_file import read_state


class Failing(io.StringIO):
    def __init__(self, number):
        super().__init__()
        self.number = number

    def write(self, text):
        raise OSError(self.number, "It failed")


@pytest.mark.parametrize("number", [errno.EPIPE, errno.EINVAL])
def test_a_reader_that_leaves_is_no_error(monkeypatch, capsys, number):
    monkeypatch.setattr(sys, "stdout", Failing(number))
    assert main(["table"]) == 0
    assert capsys.readouterr().err == ""


def test_output_to_a_full_disk_is_an_error_and_no_traceback(monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdout", Failing(errno.ENOSPC))
    assert main(["table"]) == 2
    assert capsys.readouterr().err == "error: the output could not be written: It failed\n"


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="this system has no full device")
def test_python_does_not_complain_again_at_exit():
    with Path("/dev/full").open("w") as full:
        done = subprocess.run([sys.executable, "-m", "pkboin", "table"], stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)


def test_an_import_is_made_although_its_warnings_cannot_be_printed(pkboin, monkeypatch, tmp_path):
    pkboin("new", "t.pkboin", "--design", "design.toml", "--as-of", "2020-06-30")
    (tmp_path / "bare.csv").write_text("patient,dose,dlt,response,auc\n001,1,0,0,BLQ\n")
    monkeypatch.setattr(sys, "stderr", Failing(errno.EPIPE))
    assert main(["import", "t.pkboin", "bare.csv"]) == 0
    assert len(read_state(tmp_path / "t.pkboin").rows) == 1


def test_a_failure_of_the_system_is_named_without_a_traceback(pkboin, monkeypatch):
    def fail(_options):
        raise OSError(errno.ENOSPC, "No space left on device", "temporary")

    monkeypatch.setattr(common, "design_of", fail)
    ran = pkboin("table")
    assert (ran.status, ran.err) == (2, "error: temporary: No space left on device\n")


def test_a_pattern_stands_for_its_files_unless_it_is_a_files_name(tmp_path):
    for name in ("b.csv", "a.csv", "[x].txt"):
        (tmp_path / name).touch()
    asked = [tmp_path / name for name in ("*.csv", "[x].txt", "*.none")]
    assert [path.name for path in common.expanded(asked)] == ["a.csv", "b.csv", "[x].txt", "*.none"]


def test_a_trial_file_serves_as_the_design(pkboin, trial):
    ran = pkboin("decide", "--outcomes", "1NNN", "--design", str(trial), "--json")
    assert [dose["label"] for dose in ran.lines[0]["doses"]] == ["10 mg", "20 mg", "40 mg"]
    assert "pk_target" not in ran.err
