"""The Look ahead page: what happens next, how firm today's decision is, and what PK added."""

from pkboin_gui import theme
from pkboin_gui.commands import Commands
from pkboin_gui.pages.ahead.forecast import Forecast
from pkboin_gui.pages.ahead.next_cohorts import NextCohorts
from pkboin_gui.pages.page import Page
from pkboin_gui.session import Session
from pkboin_gui.widgets import prose
from pkboin_gui.widgets.basics import OneLine, column, holder, row, scrolling, tabbed


class AheadPage(Page):
    topic = "looking-ahead.md"

    def __init__(self, session: Session, commands: Commands) -> None:
        super().__init__(session)
        self.today, self.cohorts, self.forecast = OneLine("title"), NextCohorts(), Forecast(session)
        self.answers, self.tabs = prose.Prose("How firm the decision is"), tabbed("Looking ahead")
        self.tabs.addTab(
            holder(row((scrolling(self.cohorts), 64), (self.answers, 36), margin=6, spacing=10)), "What if"
        )
        self.tabs.addTab(self.forecast, "Forecast")
        scratch = commands.button(commands.try_it_out, "Try it out on a scratch copy")
        self.setLayout(column(row((self.today, 1), scratch), (self.tabs, 1), margin=8, spacing=2))
        self.first_focus = self.cohorts.first
        session.looked_ahead.connect(self._show_answers)

    def refresh(self) -> None:
        decided = self.session.view.decided
        self.today.setText(f"Today: {decided.decision.headline if decided else 'no dose. See the Trial page.'}")
        self.cohorts.display(decided.trial if decided else None)
        self._show_answers()

    def _show_answers(self) -> None:
        outlook = self.session.outlook
        waiting = "Working…" if self.session.view.decided and not outlook else "There is nothing to add yet."
        self.answers.show_html(
            (prose.outlook_sections(outlook) if outlook else "") or prose.paragraph(waiting, theme.MUTED)
        )
