"""The Windows installer and portable zip under wine: install, use, upgrade and uninstall."""

import os
import shutil
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

from installer import artifacts
from installer.checks.usage import (
    PATIENCE,
    TRIAL,
    Command,
    awkward_folder,
    check_commands,
    check_resources,
    expect,
    verified,
)
from installer.commands import StepError
from installer.project import INSTALLER
from installer.windows import bundle

# Wine 8 cannot run the pinned releases of these. The result stays under `build`, and is not for shipping.
_OLDER_PINS = {"numpy": "2.0.2", "pyside6-essentials": "6.9.3", "shiboken6": "6.9.3"}
_UNINSTALL_KEY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\PKBOIN"
# Longer than an NSIS string, and with a variable that must stay unexpanded.
_USER_PATH = ";".join([r"%USERPROFILE%\tools", *(rf"C:\some other program\{number}" for number in range(60))])


def check(python: bundle.EmbeddedPython) -> None:
    if not shutil.which("wine"):
        raise StepError("this check needs wine")
    built = artifacts.work_folder("wine")
    bundle.build(python, built, _OLDER_PINS)
    try_bundle(built)


def try_bundle(built: Path) -> None:
    with awkward_folder() as folder:
        site = _Site(folder, verified(built / f"{bundle.NAME}-setup.exe"))
        try:
            site.install()
            site.open_window()
            site.upgrade()
            site.uninstall()
            site.serve_all_users()
            site.run_portable(verified(built / f"{bundle.NAME}-portable.zip"))
        finally:
            site.restart()


