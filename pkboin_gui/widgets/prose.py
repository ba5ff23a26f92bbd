"""Headings, paragraphs, lists and tables as HTML. All text is escaped here."""

from collections.abc import Iterable, Sequence
from html import escape

from PySide6.QtWidgets import QTextBrowser

from pkboin_gui import theme


class Prose(QTextBrowser):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setOpenLinks(False)
        self.setTabChangesFocus(True)
        self.document().setDocumentMargin(8)
        self.document().setIndentWidth(24)
        self._html = ""

    def show_html(self, html: str) -> None:
        if html != self._html:
            self._html = html
            self.setHtml(html)


def title(text: str) -> str:
    return f'<h4 style="margin-top:12px; margin-bottom:3px; color:{theme.BLUE}">{escape(text)}</h4>'


def paragraph(text: str, colour: str = theme.INK) -> str:
    return f'<p style="margin-top:2px; margin-bottom:4px; color:{colour}">{escape(text)}</p>'


def items(texts: Iterable[str], tag: str = "ul") -> str:
    lines = "".join(f'<li style="margin-bottom:3px">{escape(text)}</li>' for text in texts)
    return f'<{tag} style="margin-top:0; margin-bottom:0">{lines}</{tag}>' if lines else ""


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head = "".join(f'<th align="left" bgcolor="{theme.STRIPE}">{escape(text)}</th>' for text in headings)
    lines = ("".join(f"<td>{escape(text).replace(chr(10), '<br>')}</td>" for text in row) for row in rows)
    body = "".join(f"<tr>{line}</tr>" for line in lines)
    style = f"border-collapse:collapse; border-color:{theme.RULE}; border-style:solid; margin-top:3px"
    return f'<table width="99%" border="1" cellpadding="3" style="{style}"><thead><tr>{head}</tr></thead>{body}</table>'
