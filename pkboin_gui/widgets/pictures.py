"""Saving or copying a widget as a picture."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QBuffer, QPoint, Qt
from PySide6.QtGui import QImage, QImageWriter, QPainter, QRegion
from PySide6.QtWidgets import QApplication, QWidget

from pkboin.files.atomic import replacing
from pkboin_gui import theme
from pkboin_gui.dialogs import files

PICTURE_SCALE = 2


def blank(width: int, height: int) -> QImage:
    image = QImage(width * PICTURE_SCALE, height * PICTURE_SCALE, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(PICTURE_SCALE)
    image.fill(theme.PAPER)
    return image


def picture_of(widget: QWidget) -> QImage:
    image = blank(widget.width(), widget.height())
    with QPainter(image) as painter:
        widget.render(painter, QPoint(), QRegion(), QWidget.RenderFlag.DrawChildren)
    return image


def png(image: QImage) -> bytes:
    buffer = QBuffer()
    QImageWriter(buffer, b"png").write(image)
    return bytes(buffer.data().data())


def save_picture(parent: QWidget, name: str, image: QImage) -> None:
    def write(path: Path) -> None:
        with replacing(path) as temporary:
            temporary.write_bytes(png(image))

    files.save(parent, "Save as a picture", name, files.PICTURE, write)


def offer_as_picture(widget: QWidget, name: str, image: Callable[[], QImage]) -> None:
    """Give a widget the actions Save and Copy, on its context menu."""
    widget.addAction("Save as a picture…").triggered.connect(lambda: save_picture(widget, name, image()))
    widget.addAction("Copy as a picture").triggered.connect(lambda: QApplication.clipboard().setImage(image()))
    widget.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
