import os
import shutil
import subprocess
import sys

import pytest

from installer import artifacts, project

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the scripts are for Linux")


@pytest.fixture
def home(tmp_path):
    (folder := tmp_path / "Zoé 100%").mkdir()
    return folder


@pytest.fixture
def target(home):
    return home / ".local/opt/pkboin"


def bundle(folder, library):
    (folder / "_internal" / "deep").mkdir(parents=True)
    for name in ("pkboin", f"_internal/deep/{library}", "_internal/icon.svg"):
        (folder / name).write_text(library)
    for name in ("install.sh", "uninstall.sh", "_internal/pkboin.desktop", "_internal/pkboin.xml"):
        shutil.copy(project.INSTALLER / "linux" / name.removeprefix("_internal/"), folder / name)
    artifacts.write_manifest(folder)
    return folder


def status(script, home):
    return subprocess.run(["sh", script], env={"HOME": str(home), "PATH": os.defpath}, capture_output=True).returncode


def files(folder):
    return {str(file.relative_to(folder)): file.read_text() for file in folder.rglob("*") if file.is_file()}


def test_upgrading_and_uninstalling_leave_a_users_files(tmp_path, home, target):
    assert status(bundle(tmp_path / "old", "old.so") / "install.sh", home) == 0
    own = {"a.pkboin": "trial", "_internal/deep/b.pkboin": "trial", "report.xlsx": "report"}
    for name, text in own.items():
        (target / name).write_text(text)
    assert status(bundle(tmp_path / "new", "new.so") / "install.sh", home) == 0
    assert files(target) == files(tmp_path / "new") | own
    assert (home / ".local/bin/pkboin").read_text() == "new.so"
    assert "Zoé 100%%/.local" in (home / ".local/share/applications/pkboin.desktop").read_text(encoding="utf-8")
    assert status(target / "uninstall.sh", home) == 0
    assert files(target) == own
    assert not (home / ".local/bin/pkboin").is_symlink()


def test_an_incomplete_bundle_changes_nothing(tmp_path, home, target):
    status(bundle(tmp_path / "old", "old.so") / "install.sh", home)
    (bundle(tmp_path / "new", "new.so") / "_internal/deep/new.so").unlink()
    assert status(tmp_path / "new" / "install.sh", home) == 1
    assert files(target) == files(tmp_path / "old")


def test_the_installed_copy_does_not_install_over_itself(tmp_path, home, target):
    status(bundle(tmp_path / "old", "old.so") / "install.sh", home)
    assert status(target / "install.sh", home) == 1
    assert files(target) == files(tmp_path / "old")


def test_an_interrupted_install_can_be_removed(tmp_path, home, target):
    status(bundle(tmp_path / "old", "old.so") / "install.sh", home)
    shutil.rmtree(target / "_internal")
    assert status(target / "uninstall.sh", home) == 0
    assert not target.exists()
