"""The committee's pack: as a workbook, as a PDF, and on paper. Each is made on a worker, and can be cancelled."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from pkboin.ahead.outlook import Outlook
from pkboin.days import iso_day
from pkboin.errors import InputError
from pkboin.progress import Checkpoint
from pkboin.record.view import Decided
from pkboin_gui.dialogs import files, messages
from pkboin_gui.jobs import Control
from pkboin_gui.session import Session

if TYPE_CHECKING:
    from PySide6.QtPrintSupport import QPrinter

_Making = Callable[[Decided, Outlook | None, Checkpoint], None]


def file_name(session: Session, what: str) -> str:
    view = session.view
    mark = view.decided.mark.split(":")[0] if view.decided else ""
    return " ".join(filter(None, (mark, view.design.name or session.file.path.stem, what, iso_day(view.as_of // 1))))


def workbook(session: Session, parent: QWidget) -> bool:
    """Whether a file was written."""

    def write(path: Path, decided: Decided, outlook: Outlook | None, checkpoint: Checkpoint) -> None:
        from pkboin.reports.decision.decision_report import write_decision_report

        write_decision_report(path, decided, outlook, checkpoint)

    return _save(session, parent, "Export report", files.WORKBOOK, write)


def pdf(session: Session, parent: QWidget) -> bool:
    """Whether a file was written."""
    from pkboin.reports.decision.pack import pack
    from pkboin_gui.pdf.pages import write_pdf

    def write(path: Path, decided: Decided, outlook: Outlook | None, checkpoint: Checkpoint) -> None:
        write_pdf(path, pack(decided, outlook, checkpoint), checkpoint)

    return _save(session, parent, "Save report as PDF", "PDF (*.pdf)", write)


def paper(session: Session, parent: QWidget) -> None:
    from PySide6.QtPrintSupport import QPrintDialog, QPrinter

    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    if QPrintDialog(printer, parent).exec():
        print_on(printer, session, parent)


def print_on(printer: "QPrinter", session: Session, parent: QWidget) -> None:
    from pkboin.reports.decision.pack import pack
    from pkboin_gui.pdf.pages import print_as_asked

    def work(decided: Decided, outlook: Outlook | None, checkpoint: Checkpoint) -> None:
        print_as_asked(printer, pack(decided, outlook, checkpoint), checkpoint)

    try:
        _make(session, parent, "Printing the report", work)
    except InputError as error:
        messages.show_error(parent, "The report was not printed", str(error))


def _save(
    session: Session,
    parent: QWidget,
    title: str,
    kind: str,
    write: Callable[[Path, Decided, Outlook | None, Checkpoint], None],
) -> bool:
    name = file_name(session, "report")
    return files.save(
        parent, title, name, kind, lambda path: _make(session, parent, "Writing the report", partial(write, path))
    )


def _make(session: Session, parent: QWidget, title: str, work: _Making) -> bool:
    """False if it was cancelled. It is given up if the decision on the screen changes meanwhile."""
    decided, outlook = session.view.decided, session.outlook
    if decided is None:
        return False

    def attempt(control: Control) -> InputError | bool:
        def checkpoint() -> None:
            control.checkpoint()
            if session.view.decided is not decided:
                raise InputError("The trial changed while the report was being made. Look at it, and try again.")

        try:
            work(decided, outlook, checkpoint)
        except InputError as error:
            return error
        return True

    # The error is raised here, where another name can be offered for the file.
    if isinstance(outcome := messages.wait_for(parent, title, attempt), InputError):
        raise outcome
    return bool(outcome)
