"""`pkboin study`. The window's tests hold its files equal to the window's."""

import json

import pytest

from pkboin.cli import main
from pkboin.days import parse_day
from pkboin.design import Design
from pkboin.record import edits, store
from pkboin.record.book import Book

FORMAT_1_PLAN = (
    '{"scenarios":[{"name":"Mine","toxicity":[0.1,0.5],"efficacy":[0.4,0.5],"pk":[6000,9000]}],'
    '"methods":["BOIN12","PKBOIN-12"],"settings":{"trials":30,"seed":9}}'
)


def trial(folder, method):
    book = Book.new(Design(method=method, doses=2, max_patients=6), parse_day("2020-06-30"), "test")
    book.commit(edits.remember(book.state, "simulation", FORMAT_1_PLAN, "Keep the scenarios and settings"), "test")
    store.create(path := folder / "trial.pkboin", book.state.entries)
    return path


def test_the_kept_study_is_run_and_the_trial_is_left_as_it_was(capsys, tmp_path):
    before = (path := trial(tmp_path, "PKBOIN-12")).read_bytes()
    assert main(["study", str(path), "--json"]) == 0
    *results, last = map(json.loads, capsys.readouterr().out.splitlines())
    assert [(r["scenario"], r["method"], r["trials"]) for r in results] == [
        ("Mine", m, 30) for m in ("PKBOIN-12", "BOIN12")
    ]
    assert main(["study", str(path)]) == 0
    assert last["findings"]["target"] in " ".join(capsys.readouterr().out.split())
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("method", "flags", "named"),
    [("BOIN12", [], "without a PK target"), ("PKBOIN-12", ["--protocol", "nowhere/x.docx"], "no folder nowhere")],
)
def test_what_stops_it_is_named_before_it_runs(capsys, tmp_path, method, flags, named):
    assert main(["study", str(trial(tmp_path, method)), *flags]) == 2
    printed = capsys.readouterr()
    assert named in printed.err
    assert not printed.out
