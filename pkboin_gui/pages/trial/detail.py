"""The statistician's detail: each dose's numbers, and every step of the rules."""

from PySide6.QtWidgets import QWidget

from pkboin.explain.decision import DoseSummary
from pkboin.record.view import Decided
from pkboin.reports.decision.dose_table import DoseColumn, dose_columns
from pkboin_gui import theme
from pkboin_gui.models.cells import LEFT, RIGHT, Cell, Heading
from pkboin_gui.widgets import prose
from pkboin_gui.widgets.basics import column
from pkboin_gui.widgets.table import Table


class Detail(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.steps, self.doses = prose.Prose("The steps of the rules"), Table("Dose summary")
        self.setLayout(column((self.steps, 1), (self.doses, 1), margin=4, spacing=4))

    def display(self, decided: Decided) -> None:
        self.steps.show_html(prose.items(decided.decision.reasons, "ol"))
        columns = dose_columns(decided.trial.design, decided.decision)
        headings = [Heading(c.heading, LEFT if index < 2 else RIGHT, c.meaning) for index, c in enumerate(columns)]
        self.doses.fill(headings, [_dose_row(columns, dose) for dose in reversed(decided.decision.doses)])


def _dose_row(columns: list[DoseColumn], dose: DoseSummary) -> list[Cell]:
    chosen = dose.status == "recommended"
    colour = theme.MUTED if dose.status == "eliminated" else theme.STATUS_COLOURS[dose.status]
    cells = [Cell(column.text(dose), colour, theme.TINTS[theme.BLUE] * chosen, bold=chosen) for column in columns]
    cells[1] = cells[1]._replace(sign=theme.STATUS_SIGNS[dose.status])
    return cells
