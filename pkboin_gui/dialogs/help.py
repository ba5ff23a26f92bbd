"""The manual, the About box and the self-check."""

import platform
import re
from pathlib import Path

from PySide6.QtCore import QSize, Qt, QUrl, qVersion
from PySide6.QtGui import QImage, QPixmap, QTextCharFormat, QTextCursor, QTextDocument, QTextImageFormat, QTextTable
from PySide6.QtWidgets import QDialog, QListWidget, QTextBrowser, QWidget

from pkboin.days import iso_day, today
from pkboin.reports import references
from pkboin.version import __version__
from pkboin_gui import theme
from pkboin_gui.dialogs import files, messages
from pkboin_gui.models.cells import Cell, Heading
from pkboin_gui.widgets.basics import column, field, label, named, row, scrolling
from pkboin_gui.widgets.table import Table
from pkboin_resources import manual_folder

_CITATIONS = f"""Please cite the method that you use:

PKBOIN-12 and TITE-PKBOIN-12: {references.PKBOIN}

BOIN12: {references.BOIN12}

TITE-BOIN12: {references.TITE_BOIN12}"""
_BESIDE_THE_TEXT = 270


class Manual(QDialog):
    """The pages under `docs`, in the order of its index. Links that leave the manual are not followed."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Manual")
        self.resize(self.screen().availableSize().boundedTo(QSize(1360, 700)))
        self.page = ""
        index = (manual_folder() / "README.md").read_text(encoding="utf-8")
        self._pages = {"README.md": "Contents"} | {n: t for t, n in re.findall(r"\[([^]]+)]\(([\w-]+\.md)\)", index)}
        self._list, self.text = named(QListWidget(), "Pages"), named(QTextBrowser(openLinks=False), "Manual")
        self._list.addItems(list(self._pages.values()))
        self._list.setFixedWidth(190)
        self._list.setSpacing(3)
        self.text.setSearchPaths([str(manual_folder())])
        self.text.document().setDocumentMargin(16)
        self._find = field("Find on this page", width=190)
        self._find.setPlaceholderText("Find on this page")
        self.setLayout(row(column(self._list, self._find), (self.text, 1), margin=8))
        self._list.currentRowChanged.connect(lambda number: self.show_topic(list(self._pages)[number]))
        self.text.anchorClicked.connect(lambda url: self.show_topic(f"{url.fileName()}#{url.fragment()}"))
        self._find.returnPressed.connect(self._find_next)

    def show_topic(self, topic: str) -> None:
        page, _, anchor = topic.partition("#")
        if page.endswith(".png"):
            self._enlarge(page)
        if (page := page or self.page) not in self._pages:
            return
        if page != self.page:
            self.page = page
            self._list.setCurrentRow(list(self._pages).index(page))
            self.text.setSource(QUrl.fromLocalFile(manual_folder() / page), QTextDocument.ResourceType.MarkdownResource)
            self._restyle()
        self.text.scrollToAnchor(anchor) if anchor else self.text.verticalScrollBar().setValue(0)

    def _find_next(self) -> None:
        if not self.text.find(self._find.text()):
            self.text.moveCursor(QTextCursor.MoveOperation.Start)
            self.text.find(self._find.text())

    def _enlarge(self, name: str) -> None:
        self.enlarged = dialog = QDialog(self)
        dialog.setWindowTitle("Picture")
        picture = label()
        picture.setPixmap(QPixmap(str(manual_folder() / "images" / name)))
        dialog.setLayout(column(scrolling(picture)))
        dialog.resize(self.screen().availableSize().boundedTo(picture.sizeHint() + QSize(4, 4)))
        dialog.show()

    def _fitted(self, picture: QTextImageFormat) -> QTextImageFormat:
        """Qt would shrink a wide picture by dropping pixels, which leaves its type unreadable."""
        image, ratio = QImage(str(manual_folder() / picture.name())), self.devicePixelRatioF()
        width = min(image.width(), self.width() - _BESIDE_THE_TEXT)
        fitted = image.scaledToWidth(round(width * ratio), Qt.TransformationMode.SmoothTransformation)
        name = f"fitted:{picture.name()}"
        self.text.document().addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), fitted)
        picture.setWidth(width)
        picture.setHeight(fitted.height() / ratio)
        picture.setAnchor(True)
        picture.setAnchorHref(picture.name())
        picture.setName(name)
        picture.setToolTip("Click to enlarge")
        return picture

    def _restyle(self) -> None:
        """Qt's Markdown gives headings no anchors or space, and pictures their full size."""
        document = self.text.document()
        block = document.begin()
        while block.isValid():
            cursor, shape = QTextCursor(block), block.blockFormat()
            cursor.movePosition(QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveMode.KeepAnchor)
            if shape.headingLevel():
                anchor = QTextCharFormat()
                anchor.setAnchor(True)
                anchor.setAnchorNames([re.sub(r"[^\w -]", "", block.text().lower()).replace(" ", "-")])
                cursor.mergeCharFormat(anchor)
                shape.setTopMargin(18)
            elif (picture := cursor.charFormat().toImageFormat()).isValid():
                cursor.setCharFormat(self._fitted(picture))
            if not (cursor.currentTable() or shape.nonBreakableLines()):
                shape.setTopMargin(max(shape.topMargin(), 2 if block.textList() else 8))
                shape.setBottomMargin(2 if block.textList() else 8)
                cursor.setBlockFormat(shape)
            block = block.next()
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                style = frame.format()
                style.setCellPadding(4)
                frame.setFormat(style)


def show_about(parent: QWidget) -> None:
    dialog, citations = messages.Dialog(parent, f"PKBOIN {__version__}", "Close", 600), label(_CITATIONS)
    citations.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    built_with = f"Python {platform.python_version()}; Qt {qVersion()} and PySide6, under the GNU LGPL version 3."
    purpose = "Phase I/II dose finding. The program advises; the committee decides. It never uses the network."
    dialog.lay_out(label(purpose), citations, label(built_with, "muted"))
    dialog.cancel_button.hide()
    dialog.run()


def check_installation(parent: QWidget) -> None:
    from pkboin.selfcheck import run_checks, write_check_report

    checks = messages.wait_for(parent, "Checking this installation", lambda control: run_checks(control.checkpoint))
    if checks is None:
        return
    failed = [check for check in checks if not check.passed]
    title = f"{len(failed)} of {len(checks)} checks failed" if failed else f"All {len(checks)} checks passed"
    advice = "Do not use this installation for a trial." if failed else "This installation gave the known answers."
    dialog, table = messages.Dialog(parent, title, "Save the workbook to sign…", 940), Table("Checks", widest=460)
    rows = [
        [
            Cell("Passed", theme.TEAL, sign="✓") if check.passed else Cell("Failed", theme.RED, bold=True, sign="✕"),
            *(Cell(str(text)) for text in (check.group, check.name, check.expected, check.actual)),
        ]
        for check in sorted(checks, key=lambda check: check.passed)
    ]
    table.fill([Heading(text) for text in ("Result", "Group", "Check", "Expected", "Actual")], rows)
    table.setMinimumHeight(380)
    dialog.cancel_button.setText("Close")
    dialog.lay_out(label(advice), (table, 1))

    def write(path: Path) -> None:
        write_check_report(path, checks)

    if dialog.run():
        files.save(parent, "Save the self-check", f"PKBOIN self-check {iso_day(today())}", files.WORKBOOK, write)
