"""`python -m installer.qt_notices FOLDER`: renew the notices of the third-party code within Qt.

Qt's wheels do not hold them. FOLDER has Qt's documentation as HTML, such as Debian's qt6-base-doc-html and
qt6-svg-doc-html unpacked, which has a page for each notice.
"""

import html
import re
import sys
from pathlib import Path

from installer.commands import StepError, exit_status
from installer.project import INSTALLER

NOTICES = INSTALLER / "qt_licences" / "THIRD-PARTY-NOTICES.txt"
# The bundled parts of Qt that hold third-party code.
_MODULES = ("qtcore", "qtdbus", "qtgui", "qtsvg")


def notices_in(folder: Path) -> str:
    pages = [page for module in _MODULES for page in sorted(folder.rglob(f"{module}-attribution-*.html"))]
    if not pages:
        raise StepError(f"{folder} has none of Qt's attribution pages")
    heading = "Third-party code within Qt, as Qt's own documentation lists it. Some is for other systems only.\n"
    return heading + "".join(_notice(page.read_text(encoding="utf-8")) for page in pages)


def _notice(page: str) -> str:
    title = page.partition("<title>")[2].partition("</title>")[0]
    body = page.partition('<div class="descr"')[2].partition(">")[2].partition("<!-- @@@")[0]
    text = re.sub(r"<[^>]*>", "", re.sub(r"<p>The sources can be found in .*?</p>\n", "", body))
    lines = "\n".join(line.rstrip() for line in html.unescape(text).strip().splitlines())
    return f"\n{'=' * 100}\n{html.unescape(title)}\n\n{lines}\n"


def main() -> int:
    if len(sys.argv) != 2:
        raise StepError("give the folder that has Qt's documentation")
    NOTICES.write_text(notices_in(Path(sys.argv[1])), encoding="utf-8")
    return 0


if __name__ == "__main__":
    sys.exit(exit_status(main))
