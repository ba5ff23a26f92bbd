"""What the pages of an open trial share."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from pkboin_gui.session import Session


class Page(QWidget):
    """A page refreshes when the session changes, or if it is hidden, just before it is next seen."""

    topic = "README.md"
    """Where F1 opens the manual."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self._stale = session, True
        # Not a focus proxy: on a container, that makes Tab skip the controls before it.
        self.first_focus: QWidget = self
        session.changed.connect(self.invalidate)

    def refresh(self) -> None:
        raise NotImplementedError

    def invalidate(self) -> None:
        self._stale = not self.isVisible()
        if not self._stale:
            self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        if self._stale:
            self._stale = False
            self.refresh()
        super().showEvent(event)
