"""The trial page's plots. Only the one in sight is drawn."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget, QTabBar, QWidget

from pkboin.record.view import Decided
from pkboin_gui.plots.by_dose import ExposurePlot, RatesPlot
from pkboin_gui.plots.posteriors import QUANTITIES, PosteriorPlot
from pkboin_gui.plots.progress import FollowUpPlot, PathPlot
from pkboin_gui.plots.trial_plot import TrialPlot
from pkboin_gui.widgets.basics import button, choice, column, label, named, offer, panel, row

PLOTS: dict[str, type[TrialPlot]] = {
    "Rates": RatesPlot,
    "Posteriors": PosteriorPlot,
    "Exposure": ExposurePlot,
    "Trial so far": PathPlot,
    "Follow-up": FollowUpPlot,
}


class PlotTabs(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._decided: Decided | None = None
        self._plots: dict[str, TrialPlot] = {}
        self.bar, self._stack = named(QTabBar(drawBase=False, expanding=False), "Plots"), QStackedWidget()
        for title in PLOTS:
            self.bar.addTab(title)
        self._nothing = label("There are no plots while there is no decision.", "muted")
        self._nothing.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._stack.addWidget(self._nothing)
        self.quantity = choice("Posterior of")
        self.save = button("Save…", lambda: self._picture(0), "link")
        self.copy = button("Copy", lambda: self._picture(1), "link")
        tools = row(self.quantity, None, named(self.save, "Save the plot"), named(self.copy, "Copy the plot"))
        tools.setContentsMargins(6, 4, 6, 0)
        self.setLayout(column(self.bar, (panel(column(tools, (self._stack, 1), margin=1, spacing=0)), 1), spacing=0))
        self.bar.currentChanged.connect(self._draw)
        self.quantity.currentIndexChanged.connect(self._draw)

    @property
    def current(self) -> TrialPlot | None:
        widget = self._stack.currentWidget()
        return widget if isinstance(widget, TrialPlot) else None

    def display(self, decided: Decided | None) -> None:
        method = self._decided and self._decided.trial.design.method
        self._decided = decided
        if decided and (design := decided.trial.design).method != method:
            self.bar.blockSignals(True)
            for index, kind in enumerate(PLOTS.values()):
                self.bar.setTabVisible(index, kind.suits(design))
            self.bar.blockSignals(False)
            names = [name for name in QUANTITIES if design.uses_pk or name != "exposure"]
            offer(self.quantity, [(name.capitalize(), name) for name in names])
        self._draw()

    def _picture(self, action: int) -> None:
        if plot := self.current:
            plot.actions()[action].trigger()

    def _draw(self) -> None:
        title = self.bar.tabText(self.bar.currentIndex())
        self.quantity.setVisible(PLOTS[title] is PosteriorPlot and self._decided is not None)
        self.save.setEnabled(self._decided is not None)
        self.copy.setEnabled(self._decided is not None)
        if self._decided is None:
            self._stack.setCurrentWidget(self._nothing)
            return
        if title not in self._plots:
            self._plots[title] = PLOTS[title]()
            self._stack.addWidget(self._plots[title])
        plot = self._plots[title]
        if isinstance(plot, PosteriorPlot):
            plot.quantity = self.quantity.currentData()
        plot.display(self._decided)
        self._stack.setCurrentWidget(plot)
