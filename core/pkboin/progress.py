"""How long work lets itself be cancelled."""

from collections.abc import Callable

Checkpoint = Callable[[], None]
"""Called between steps of the work. It raises to cancel the work."""


def no_checkpoint() -> None:
    """For work that is never cancelled."""
