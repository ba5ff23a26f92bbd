"""The Look ahead page: what happens next, how firm the decision is, and what PK added."""

from pkboin.days import show_day
from pkboin_gui import theme
from pkboin_gui.commands import Commands
from pkboin_gui.pages.ahead.answers import findings, outlook_sections
from pkboin_gui.pages.ahead.forecast import Forecast
from pkboin_gui.pages.ahead.next_cohorts import NextCohorts
from pkboin_gui.pages.page import Page
from pkboin_gui.session import Session
from pkboin_gui.widgets import prose
from pkboin_gui.widgets.basics import OneLine, column, holder, row, scrolling, tabbed


class AheadPage(Page):
    """Beside the answers are the next cohorts if there is a next dose, or the findings if the trial has ended."""

    topic = "looking-ahead.md"

    def __init__(self, session: Session, commands: Commands) -> None:
        super().__init__(session)
        self.headline, self.cohorts, self.forecast = OneLine("title"), NextCohorts(), Forecast(session)
        self.findings, self.answers = prose.Prose("What the trial found"), prose.Prose("How firm the decision is")
        self._grids, self.tabs = scrolling(self.cohorts), tabbed("Looking ahead")
        parts = row((self._grids, 64), (self.findings, 64), (self.answers, 36), margin=6, spacing=10)
        self.tabs.addTab(holder(parts), "What if")
        self.tabs.addTab(self.forecast, "Forecast")
        scratch = commands.button(commands.try_it_out, "Try it out on a scratch copy")
        self.setLayout(column(row((self.headline, 1), scratch), (self.tabs, 1), margin=8, spacing=2))
        self.first_focus = self.cohorts.first
        session.looked_ahead.connect(self._show_answers)

    def refresh(self) -> None:
        view = self.session.view
        decided = view.decided
        goes_on = decided is not None and decided.decision.next_dose is not None
        ended = decided is not None and not goes_on and decided.decision.action in ("stop", "complete")
        self.headline.setText(f"As of {show_day(view.as_of)}: {decided.decision.headline if decided else 'No dose'}")
        self._grids.setVisible(goes_on)
        self.cohorts.display(decided.trial if decided and goes_on else None)
        self.findings.setVisible(ended)
        self.findings.show_html("".join(findings(decided)) if decided and ended else "")
        self.tabs.setTabText(0, "Findings" if ended else "What if")
        self.tabs.setTabVisible(1, not ended)
        self.first_focus = self.cohorts.first if goes_on else self.answers
        self._show_answers()

    def _show_answers(self) -> None:
        view, outlook = self.session.view, self.session.outlook
        if view.decided is None:
            lead = " ".join(["There is nothing to look ahead from while there is no decision.", *view.complaints[:1]])
        elif self._grids.isHidden() and self.findings.isHidden():
            lead = view.decided.decision.summary
        else:
            lead = ""
        waiting = "Working…" if view.decided and not outlook else "There is nothing to add yet." * (not lead)
        answers = "".join(outlook_sections(outlook)) if outlook else ""
        self.answers.show_html(prose.paragraph(lead) * bool(lead) + (answers or prose.paragraph(waiting, theme.MUTED)))
