"""What drives, networks and other programs do to a trial file."""

from contextlib import contextmanager
from unittest import mock

from pkboin.record import trial_file
from tests.histories import Site


@contextmanager
def ignoring_the_lock(path):
    """A second writer, on a drive that does not pass locks on."""
    with mock.patch.object(trial_file, "Lock"):
        file = trial_file.TrialFile(path, "someone else")
    with file:
        yield Site(file.book)
