"""An open trial: the header, the strips that say what is being shown, and the pages."""

from collections.abc import Callable

from PySide6.QtWidgets import QFrame, QStackedWidget, QTabBar, QWidget

from pkboin.days import show_day
from pkboin.study.outcome import StudyResult
from pkboin_gui.commands import Commands
from pkboin_gui.date_strip import DateStrip
from pkboin_gui.meeting import MeetingStrip
from pkboin_gui.pages.ahead.page import AheadPage
from pkboin_gui.pages.design.page import DesignPage
from pkboin_gui.pages.history import HistoryPage
from pkboin_gui.pages.page import Page
from pkboin_gui.pages.protocol import FlowchartPage, ProtocolPage
from pkboin_gui.pages.simulate.page import SimulatePage
from pkboin_gui.pages.trial.page import TrialPage
from pkboin_gui.session import SCRATCH, Session
from pkboin_gui.widgets.basics import Notice, OneLine, button, column, named, row
from pkboin_gui.widgets.file_notice import FileNotice

PAGES = ("Trial", "Look ahead", "Flowchart", "History", "Design", "Simulate", "Protocol")
_PAGES_OF_A_DECISION = PAGES[:3]
_LONGEST_NAME = 32


class Workspace(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        session.setParent(self)
        self.session, self.commands = session, Commands(session, self)
        self.trial = TrialPage(session, self.commands)
        self._pages: dict[str, Page] = {"Trial": self.trial}
        self._mode: object = (False, None)
        self._stack, self.tabs = QStackedWidget(), named(QTabBar(drawBase=False, expanding=False), "Pages")
        self._stack.addWidget(self.trial)
        self.tabs.setObjectName("pages")
        self.tabs.setUsesScrollButtons(False)
        for title in PAGES:
            self.tabs.addTab(title)
        commands = self.commands
        self.title, self.date = OneLine("title"), commands.button(commands.move_cutoff, "")
        self.export = commands.button(commands.export_report, "Export report")
        self.prepare = commands.button(commands.prepare_meeting, "Prepare the meeting")
        header = QFrame()
        header.setObjectName("header")
        header.setLayout(layout := row((self.title, 1), self.tabs, self.date, self.prepare, self.export))
        layout.setContentsMargins(12, 0, 8, 0)

        self.previous = button("◂ Previous", lambda: session.take_tour(session.tour, session.stop - 1))
        self.next = button("Next ▸", lambda: session.take_tour(session.tour, session.stop + 1))
        self.leave = button("", self._leave, "primary")
        self.unreal = Notice("unreal", self.previous, self.next, self.leave, role="strong")
        self.read_only = FileNotice(session, self)
        self.old_date, self.meeting = DateStrip(session, commands), MeetingStrip(session, commands, self._trial_page)
        strips = self.unreal, self.read_only, self.meeting, self.old_date
        self.setLayout(column(header, *strips, (self._stack, 1), spacing=0))

        self.tabs.currentChanged.connect(lambda index: self.show_page(PAGES[index]))
        session.changed.connect(self._refresh)
        self.meeting.toggled.connect(self._place_date_strip)
        commands.place_added.connect(self._go_to_place)
        commands.meeting_wanted.connect(self._prepare_meeting)
        self._refresh()

    @property
    def topic(self) -> str:
        return self.current_page.topic

    @property
    def first_focus(self) -> QWidget:
        return self.current_page.first_focus

    @property
    def current_page(self) -> Page:
        return next(page for page in self._pages.values() if page is self._stack.currentWidget())

    def page(self, title: str) -> Page:
        """A page is built when it is first wanted, so that opening a trial builds only one."""
        session = self.session
        builders: dict[str, Callable[[], Page]] = {
            "Look ahead": lambda: AheadPage(session, self.commands),
            "Flowchart": lambda: FlowchartPage(session),
            "History": lambda: HistoryPage(session),
            "Design": lambda: DesignPage(session),
            "Simulate": lambda: SimulatePage(session),
            "Protocol": lambda: ProtocolPage(session, self._simulated),
        }
        if title not in self._pages:
            self._pages[title] = builders[title]()
            self._stack.addWidget(self._pages[title])
        return self._pages[title]

    def show_page(self, title: str) -> bool:
        """False if the user chose to stay where they are."""
        page = self.page(title)
        moves = page is self.current_page or self.settle()
        if moves:
            if title not in _PAGES_OF_A_DECISION:
                self.session.end_tour()
            if isinstance(page, ProtocolPage):
                page.invalidate()
            self._stack.setCurrentWidget(page)
        self.tabs.blockSignals(True)
        self.tabs.setCurrentIndex(PAGES.index(next(t for t, p in self._pages.items() if p is self.current_page)))
        self.tabs.blockSignals(False)
        self._place_date_strip()
        if not self.tabs.hasFocus():
            self.first_focus.setFocus()
        return moves

    def settle(self) -> bool:
        """Commit what is being typed. False if the user chose to stay with an unapplied design."""
        self.session.about_to_act.emit()
        page = self.current_page
        return page.settle() if isinstance(page, DesignPage) else True

    def focus_past_table(self) -> None:
        """Tab moves between a table's cells, so another key is needed to get out of one."""
        self.session.about_to_act.emit()
        # Qt offers Tab to the focused widget first; asking the workspace skips that.
        self.focusNextChild()

    def _simulated(self) -> StudyResult | None:
        page = self._pages.get("Simulate")
        return page.current_result() if isinstance(page, SimulatePage) else None

    def _leave(self) -> None:
        if self.settle():
            self.session.leave()

    def _trial_page(self) -> TrialPage | None:
        """In front, unless the user chose to stay where they are."""
        return self.trial if self.show_page("Trial") else None

    def _place_date_strip(self) -> None:
        """The meeting has a step of its own for an old date."""
        matters = PAGES[self.tabs.currentIndex()] in _PAGES_OF_A_DECISION
        self.old_date.set_wanted(offer=matters, age=matters and self.meeting.isHidden())

    def _prepare_meeting(self) -> None:
        if self._trial_page():
            self.meeting.begin()

    def _go_to_place(self, key: str) -> None:
        if page := self._trial_page():
            page.show_patients()
            page.table.scrollToBottom()
            page.table.go_to(key, "id")

    def _refresh(self) -> None:
        session, view = self.session, self.session.view
        treated = view.decided.decision.evaluable if view.decided else sum(row.patient.evaluable for row in view.rows)
        name = view.design.name or session.file.path.stem
        name = name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
        self.title.setText(f"{name} · {treated} of {view.design.max_patients} patients · {view.design.method}")
        self.date.setText(f"Data as of {show_day(view.as_of)}")

        tour, scratch = session.tour, f"{SCRATCH}. Change anything; it is all discarded when you leave."
        self.unreal.say(
            f"{tour[session.stop].caption} ({session.stop + 1} of {len(tour)})"
            if tour
            else scratch * session.is_scratch
        )
        self.leave.setText("Back to the trial" if tour else "Leave and discard")
        for step, possible in ((self.previous, session.stop > 0), (self.next, session.stop < len(tour) - 1)):
            step.setVisible(bool(tour))
            step.setEnabled(possible)
        self.old_date.refresh()

        mode, self._mode = self._mode, (session.is_scratch, id(tour) if tour else None)
        if mode != self._mode and (tour or session.is_scratch):
            self.show_page("Trial")
            (self.next if tour else self.trial.table).setFocus()
