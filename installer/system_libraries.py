"""The libraries and the font that Qt needs from a Linux system."""

import ctypes
import os
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from installer.commands import StepError, output, run, say


class Need(NamedTuple):
    """A library, and the package that has it under each package manager."""

    name: str
    apt: str
    dnf: str
    pacman: str


FONT = Need("a font", "fonts-dejavu-core", "dejavu-sans-fonts", "ttf-dejavu")
ALWAYS = (
    Need("libEGL.so.1", "libegl1", "libglvnd-egl", "libglvnd"),
    Need("libGL.so.1", "libgl1", "libglvnd-glx", "libglvnd"),
    Need("libX11.so.6", "libx11-6", "libX11", "libx11"),
    Need("libdbus-1.so.3", "libdbus-1-3", "dbus-libs", "dbus"),
    Need("libfontconfig.so.1", "libfontconfig1", "fontconfig", "fontconfig"),
    Need("libglib-2.0.so.0", "libglib2.0-0", "glib2", "glib2"),
    Need("libxkbcommon.so.0", "libxkbcommon0", "libxkbcommon", "libxkbcommon"),
    Need("libzstd.so.1", "libzstd1", "libzstd", "zstd"),
)
FOR_X11 = (
    Need("libX11-xcb.so.1", "libx11-xcb1", "libX11-xcb", "libx11"),
    Need("libxcb-cursor.so.0", "libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    Need("libxcb-icccm.so.4", "libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    Need("libxcb-image.so.0", "libxcb-image0", "xcb-util-image", "xcb-util-image"),
    Need("libxcb-keysyms.so.1", "libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    Need("libxcb-randr.so.0", "libxcb-randr0", "libxcb", "libxcb"),
    Need("libxcb-render.so.0", "libxcb-render0", "libxcb", "libxcb"),
    Need("libxcb-render-util.so.0", "libxcb-render-util0", "xcb-util-renderutil", "xcb-util-renderutil"),
    Need("libxcb-shape.so.0", "libxcb-shape0", "libxcb", "libxcb"),
    Need("libxcb-shm.so.0", "libxcb-shm0", "libxcb", "libxcb"),
    Need("libxcb-sync.so.1", "libxcb-sync1", "libxcb", "libxcb"),
    Need("libxcb-util.so.1", "libxcb-util1", "xcb-util", "xcb-util"),
    Need("libxcb-xfixes.so.0", "libxcb-xfixes0", "libxcb", "libxcb"),
    Need("libxcb-xkb.so.1", "libxcb-xkb1", "libxcb", "libxcb"),
    Need("libxkbcommon-x11.so.0", "libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
)

_FONT_FOLDERS = ("/usr/share/fonts", "/usr/local/share/fonts", "~/.local/share/fonts", "~/.fonts")


def provide(x11: bool) -> None:
    """Install what is missing if this is root, and otherwise raise with the command that does."""
    if sys.platform != "linux":
        return
    missing = [need for need in (*ALWAYS, *(FOR_X11 if x11 else ()), FONT) if not is_present(need)]
    if not missing:
        return
    lack = f"Qt needs these, and this system lacks them: {', '.join(need.name for need in missing)}."
    if not (commands := install_commands(missing)):
        # A system that we do not know may keep them where we do not look.
        say(f"warning: {lack} If Qt does not start, install them with the system's package manager.")
    elif os.geteuid():
        line = " && ".join(f"sudo {' '.join(command)}" for command in commands)
        raise StepError(f"{lack} Install them with\n\n    {line}\n\nand run this command again.")
    else:
        say(f"{lack} Installing them.")
        for command in commands:
            run(*command, env={**os.environ, "DEBIAN_FRONTEND": "noninteractive"})


def install_commands(needs: Sequence[Need]) -> list[list[str]]:
    """Empty if the system has none of the package managers that we know."""
    if shutil.which("apt-get"):
        install = ["apt-get", "install", "-y", "--no-install-recommends", *sorted({need.apt for need in needs})]
        return [["apt-get", "update"], install]
    if shutil.which("dnf"):
        return [["dnf", "install", "-y", *sorted({need.dnf for need in needs})]]
    if shutil.which("pacman"):
        return [["pacman", "-S", "--needed", "--noconfirm", *sorted({need.pacman for need in needs})]]
    return []


def is_present(need: Need) -> bool:
    if need is FONT:
        names = (name for folder in _FONT_FOLDERS for *_, files in os.walk(Path(folder).expanduser()) for name in files)
        return any(name.endswith((".ttf", ".otf", ".ttc")) for name in names) or bool(
            shutil.which("fc-list") and output("fc-list", ":scalable=true")
        )
    try:
        ctypes.CDLL(need.name)
    except OSError:
        return False
    return True
