"""A decision and its look-ahead as HTML, for the screen and the printed page. All text is escaped here."""

from collections.abc import Iterable, Sequence
from html import escape

from PySide6.QtWidgets import QTextBrowser

from pkboin.ahead.answer import Answer
from pkboin.ahead.outlook import Outlook
from pkboin.explain import phrases
from pkboin.explain.decision import Decision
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


def section(heading: str, texts: Iterable[str]) -> str:
    listed = items(texts)
    return title(heading) + listed if listed else ""


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head = "".join(f'<th align="left" bgcolor="{theme.STRIPE}">{escape(text)}</th>' for text in headings)
    lines = ("".join(f"<td>{escape(text).replace(chr(10), '<br>')}</td>" for text in row) for row in rows)
    body = "".join(f"<tr>{line}</tr>" for line in lines)
    style = f"border-collapse:collapse; border-color:{theme.RULE}; border-style:solid; margin-top:3px"
    return (
        f'<table width="100%" border="1" cellpadding="3" style="{style}"><thead><tr>{head}</tr></thead>{body}</table>'
    )


def reasons(decision: Decision) -> str:
    return items(decision.reasons, "ol")


def answer_text(answer: Answer) -> str:
    return f"{phrases.ACTION_SIGNS[answer.action]} {answer.text}"


def outlook_sections(outlook: Outlook) -> str:
    parts = []
    if pending := outlook.pending:
        parts += [title("Pending outcomes"), paragraph(pending.text)]
        if len(pending.results) > 1:
            rows = ((answer_text(result.answer), str(result.ways), result.example) for result in pending.results)
            parts.append(table(("Decision", "Ways", "Simplest way"), rows))
    if pk := outlook.pk:
        parts += [title("What PK added"), paragraph(pk.text), paragraph(pk.range_text)]
    if firm := outlook.firmness:
        parts += [title("How firm the decision is"), paragraph(firm.margin)]
        if firm.reassessments:
            rows = ((change.who, change.change, answer_text(change.answer)) for change in firm.reassessments)
            parts.append(paragraph(f"Of the {firm.outcomes} known outcomes, any one of these would change it:"))
            parts.append(table(("Patient", "If re-assessed", "The decision would be"), rows))
        else:
            parts.append(paragraph(f"None of the {firm.outcomes} known outcomes would change it if re-assessed alone."))
    return "".join(parts)
