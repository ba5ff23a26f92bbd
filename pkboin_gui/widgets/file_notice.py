"""The strip that says what is wrong with the trial's file, its backups or the clock."""

from PySide6.QtWidgets import QWidget

from pkboin_gui.session import Session
from pkboin_gui.widgets.basics import Notice, button


class FileNotice(Notice):
    def __init__(self, session: Session, parent: QWidget) -> None:
        choose = button("Choose which to &keep…", session.choose_copy, "primary")
        super().__init__("caution", choose, role="strong")
        self.setParent(parent)
        self._session, self.choose = session, choose
        session.changed.connect(self._refresh)
        session.link.noted.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        session, file = self._session, self._session.file
        read_only = f"Read-only. {file.read_only}" * bool(file.read_only and not session.is_scratch)
        problems = (file.doubt, read_only, session.link.note, session.clock_warning)
        self.choose.setVisible(bool(file.rivals and not (file.read_only or session.link.trouble)))
        self.say(session.link.trouble or "\n".join(filter(None, problems)))
