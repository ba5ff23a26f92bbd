"""docs/method.md against the code. This module is also the pytest plugin that watches the tests named there."""

import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import pytest

from pkboin.design import FIELDS, Design

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs" / "method.md").read_text(encoding="utf-8")
FUNCTION_OF = {test: function for function, test in re.findall(r"(?m)^\|.+\| `([\w.]+)` \| `(test_\w+)` \|$", PAGE)}


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    name = FUNCTION_OF[item.originalname]
    function, called = pkgutil.resolve_name(f"pkboin.{name}"), set()
    sys.setprofile(lambda frame, *_: called.add(frame.f_code))
    try:
        yield
    finally:
        sys.setprofile(None)
    item.config.reached = getattr(item.config, "reached", set())
    if getattr(function, "func", function).__code__ in called:
        item.config.reached.add(item.originalname)


def pytest_terminal_summary(terminalreporter, config):
    terminalreporter.write_line(" ".join(["reached:", *getattr(config, "reached", ())]))


def test_each_rule_has_one_test_that_passes_and_runs_its_function():
    assert len(FUNCTION_OF) == PAGE.partition("## From rule to code")[2].count("\n| ") - 1
    sources = {path: path.read_text(encoding="utf-8") for path in (ROOT / "tests").rglob("test_*.py")}
    found = {
        test: [f"{path}::{test}" for path, text in sources.items() if f"def {test}(" in text] for test in FUNCTION_OF
    }
    assert not [test for test, places in found.items() if len(places) != 1]
    command = [sys.executable, "-m", "pytest", "-q", "-p", "tests.test_method_page", "-p", "no:cacheprovider"]
    run = subprocess.run([*command, *(place for (place,) in found.values())], cwd=ROOT, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout
    assert set(re.search("reached:(.*)", run.stdout)[1].split()) == set(FUNCTION_OF)


def test_every_setting_that_a_rule_reads_is_described():
    assert {name for name in FIELDS if f"`{name}" not in PAGE} <= {"name", "pk_name", "pk_unit"}


def test_the_defaults_and_what_follows_from_them_are_the_programs():
    design, settings = Design(), PAGE.partition("## Settings")[2].partition("\n## ")[0]
    rows = re.findall(r"(?m)^\| (`.+?`) \| (.+?) \|", settings)
    assert rows
    for names, defaults in rows:
        assert [str(getattr(design, name)) for name in names.replace("`", "").split(", ")] == defaults.replace(
            "`", ""
        ).split(", ")
    assert f"{design.escalation_boundary:.3f} and {design.deescalation_boundary:.3f}" in settings
    assert f"by default {design.benchmark:.3f}" in settings
