"""A writing process is killed at random moments."""

import os
import random
import signal
import subprocess
import sys
import time
from pathlib import Path

from pkboin.record import store
from pkboin.record.trial_file import TrialFile, read_state
from tests.histories import Site

WRITER = [sys.executable, str(Path(__file__).with_name("crashing_writer.py"))]


def start():
    return subprocess.Popen(WRITER, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def killed_after(writer, path, edits, seconds):
    """How many edits the writer had acknowledged when it died."""
    print(path, file=writer.stdin, flush=True)
    process = int(writer.stdout.readline())
    try:
        for _ in range(edits):
            assert writer.stdout.readline().strip().isdecimal()
        time.sleep(seconds)
    finally:
        os.kill(process, getattr(signal, "SIGKILL", signal.SIGTERM))
    return edits + sum(1 for _ in iter(lambda: writer.stdout.readline().strip().isdecimal(), False))


def test_every_acknowledged_edit_survives_a_kill_and_the_lock_clears_itself(tmp_path):
    chance, entries, writer = random.Random(1), Site.after("1NNN 2NEN").state.entries, start()
    try:
        for number in range(100):
            path = tmp_path / f"{number}.pkboin"
            store.create(path, entries)
            acknowledged = killed_after(writer, path, chance.randint(0, 2), chance.uniform(0, 0.015))
            if not hasattr(os, "fork"):
                writer.communicate()
                writer = start()
            if number % 2:
                read_state(path)  # a reader may be the first to meet a write that was cut short
            with TrialFile(path, "nurse") as file:
                assert not file.read_only
                (note,) = {row.patient.note for row in file.book.state.rows}
                assert int(note or 0) in (acknowledged, acknowledged + 1)
    finally:
        writer.communicate()
