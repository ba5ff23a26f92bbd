"""Dose finding with BOIN12, PKBOIN-12, TITE-BOIN12 and TITE-PKBOIN-12.

The names in `__all__` are the public API. The submodules are not public.
"""

from pkboin.api import decide, simulate
from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.explain.decision import Decision
from pkboin.simulation.scenarios import Scenario
from pkboin.version import __version__

__all__ = ["Decision", "Design", "InputError", "Scenario", "__version__", "decide", "simulate"]
