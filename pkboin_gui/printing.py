"""The printed report: the decision and its look-ahead, with the window's plots and the flowchart."""

from collections.abc import Iterator
from html import escape
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSizeF, Qt, QUrl
from PySide6.QtGui import QFont, QImage, QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter, QTextDocument
from PySide6.QtWidgets import QApplication

from pkboin.ahead.outlook import Outlook
from pkboin.ahead.paths import NextCohort
from pkboin.days import show_day
from pkboin.errors import InputError
from pkboin.explain import phrases
from pkboin.explain.card import LEAVER_ADVICE
from pkboin.explain.flowchart import flowchart
from pkboin.files.atomic import replacing
from pkboin.record.view import Decided
from pkboin.reports.decision.dose_table import dose_columns
from pkboin.text import count, percent
from pkboin_gui import theme
from pkboin_gui.pages.ahead.grid import grid_texts
from pkboin_gui.plots.flowchart import flowchart_picture
from pkboin_gui.plots.tabs import PLOTS
from pkboin_gui.widgets import prose

_WIDTH, _FOOTER = 760, 34
_NEW_PAGE = '<p style="page-break-before:always; font-size:1px; margin:0">&nbsp;</p>'


def write_pdf(path: Path, decided: Decided, outlook: Outlook) -> None:
    # Through memory, because Qt does not report a PDF that could not be written.
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setTitle(_trial_line(decided))
    print_report(writer, decided, outlook)
    with replacing(path) as temporary:
        temporary.write_bytes(bytes(buffer.data().data()))


def print_report(device: QPagedPaintDevice, decided: Decided, outlook: Outlook) -> None:
    device.setPageMargins(QMarginsF(14, 12, 14, 10), QPageLayout.Unit.Millimeter)
    scale = device.width() / _WIDTH
    height = device.height() / scale - _FOOTER
    document = report_document(decided, outlook)
    document.setPageSize(QSizeF(_WIDTH, height))
    painter = QPainter()
    if not painter.begin(device):
        raise InputError("The printer could not be started.")
    painter.scale(scale, scale)
    for page in range(document.pageCount()):
        if page:
            device.newPage()
        painter.save()
        painter.translate(0, -page * height)
        document.drawContents(painter, QRectF(0, page * height, _WIDTH, height))
        painter.restore()
        painter.setFont(_font(9))
        painter.setPen(theme.MUTED)
        footer = f"{_footer(decided)} · Page {page + 1} of {document.pageCount()}"
        painter.drawText(
            QRectF(0, height, _WIDTH, _FOOTER), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, footer
        )
    painter.end()


def report_document(decided: Decided, outlook: Outlook) -> QTextDocument:
    document = QTextDocument()
    document.setDefaultFont(_font(12))
    document.setIndentWidth(24)
    document.setUseDesignMetrics(True)

    def picture(name: str, image: QImage, width: int) -> str:
        document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), image)
        return f'<img src="{name}" width="{width}" height="{width * image.height() // image.width()}">'

    cells = [prose.title(title) + picture(f"plot{n}", image, 362) for n, (title, image) in enumerate(_plots(decided))]
    pairs = "".join(f"<tr>{''.join(f'<td>{c}</td>' for c in cells[i : i + 2])}</tr>" for i in range(0, len(cells), 2))
    chart = picture("flowchart", flowchart_picture(flowchart(decided.trial.design, decided.decision)), 680)
    pages = (
        "".join(_decision(decided)) + _next_cohort(outlook.next_cohort) + prose.outlook_sections(outlook),
        f'<table cellpadding="3">{pairs}</table>',
        f"{prose.title('Flowchart')}<p>{chart}</p>",
    )
    document.setHtml(_NEW_PAGE.join(pages))
    return document


def _font(size: int) -> QFont:
    font = QFont(QApplication.font())
    font.setPixelSize(size)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


def _trial_line(decided: Decided) -> str:
    design = decided.trial.design
    patients = f"{decided.decision.evaluable} of {design.max_patients} patients"
    return " · ".join(
        filter(None, (design.name, design.method, patients, f"data as of {show_day(decided.trial.as_of)}"))
    )


