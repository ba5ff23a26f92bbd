"""A family of a trial's plots, with a list to choose from. Only the one in sight is drawn."""

from collections.abc import Sequence

from PySide6.QtWidgets import QStackedWidget, QWidget

from pkboin.design import Design
from pkboin.record.view import Decided
from pkboin_gui.plots.trial_plot import TrialPlot
from pkboin_gui.widgets.basics import button, choice, column, named, offer, row


class PlotChooser(QWidget):
    def __init__(self, *kinds: type[TrialPlot]) -> None:
        super().__init__()
        self._kinds, self._plots = kinds, dict[type[TrialPlot], TrialPlot]()
        self._decided: Decided | None = None
        self._offered: Sequence[tuple[type[TrialPlot], str, str]] = ()
        self.choice, self._stack = choice("What to plot"), QStackedWidget()
        self.save = named(button("Save…", lambda: self.current.actions()[0].trigger(), "link"), "Save the plot")
        self.copy = named(button("Copy", lambda: self.current.actions()[1].trigger(), "link"), "Copy the plot")
        tools = row(self.choice, None, self.save, self.copy)
        tools.setContentsMargins(6, 4, 6, 0)
        self.setLayout(column(tools, (self._stack, 1), spacing=0))
        self.choice.currentIndexChanged.connect(self._draw)

    @property
    def current(self) -> TrialPlot:
        """A plot is built when it is first wanted."""
        kind = self._offered[self.choice.currentIndex()][0]
        if kind not in self._plots:
            self._plots[kind] = kind()
            self._stack.addWidget(self._plots[kind])
        return self._plots[kind]

    def suits(self, design: Design) -> bool:
        return any(kind.subjects(design) for kind in self._kinds)

    def display(self, decided: Decided) -> None:
        self._decided = decided
        offered = [(kind, *each) for kind in self._kinds for each in kind.subjects(decided.trial.design).items()]
        if offered != self._offered:
            self._offered = offered
            offer(self.choice, [(name, name) for _, _, name in offered])
            self.choice.setVisible(len(offered) > 1)
        self._draw()

    def _draw(self) -> None:
        if self._decided:
            self.current.display(self._decided, self._offered[self.choice.currentIndex()][1])
            self._stack.setCurrentWidget(self.current)
