import pytest

from pkboin.record import store
from tests.histories import Site


@pytest.fixture
def trial_path(tmp_path):
    """A trial file with six patients and a recorded decision to escalate to 40 mg."""
    site = Site.after("1NNN 2NEN", (2000, 4000))
    site.record()
    path = tmp_path / "trial.pkboin"
    store.create(path, site.state.entries)
    return path
