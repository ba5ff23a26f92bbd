"""Whatever is changed behind the program's back, `verify` exits 1 and names the place."""

import random
import sqlite3
from contextlib import closing

import pytest

from pkboin.record import store
from pkboin.record.audit import Change, Edit, entries_for
from pkboin.record.trial_file import TrialFile, read_state
from tests.histories import Site


@pytest.fixture
def trial(trial):
    with TrialFile(trial, "nurse") as file:
        site = Site(file.book)
        site.record()
        site.rule("close_dose", 3)
        site.change("001", note="Seen")
    return trial


def tamper(path, script):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(f"PRAGMA synchronous = OFF; {script}")


def test_a_whole_file_verifies_and_holds_a_filed_hash(pkboin, trial):
    entries = read_state(trial).entries
    ran = pkboin("verify", "t.pkboin", "--hash", entries[5].hash[:16].upper())
    assert ran.status == 0
    assert "audit entry 6" in ran.out
    assert entries[-1].hash in ran.out
    assert pkboin("verify", "t.pkboin", "--hash", "0" * 64).status == 1


@pytest.mark.parametrize(
    ("script", "place"),
    [
        ("UPDATE patients SET dlt = '1' WHERE id = '002'", "patient 002, dlt: is “1” but the audit trail gives “0”"),
        ("DELETE FROM patients WHERE id = '003'", "patient 003 is missing"),
        ("INSERT INTO patients (key, id) VALUES ('99', '009')", "patient 009 is not in the audit trail"),
        ("UPDATE settings SET value = '2021-01-01' WHERE key = 'cutoff'", "setting cutoff"),
        ("UPDATE decisions SET look = replace(look, '\"chosen\":2', '\"chosen\":3')", "decision 6, look"),
        ("DELETE FROM rulings", "ruling 7 is missing"),
        ("UPDATE audit SET user = 'monitor' WHERE number = 4", "audit entry 4 does not match its hash"),
        ("DELETE FROM audit WHERE number = 4", "audit entry 4 is missing"),
        ("DELETE FROM audit WHERE number = 8; UPDATE patients SET note = ''", "ends at entry 7"),
        ("DELETE FROM audit", "audit trail is empty"),
        ("DROP TABLE rulings", "the table “rulings” is missing"),
        ("ALTER TABLE patients RENAME COLUMN dlt TO tox", "no such column: dlt"),
        ("CREATE TRIGGER mute BEFORE UPDATE ON patients BEGIN SELECT RAISE(IGNORE); END", "the trigger “mute”"),
    ],
)
def test_the_place_is_named_and_no_dose_is_given(pkboin, trial, script, place):
    tamper(trial, script)
    ran = pkboin("verify", "t.pkboin")
    assert ran.status == 1
    assert place in ran.err
    assert "The latest good backup is" in ran.err
    deciding = pkboin("decide", "t.pkboin")
    assert (deciding.status, deciding.out) == (2, "")


ODD_VALUES = ["NULL", "-7", "x'00ff'", "CAST(x'ff' AS TEXT)", "'[1]'", "'{\"id\": null}'", "'7.5'"]


def test_no_value_in_any_column_gives_a_traceback(pkboin, trial):
    whole = trial.read_bytes()
    with closing(sqlite3.connect(trial)) as connection:
        query = "SELECT t.name, c.name FROM sqlite_master t, pragma_table_info(t.name) c WHERE t.type = 'table'"
        columns = [column for column in connection.execute(query) if column[0] != "drafts"]  # outside the trail
    for table, column in columns:
        for value in ODD_VALUES if (table, column) != ("audit", "number") else ["-7", "99"]:
            trial.write_bytes(whole)
            tamper(trial, f"UPDATE {table} SET {column} = {value} WHERE rowid = {3 if table == 'audit' else 1}")
            assert pkboin("verify", "t.pkboin").status == 1, (table, column, value)


@pytest.mark.parametrize("design", ["", "null", "[]", '{"design": 5, "dose_ids": 5}', '{"design": {"doses": 0}}'])
def test_a_whole_chain_of_unreadable_data_fails_too(pkboin, trial, design):
    state = read_state(trial)
    edit = Edit("Amend", (Change("settings", "design", "value", state.setting("design"), design),))
    store.append(trial, entries_for(edit, state.entries[-1], "nurse", ""))
    assert pkboin("verify", "t.pkboin").status == 1


def test_a_flipped_byte_is_noticed_or_changes_nothing(pkboin, trial):
    chance, whole, entries = random.Random(1), trial.read_bytes(), read_state(trial).entries
    for place in chance.sample([place for place, byte in enumerate(whole) if byte], 120):
        trial.write_bytes(whole[:place] + bytes([whole[place] ^ 1 << chance.randrange(8)]) + whole[place + 1 :])
        if pkboin("verify", "t.pkboin").status == 0:
            assert read_state(trial).entries == entries
