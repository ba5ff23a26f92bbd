"""A plot of one trial's decision."""

from pkboin.design import Design
from pkboin.record.view import Decided
from pkboin_gui.plots.base import Plot


class TrialPlot(Plot):
    TITLE = ""

    def __init__(self) -> None:
        super().__init__(self.TITLE)

    @staticmethod
    def suits(design: Design) -> bool:
        return True

    def display(self, decided: Decided) -> None:
        self.spots = []
        self.draw(decided)
        self.prepare_paint()

    def draw(self, decided: Decided) -> None:
        """Update the items in place, and add the spots for hovering."""
        raise NotImplementedError
