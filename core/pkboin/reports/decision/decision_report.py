"""The committee's pack as a workbook. The audit trail and the charts' numbers come with it, but are not printed."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path

from pkboin.ahead.outlook import Outlook
from pkboin.progress import Checkpoint, no_checkpoint
from pkboin.record.audit import PLANNED
from pkboin.record.history import history
from pkboin.record.state import State
from pkboin.record.view import Decided
from pkboin.reports.decision.pack import pack
from pkboin.reports.excel import styles
from pkboin.reports.excel.document import add_section
from pkboin.reports.excel.plots import CHART_DATA, PlotData
from pkboin.reports.excel.workbook import Column, Report, Value

_HISTORY_WIDTHS = {
    **{"Entry": 8, "Time (UTC)": 20, "Local offset": 8, "User": 16, "Action": 18, "Patient": 11, "What": 24},
    **{"Old value": 24, "New value": 70, "Reason": 24, "Hash": 68},
}


def write_decision_report(
    path: Path, decided: Decided, outlook: Outlook | None = None, checkpoint: Checkpoint = no_checkpoint
) -> None:
    """A failure raises WriteError. After that, or if it is cancelled, the old file is whole."""
    document = pack(decided, outlook, checkpoint)
    report = Report(document.header, document.footer, document.mark)
    data = PlotData(report)
    first, *_ = (add_section(report, section, data, checkpoint) for section in document.sections)
    first.end_printing()
    first.gap(18)
    hidden = "The History and Chart data sheets are" if decided.state else "The Chart data sheet is"
    for text in (document.pin, f"{hidden} hidden, so as not to print: right-click a sheet's tab and choose Unhide."):
        first.paragraph(text, styles.NOTE)
    if decided.state:
        _add_history(report, decided.state, checkpoint)
    report.move_to_end(CHART_DATA)
    report.save(path, checkpoint)


def _add_history(report: Report, state: State, checkpoint: Checkpoint) -> None:
    page = report.page("History", list(_HISTORY_WIDTHS.values()), landscape=True, printed=False)
    note = "The audit trail. Each hash covers its entry and all before it. Names are not authenticated."
    places = _never_taken(state)
    page.title("History", note + " Entries about planned places are left out." * bool(places))

    def rows() -> Iterator[Sequence[Value]]:
        for e in (line for line in history(state.entries) if line.row_key not in places):
            checkpoint()
            yield e.number, e.utc, e.utc_offset, e.user, e.action, e.patient, e.what, e.old, e.new, e.reason, e.hash

    page.table([Column(name, align="left") for name in _HISTORY_WIDTHS], [], long=True)
    page.bare_rows(rows())


def _never_taken(state: State) -> set[str]:
    """The rows that have only ever been planned places."""
    edits = [entry for entry in state.entries if entry.table_name == "patients"]
    planned = {e.row_key for e in edits if not e.field and e.new and json.loads(e.new).get(PLANNED)}
    return planned - {entry.row_key for entry in edits if entry.field == PLANNED}