class _Site:
    """A new wine prefix, standing in for a site's laptop."""

    def __init__(self, folder: Path, setup: Path) -> None:
        self._env = {name: value for name, value in os.environ.items() if "DISPLAY" not in name} | {
            "WINEPREFIX": str(folder / "prefix"),
            "WINEDEBUG": "-all",
            # No add-ons are fetched, and nothing is added to the real desktop's menus.
            "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe=",
            "WINEQT_QPA_PLATFORM": "offscreen",
            "LC_ALL": "C.UTF-8",
        }
        self._setup, self._drive = setup, folder / "prefix" / "drive_c"
        self._target, self._documents = self._drive / "Programmes à moi" / "PKBOIN", self._drive / "Essais cliniques"
        self._trials: dict[Path, bytes] = {}
        Command(["wine"], folder, self._env)("wineboot", "--init")
        self._documents.mkdir()
        self._wine = Command(["wine"], self._documents, self._env)
        self._wine("winecfg", "-v", "win10")

    def install(self) -> None:
        # /D takes the rest of the line, unquoted.
        self._wine(self._setup, "/S", *f"/D={self._windows(self._target)}".split())
        expect(any(self._drive.rglob("PKBOIN.lnk")), "a silent install adds the Start-menu entry")
        check_resources(self._target / "runtime" / "packages" / "pkboin_resources")
        self.restart()
        expect("PKBOIN" in self._wine("cmd", "/c", "pkboin", "--version"), "`pkboin` works at a command prompt")
        check_commands(self._pkboin(self._target))
        for folder in (self._target, self._target / "runtime" / "packages"):
            trial = Path(shutil.copy(self._documents / TRIAL, folder))
            self._trials[trial] = trial.read_bytes()

    def open_window(self) -> None:
        probe = INSTALLER / "checks" / "window_probe.py"
        self._wine(self._target / "runtime" / "pythonw.exe", "-B", probe, "titles.txt", TRIAL)
        titles = (self._documents / "titles.txt").read_text(encoding="utf-8").splitlines()
        expect(len(titles) == 1 and titles[0].endswith(" PKBOIN"), f"the window opens a trial offscreen: {titles}")
        lock = self._documents / f"{TRIAL}.lock"
        lock.unlink(missing_ok=True)
        # Windows merges the user's file types with the machine's. Wine reads only the machine's.
        self._wine("reg", "copy", r"HKCU\Software\Classes", r"HKLM\Software\Classes", "/s", "/f")
        self._in_background("start", self._windows(self._documents / TRIAL)).wait(PATIENCE)
        expect(_eventually(lock.exists), "opening a .pkboin file starts the program on it")
        before = self._files()
        self._wine(self._setup, "/S", status=2)
        expect(self._files() == before, "an upgrade is refused while the program runs")
        self.restart()

    def upgrade(self) -> None:
        self._wine("reg", "add", r"HKCU\Environment", "/v", "Path", "/t", "REG_EXPAND_SZ", "/d", _USER_PATH, "/f")
        fresh, obsolete = self._files(), self._target / "runtime" / "of an older version.dll"
        obsolete.touch()
        manifest = self._target / artifacts.MANIFEST
        manifest.write_bytes(f"runtime\\{obsolete.name}\n".encode() + manifest.read_bytes())
        with self._in_background(self._setup, "/S"):
            _eventually(lambda: not obsolete.exists() and not (self._target / "runtime" / "python.exe").exists())
            self.restart()
        expect(self._files() < fresh and self._trials_are_whole(), "an upgrade killed part-way leaves the trial files")
        self._wine(self._setup, "/S")
        expect(self._files() == fresh and self._trials_are_whole(), "upgrading in place replaces only our files")
        expect(
            self._user_path() == rf"{_USER_PATH};{self._windows(self._target)}\bin", "a long PATH only gains our entry"
        )
        expect("checks passed" in self._pkboin(self._target)("self-check"), "the self-check passes after the upgrade")

    def uninstall(self) -> None:
        self._wine(self._target / "Uninstall.exe", "/S")
        Command(["wineserver"], self._documents, self._env)("--wait")  # it goes on as a copy of itself
        only_trials = self._files() == set(self._trials)
        expect(only_trials and self._trials_are_whole(), "uninstalling leaves the trial files, and no other")
        for key in (_UNINSTALL_KEY, r"HKCU\Software\Classes\.pkboin"):
            self._wine("reg", "query", key, status=1)
        expect(not any(self._drive.rglob("PKBOIN.lnk")), "the Start-menu entry and the file type are gone")
        expect(self._user_path() == _USER_PATH, "the user's PATH is as it was")

    def serve_all_users(self) -> None:
        target, key = self._drive / "Program Files" / "PKBOIN", _UNINSTALL_KEY.replace("HKCU", "HKLM")
        self._wine(self._setup, "/S", "/AllUsers")
        shared_entry = any((self._drive / "ProgramData").rglob("PKBOIN.lnk"))
        expect((target / "PKBOIN.exe").is_file() and shared_entry, "/AllUsers installs in Program Files, for everyone")
        self._wine(self._setup, "/S")
        self._wine("reg", "query", key)
        self._wine("reg", "query", _UNINSTALL_KEY, status=1)
        self._wine(target / "Uninstall.exe", "/S")
        Command(["wineserver"], self._documents, self._env)("--wait")
        self._wine("reg", "query", key, status=1)
        expect(not target.exists() and not any(self._drive.rglob("PKBOIN.lnk")), "it upgrades and uninstalls as such")

    def run_portable(self, archive: Path) -> None:
        shutil.unpack_archive(archive, stick := self._drive / "Clé USB")
        expect(
            "checks passed" in self._pkboin(stick / "PKBOIN")("self-check"), "the portable zip passes its self-check"
        )

    def restart(self) -> None:
        """End every process of this prefix, as a power cut would."""
        for order in ("--kill", "--wait"):
            subprocess.run(["wineserver", order], env=self._env, timeout=PATIENCE)

    def _in_background(self, *arguments: str | Path) -> "subprocess.Popen[bytes]":
        return self._wine.start(*arguments, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

    def _pkboin(self, folder: Path) -> Command:
        return Command(["wine", folder / "bin" / "pkboin.exe"], self._documents, self._env)

    def _user_path(self) -> str:
        self._wine("reg", "export", r"HKCU\Environment", "user.reg", "/y")
        exported = (self._documents / "user.reg").read_text(encoding="utf-16").replace("\\\n", "")
        digits = exported.partition('"Path"=hex(2):')[2].partition("\n")[0]
        return bytes.fromhex(digits.replace(",", "")).decode("utf-16-le").rstrip("\0")

    def _windows(self, path: Path) -> str:
        return "\\".join(["C:", *path.relative_to(self._drive).parts])

    def _files(self) -> set[Path]:
        return {file for file in self._target.rglob("*") if file.is_file()}

    def _trials_are_whole(self) -> bool:
        return all(trial.is_file() and trial.read_bytes() == content for trial, content in self._trials.items())


def _eventually(holds: Callable[[], bool]) -> bool:
    deadline = time.monotonic() + 90
    while not holds() and time.monotonic() < deadline:
        time.sleep(0.01)
    return holds()
