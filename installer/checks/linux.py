"""The Linux bundle: unpack, use, install, upgrade and uninstall, with no Python on the path."""

import os
import re
import shutil
import statistics
from dataclasses import replace
from pathlib import Path

from installer.checks.usage import TRIAL, Command, awkward_folder, check_commands, check_resources, expect, verified
from installer.checks.x_window import opened, virtual_display
from installer.commands import StepError, run, say
from installer.linux.bundle import NAME
from installer.project import DIST

_STARTS = 3


def check() -> None:
    if missing := [tool for tool in ("Xvfb", "xdotool") if not shutil.which(tool)]:
        raise StepError(f"this check needs {' and '.join(missing)}: Debian's packages are xvfb and xdotool")
    with awkward_folder() as home, virtual_display() as display:
        run("tar", "-xzf", verified(DIST / f"{NAME}.tar.gz"), "-C", home)
        # Nothing at all is on this path.
        pkboin = Command([home / NAME / "pkboin"], home, {"HOME": str(home), "PATH": str(home), "LANG": "C.UTF-8"})
        check_resources(home / NAME / "_internal" / "pkboin_resources")
        check_commands(pkboin)
        _check_window(pkboin, display)
        _check_installing(pkboin, display)
        logs = "".join(f"\n{log.read_text()}" for log in home.rglob("errors.log"))
        expect(not logs.strip(), f"the window logged no error{logs}")


def _check_window(pkboin: Command, display: str) -> None:
    seconds = []
    for _ in range(_STARTS):
        with opened(pkboin, display) as window:
            seconds.append(window.seconds)
    say(f"The window was up in {statistics.median(seconds):.2f} s: the median of {[round(s, 2) for s in seconds]}.")
    with opened(pkboin, display, TRIAL) as window:
        expect(window.title != "PKBOIN", f"the window opens a trial, in {window.seconds:.2f} s: {window.title}")
        loaded = Path(f"/proc/{window.pid}/maps").read_text()
        sources = set(re.findall(r" (/.*/lib(?:python|Qt6|xcb-cursor|xcb-icccm|xkbcommon)[^/\n]*)\n", loaded))
        inside = all(pkboin.folder in Path(source).parents for source in sources)
        expect(inside and "libxcb-cursor" in loaded, "Python, Qt and the xcb helpers come from the bundle")


def _check_installing(pkboin: Command, display: str) -> None:
    home, env = pkboin.folder, {"HOME": str(pkboin.folder), "PATH": os.defpath}
    target, entry = home / ".local/opt/pkboin", home / ".local/share/applications/pkboin.desktop"
    install, uninstall = Command([home / NAME / "install.sh"], home, env), Command([target / "uninstall.sh"], home, env)
    installed = replace(pkboin, words=[home / ".local/bin/pkboin"])
    install()
    expect(f'Exec="{target}/pkboin" %f' in entry.read_text(), "installing adds the menu entry")
    trials = {Path(shutil.copy(home / TRIAL, folder)) for folder in (target, target / "_internal")}
    with opened(installed, display):
        install(status=1)
        uninstall(status=1)
    install()
    expect("checks passed" in installed("self-check"), "an upgrade is refused while it runs, and works afterwards")
    uninstall()
    left = {file for file in target.rglob("*") if not file.is_dir()}
    whole = all(trial.read_bytes() == (home / TRIAL).read_bytes() for trial in left & trials)
    expect(left == trials and whole and not entry.exists(), "uninstalling leaves the trial files, and nothing else")
