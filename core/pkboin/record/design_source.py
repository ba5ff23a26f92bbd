"""A design, from a design file or from a trial file."""

from pathlib import Path

from pkboin.design import Design
from pkboin.files.design_file import read_design, read_design_settings
from pkboin.record.trial_file import is_trial_file, read_state


def design_from(path: Path) -> Design:
    return read_state(path).design if is_trial_file(path) else read_design(path)


def states_pk_target(path: Path) -> bool:
    """Whether the source sets a PK target, or leaves the paper's example to stand in for one."""
    if is_trial_file(path):
        return read_state(path).design.has_pk_target
    return bool({"pk_target", "pk_measures"} & read_design_settings(path).keys())
