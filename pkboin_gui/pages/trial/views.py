"""The views of a decision, one at a time: the ladder first, then the queries, the plots and the detail."""

from collections.abc import Sequence

from PySide6.QtWidgets import QStackedWidget, QTabBar, QWidget

from pkboin.explain.queries import Query
from pkboin.record.view import View
from pkboin_gui.pages.trial.detail import Detail
from pkboin_gui.pages.trial.ladder_view import LadderView
from pkboin_gui.pages.trial.query_list import QueryList
from pkboin_gui.plots.by_dose import LevelsPlot, RatesPlot
from pkboin_gui.plots.chooser import PlotChooser
from pkboin_gui.plots.exposure import ExposurePlot, OutcomePlot, ReachedPlot
from pkboin_gui.plots.posteriors import PosteriorPlot
from pkboin_gui.plots.progress import FollowUpPlot, PathPlot
from pkboin_gui.widgets.basics import button, column, named, panel, row


class Views(QWidget):
    """Only the view in front is drawn. With no decision, the causes stand in for all of them."""

    def __init__(self) -> None:
        super().__init__()
        self._view: View | None = None
        self._queries: Sequence[Query] = ()
        self.ladder, self.queries, self.detail = LadderView(), QueryList(), Detail()
        self.tabs: dict[str, LadderView | QueryList | PlotChooser | Detail] = {
            "Ladder": self.ladder,
            "Queries": self.queries,
            "Rates": PlotChooser(RatesPlot, LevelsPlot),
            "Posteriors": PlotChooser(PosteriorPlot),
            "Exposure": PlotChooser(ReachedPlot, ExposurePlot, OutcomePlot),
            "Timeline": PlotChooser(FollowUpPlot, PathPlot),
            "Detail": self.detail,
        }
        self.bar, self._stack = named(QTabBar(drawBase=False, expanding=False), "Views"), QStackedWidget()
        for title, widget in self.tabs.items():
            self.bar.addTab(title)
            self._stack.addWidget(widget)
        self.enlarge = button("Enlarge", role="link")
        self.enlarge.setCheckable(True)
        self.enlarge.toggled.connect(lambda large: self.enlarge.setText("Show the patients" if large else "Enlarge"))
        self.queries.setProperty("bare", True)
        self.setLayout(column(row((self.bar, 1), self.enlarge), (panel(column(self._stack, margin=2)), 1), spacing=0))
        self.bar.currentChanged.connect(self._draw)

    @property
    def in_front(self) -> QWidget | None:
        return self._stack.currentWidget()

    def choose(self, title: str) -> None:
        self.bar.setCurrentIndex(list(self.tabs).index(title))

    def display(self, view: View, queries: Sequence[Query]) -> None:
        self._view, self._queries = view, queries
        self.bar.blockSignals(True)
        for index, widget in enumerate(self.tabs.values()):
            if isinstance(widget, PlotChooser) and widget.suits(view.design) != self.bar.isTabVisible(index):
                self.bar.setTabVisible(index, widget.suits(view.design))
        self.bar.blockSignals(False)
        to_clear = sum(bool(query.weight) for query in queries)
        self.bar.setTabText(list(self.tabs).index("Queries"), f"Queries ({to_clear})" if to_clear else "Queries")
        self._draw()

    def _draw(self) -> None:
        if (view := self._view) is None:
            return
        widget = list(self.tabs.values())[self.bar.currentIndex()]
        if view.decided is None or isinstance(widget, QueryList):
            widget = self.queries
            widget.display(view, self._queries)
        else:
            widget.display(view.decided)
        self._stack.setCurrentWidget(widget)
