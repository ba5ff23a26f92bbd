import hashlib
import re
import zipfile

import pytest

from installer import artifacts, project, wheels
from installer.commands import StepError
from installer.licences import Licences, packages_in
from installer.linux.contents import is_wanted
from installer.windows.bundle import EmbeddedPython
from installer.windows.user_path import edited
from pkboin_gui.app import APP_ID


def imported_from(package):
    sources = (file for root in ("core", "pkboin_gui") for file in (project.ROOT / root).rglob("*.py"))
    text = "\n".join(file.read_text(encoding="utf-8") for file in sources)
    named = (name for line in re.findall(rf"from {package} import (.+)", text) for name in re.findall(r"\w+", line))
    return {*re.findall(rf"(?:from|import) {package}\.(\w+)", text), *named} - {"__version__"}


def test_the_bundles_keep_every_part_of_qt_and_scipy_that_is_imported():
    assert {"QtWidgets"} <= imported_from("PySide6") <= set(project.QT_MODULES)
    assert {"special"} <= imported_from("scipy") <= set(project.SCIPY_PACKAGES)


def test_the_manifest_lists_files_and_then_folders_deepest_first(tmp_path):
    (tmp_path / "a" / "b").mkdir(parents=True)
    (tmp_path / "a" / "b" / "c.dll").touch()
    artifacts.write_manifest(tmp_path, "\\")
    assert (tmp_path / artifacts.MANIFEST).read_text().splitlines() == ["a\\b\\c.dll", "a\\b\\", "a\\"]


def test_no_trial_file_can_get_into_the_manifest(tmp_path):
    (tmp_path / "example.pkboin").touch()
    with pytest.raises(StepError, match="no trial file"):
        artifacts.write_manifest(tmp_path)


def test_a_published_file_has_its_hash_beside_it(tmp_path):
    (tmp_path / "b.zip").write_bytes(b"abc")
    artifacts.publish(tmp_path / "b.zip", tmp_path / "dist")
    assert (tmp_path / "dist" / "b.zip.sha256").read_text() == f"{hashlib.sha256(b'abc').hexdigest()}  b.zip\n"


def test_the_embedded_python_must_have_the_given_hash_and_the_builders_version(tmp_path):
    with zipfile.ZipFile(archive := tmp_path / "python.zip", "w") as zipped:
        zipped.writestr("python39._pth", "")
    with pytest.raises(StepError, match="SHA-256"):
        EmbeddedPython(archive, "0" * 64).unpack(tmp_path / "runtime")
    with pytest.raises(StepError, match=f"embeddable Python {wheels.THIS_PYTHON}"):
        EmbeddedPython(archive, artifacts.sha256(archive).upper()).unpack(tmp_path / "runtime")
    assert not (tmp_path / "runtime").exists()


def wheel(folder, name, files):
    info = f"{name}-1.0.dist-info"
    files = {"METADATA": f"Name: {name}\nVersion: 1.0\n", **files}
    with zipfile.ZipFile(path := folder / f"{name}-1.0-py3-none-any.whl", "w") as zipped:
        for file, text in {**files, "RECORD": "".join(f"{info}/{file},,\n" for file in files)}.items():
            zipped.writestr(f"{info}/{file}", text)
    return path


def test_each_package_brings_its_licence_and_qt_the_lgpl(tmp_path):
    found = packages_in(wheel(tmp_path, "small", {"licenses/MIT.txt": "terms"}), wheel(tmp_path, "shiboken6", {}))
    Licences(tmp_path).add_packages(found)
    assert (tmp_path / "licences" / "small-1.0" / "MIT.txt").read_text() == "terms"
    assert "LESSER GENERAL PUBLIC" in (tmp_path / "licences" / "shiboken6-1.0" / "LGPL-3.0.txt").read_text()
    notices = (tmp_path / "licences" / "shiboken6-1.0" / "THIRD-PARTY-NOTICES.txt").read_text(encoding="utf-8")
    assert all(name in notices for name in ("FreeType", "HarfBuzz", "PCRE2", "Redistribution and use"))
    assert "small 1.0" in (tmp_path / "licences" / "README.txt").read_text()


def test_the_start_menu_entry_and_the_window_share_their_id():
    script = (project.INSTALLER / "windows" / "installer.nsi").read_text(encoding="utf-8")
    assert f'!define APP_ID "{APP_ID}"' in script


def test_a_package_with_no_licence_stops_the_build(tmp_path):
    with pytest.raises(StepError, match="no licence was found for bare"):
        Licences(tmp_path).add_packages(packages_in(wheel(tmp_path, "bare", {})))


@pytest.mark.parametrize(
    ("library", "carried"),
    [("libxcb-cursor.so.0", True), ("libxkbcommon-x11.so.0", True), ("libstdc++.so.6", False), ("libX11.so.6", False)],
)
def test_linux_carries_what_desktops_lack_and_not_what_must_match_them(library, carried):
    assert is_wanted(library, f"/lib/x86_64-linux-gnu/{library}") is carried


@pytest.mark.parametrize("path", ["", r"C:\a", r"%USERPROFILE%\b;;C:\a;"])
def test_the_users_path_gets_one_entry_and_is_then_as_it_was(path):
    added = edited(path, r"C:\PKBOIN\bin", add=True)
    assert added.split(";")[-1] == r"C:\PKBOIN\bin"
    assert edited(added, r"C:\PKBOIN\bin", add=True) == added
    assert edited(added, "c:\\pkboin\\bin\\", add=False) == path
