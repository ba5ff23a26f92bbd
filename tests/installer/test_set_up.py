import ast
import os
import subprocess
import sys
import tomllib

import pytest

from installer import environment, launch, project, system_libraries
from installer.commands import StepError
from installer.environment import Environment, set_up

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="only Linux lacks Qt's libraries")


@pytest.fixture
def pip_calls(monkeypatch):
    calls = []

    def create(self):
        self.python.parent.mkdir(parents=True)
        self.python.touch()

    monkeypatch.setattr(Environment, "create", create)
    monkeypatch.setattr(Environment, "has_pip", lambda self: self.python.exists())
    monkeypatch.setattr(Environment, "pip", lambda self, *arguments: calls.append(arguments))
    return calls


def test_pip_runs_only_for_what_is_not_yet_set_up(tmp_path, pip_calls):
    def installs(*extras):
        pip_calls.clear()
        set_up(extras, Environment(tmp_path))
        return bool(pip_calls)

    assert [installs(), installs()] == [True, False]
    assert [installs("test"), installs("test"), installs()] == [True, False, False]
    assert [installs("bundle"), installs("test")] == [True, False]


def test_new_pins_are_installed(tmp_path, pip_calls, monkeypatch):
    set_up([], Environment(tmp_path))
    (pins := tmp_path / "constraints.txt").write_text("numpy==2.0.2")
    monkeypatch.setattr(environment, "CONSTRAINTS", pins)
    pip_calls.clear()
    set_up([], Environment(tmp_path))
    assert pip_calls


def test_a_failed_set_up_is_tried_again(tmp_path, pip_calls, monkeypatch):
    def offline(*_):
        raise StepError("no network")

    with monkeypatch.context() as patch:
        patch.setattr(Environment, "pip", offline)
        with pytest.raises(StepError):
            set_up([], Environment(tmp_path))
    set_up([], Environment(tmp_path))
    assert pip_calls


def test_a_missing_venv_module_gets_the_command_that_installs_it(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "ensurepip", None)
    with pytest.raises(StepError, match=r"apt-get install python3\.\d+-venv"):
        set_up([], Environment(tmp_path))


def test_an_old_python_is_told_which_is_needed():
    script = "import runpy, sys; sys.version_info = (3, 10, 0); runpy.run_path(sys.argv[1])"
    done = subprocess.run([sys.executable, "-c", script, project.INSTALLER / "run.py"], capture_output=True, text=True)
    assert done.returncode == 1
    assert done.stderr.startswith("PKBOIN needs Python 3.11 or later")
    ast.parse((project.INSTALLER / "run.py").read_text(encoding="utf-8"), feature_version=(3, 4))


@pytest.mark.parametrize(
    ("arguments", "window"), [([], True), (["a.pkboin"], True), (["self-check"], False), (["decide", "a.csv"], False)]
)
def test_only_the_window_needs_system_libraries(arguments, window):
    assert launch.opens_window(arguments) is window


@pytest.fixture
def debian_without_cursor_or_font(monkeypatch):
    ran = []
    monkeypatch.setattr(system_libraries, "is_present", lambda need: need.name not in ("libxcb-cursor.so.0", "a font"))
    monkeypatch.setattr(system_libraries.shutil, "which", lambda tool: tool == "apt-get")
    monkeypatch.setattr(system_libraries, "run", lambda *command, env: ran.append(" ".join(command)))
    return ran


@linux_only
def test_a_user_gets_the_exact_command(debian_without_cursor_or_font, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    with pytest.raises(StepError, match="sudo apt-get install -y --no-install-recommends fonts-dejavu-core libxcb-cur"):
        system_libraries.provide(x11=True)
    assert debian_without_cursor_or_font == []


@linux_only
def test_root_gets_what_is_needed_installed(debian_without_cursor_or_font, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: 0)
    system_libraries.provide(x11=False)
    assert debian_without_cursor_or_font[-1] == "apt-get install -y --no-install-recommends fonts-dejavu-core"


@linux_only
def test_a_library_is_looked_for_by_loading_it():
    assert system_libraries.is_present(system_libraries.Need("libc.so.6", "", "", ""))
    assert not system_libraries.is_present(system_libraries.Need("libnothing.so.9", "", "", ""))


def test_every_requirement_is_pinned_with_no_address():
    declared = tomllib.loads(project.PYPROJECT.read_text(encoding="utf-8"))["project"]
    extras = (requirement for extra in declared["optional-dependencies"].values() for requirement in extra)
    pins = project.CONSTRAINTS.read_text().splitlines()
    assert set(map(project.package_name, [*declared["dependencies"], *extras])) <= set(map(project.package_name, pins))
    assert all("==" in pin and "/" not in pin for pin in pins)