def _footer(decided: Decided) -> str:
    entry = decided.state.entries[-1] if decided.state and not decided.mark else None
    pinned = f"Audit entry {entry.number}, hash {entry.hash}" if entry else decided.mark
    return f"{pinned}\nPKBOIN {decided.version} advises; the committee decides"


def _tinted(colour: str, html: str) -> str:
    cell = f'<td bgcolor="{theme.TINTS[colour]}">{html}</td>'
    return f'<table width="100%" cellpadding="8" cellspacing="0" style="margin-top:6px"><tr>{cell}</tr></table>'


def _decision(decided: Decided) -> Iterator[str]:
    design, decision = decided.trial.design, decided.decision
    colour, heading = (
        theme.ACTION_COLOURS[decision.action],
        f"{phrases.ACTION_SIGNS[decision.action]} {decision.headline}",
    )
    if decided.mark:
        yield _tinted(theme.PURPLE, f"<b>{escape(decided.mark)}</b>")
    yield f'<h3 style="margin-bottom:0">{escape(_trial_line(decided))}</h3>'
    yield _tinted(
        colour, f'<h2 style="margin:0; color:{colour}">{escape(heading)}</h2>{prose.paragraph(decision.summary)}'
    )
    for caution in decision.cautions:
        yield _tinted(theme.AMBER, f"<b>Caution: {escape(caution.text)}</b>")
    if any(outcome.holds_trial for outcome in decision.pending):
        yield prose.paragraph(LEAVER_ADVICE)
    yield prose.title("Why") + prose.reasons(decision)
    departures = [departure.text for departure in decision.departures]
    yield prose.section("Warnings", (warning for warning in decision.warnings if warning not in departures))
    yield prose.section("Departures from a recommendation", departures)
    acts = (f"{show_day(r.day)}: {phrases.ruling(design, r)} ({r.by}). {r.reason}" for r in decided.trial.rulings)
    yield prose.section("The committee's rulings", acts)
    yield prose.section("Recorded decisions", decided.revised)
    columns = dose_columns(design, decision)
    rows = ([column.text(dose) for column in columns] for dose in decision.doses)
    yield prose.title("Doses") + f'<div style="font-size:10px">{prose.table([c.heading for c in columns], rows)}</div>'
    if decision.action == "complete":
        yield prose.title("Estimates, with 95% credible intervals") + _estimates(decided)
    yield prose.title("The committee's decision")
    look = decided.recorded.look if decided.recorded else decision.standing
    chosen = [design.label(look.chosen) if look.chosen else "No dose", look.reason, look.by] if look else ["\n"] * 3
    yield prose.table(("Dose", "Reason, if it differs", "Name", "Signature and date"), [[*chosen, "\n\n"]])


def _estimates(decided: Decided) -> str:
    def estimate(value: float | None, interval: tuple[float, float] | None) -> str:
        return "–" if value is None or not interval else f"{percent(value)} ({' to '.join(map(percent, interval))})"

    rows = (
        (
            f"{dose.label} ({count(dose.n, 'patient')})",
            estimate(dose.toxicity, dose.toxicity_interval),
            estimate(dose.efficacy, dose.efficacy_interval),
            estimate(dose.mean_utility, dose.utility_interval),
        )
        for dose in decided.decision.doses
    )
    return prose.table(("Dose", "DLT rate", "Response rate", "Utility"), rows)


def _next_cohort(ahead: NextCohort) -> str:
    html = prose.title("The next cohort") + prose.paragraph(" ".join(ahead.notes))
    if not ahead.paths:
        return html
    rows = ([count(dlts, "DLT"), *line] for dlts, line in enumerate(grid_texts(ahead)))
    return html + prose.table(["", *(count(responses, "response") for responses in range(ahead.size + 1))], rows)


def _plots(decided: Decided) -> Iterator[tuple[str, QImage]]:
    for kind in PLOTS.values():
        if kind.suits(decided.trial.design):
            plot = kind()
            # A plot that was never shown has no layout, and would be drawn at a default size.
            plot.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
            plot.resize(480, 380)
            plot.display(decided)
            plot.show()
            plot.settle()
            yield plot.title, plot.picture()
            plot.close()
            plot.deleteLater()
