"""Which of the files that PyInstaller finds go into the bundle."""

import re
from collections.abc import Iterable
from pathlib import Path

SYSTEM_LIST = "system-libraries.txt"

# Of the system's libraries we carry Python's, and the X helpers that desktops often lack. The two halves of
# xkbcommon must come from one build. The C++ runtime, graphics drivers and fonts must match the desktop.
_CARRIED = re.compile(
    r"lib(xcb-(cursor|icccm|image|keysyms|render|render-util|util|randr|shape|shm|sync|xfixes|xkb)"
    r"|xkbcommon|xkbcommon-x11|python3[\d.]*|sqlite3|ffi|bz2|lzma|crypto|expat|mpdec)\.so"
)
_SYSTEM_FOLDERS = ("/lib", "/usr/lib")
_QT_LIBRARIES = re.compile(r"libQt6(Core|Gui|Widgets|PrintSupport|Svg|OpenGL|OpenGLWidgets|DBus|XcbQpa)\.so")
_QT_PLUGINS = re.compile(r"libq(xcb|offscreen|svg|svgicon|jpeg|ico|xdgdesktopportal)\.so|lib(compose|ibus|cups)")


def is_wanted(name: str, source: str) -> bool:
    """`name` is the file's place in the bundle, and `source` is where it was found."""
    file = Path(name).name
    if name.startswith("PySide6/Qt/plugins/"):
        return bool(_QT_PLUGINS.match(file))
    if file.startswith("libQt6"):
        return bool(_QT_LIBRARIES.match(file))
    if _is_system_library(source):
        return bool(_CARRIED.match(file))
    return not name.startswith("PySide6/Qt/translations/")


def write_system_libraries(sources: Iterable[str], folder: Path) -> None:
    """Note the system's libraries that were taken, so that their licences can be."""
    (folder / SYSTEM_LIST).write_text("\n".join(filter(_is_system_library, sources)), encoding="utf-8")


def _is_system_library(source: str) -> bool:
    return source.startswith(_SYSTEM_FOLDERS) and Path(source).name.startswith("lib") and ".so" in source
