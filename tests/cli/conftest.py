import json
from dataclasses import dataclass

import pytest

from pkboin.cli import main


@dataclass
class Ran:
    status: int
    out: str
    err: str

    @property
    def lines(self):
        return [json.loads(line) for line in self.out.splitlines()]


@pytest.fixture
def pkboin(capsys, tmp_path, monkeypatch):
    """Runs the command in a folder that holds design.toml and the synthetic list.csv. A traceback fails the test."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "design.toml").write_text('doses = ["10 mg", "20 mg", "40 mg"]\npk_target = 6000\n')
    (tmp_path / "list.csv").write_text(
        "patient,cohort,dose,dlt,response,auc,start_date\n"
        "001,1,1,0,0,2000,2020-01-06\n002,1,1,0,1,2100,2020-01-13\n003,1,1,0,0,2200,2020-01-20\n"
    )

    def run(*arguments):
        try:
            status = main(arguments)
        except SystemExit as leaving:
            status = leaving.code
        return Ran(status, *capsys.readouterr())

    return run


@pytest.fixture
def trial(pkboin, tmp_path):
    """t.pkboin, with the list imported as of 30 June 2020."""
    assert pkboin("new", "t.pkboin", "--design", "design.toml", "--as-of", "2020-06-30").status == 0
    assert pkboin("import", "t.pkboin", "list.csv", "--user", "nurse").status == 0
    return tmp_path / "t.pkboin"
