"""The decision report: as a workbook, as a PDF, and on paper."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from pkboin.ahead.outlook import Outlook, look_ahead
from pkboin.days import iso_day
from pkboin.record.view import Decided
from pkboin_gui.dialogs import files, messages
from pkboin_gui.session import Session


def file_name(session: Session, what: str) -> str:
    view = session.view
    mark = view.decided.mark.split(":")[0] if view.decided else ""
    return " ".join(filter(None, (mark, view.design.name or session.file.path.stem, what, iso_day(view.as_of // 1))))


def workbook(session: Session, parent: QWidget) -> None:
    from pkboin.reports.decision.decision_report import write_decision_report

    _save(session, parent, "Export report", files.WORKBOOK, write_decision_report)


def pdf(session: Session, parent: QWidget) -> None:
    from pkboin_gui.printing import write_pdf

    _save(session, parent, "Save report as PDF", "PDF (*.pdf)", write_pdf)


def paper(session: Session, parent: QWidget) -> None:
    from PySide6.QtPrintSupport import QPrintDialog, QPrinter

    from pkboin_gui.printing import print_report

    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    if QPrintDialog(printer, parent).exec() and (outlook := _outlook(session, parent)) and session.view.decided:
        print_report(printer, session.view.decided, outlook)


def _save(
    session: Session, parent: QWidget, title: str, kind: str, writer: Callable[[Path, Decided, Outlook], None]
) -> None:
    def write(path: Path) -> bool:
        if (outlook := _outlook(session, parent)) and (decided := session.view.decided):
            writer(path, decided, outlook)
            return True
        return False

    files.save(parent, title, file_name(session, "report"), kind, write)


def _outlook(session: Session, parent: QWidget) -> Outlook | None:
    """The look-ahead of the decision on the screen. None if it was cancelled, or if the decision changed meanwhile."""
    decided = session.view.decided
    if session.outlook or decided is None:
        return session.outlook
    outlook = messages.wait_for(
        parent, "Looking ahead", lambda control: look_ahead(decided.trial, None, control.checkpoint)
    )
    return outlook if session.view.decided is decided else None
