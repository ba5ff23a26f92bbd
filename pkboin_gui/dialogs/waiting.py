"""Waiting for a file, while the window goes on answering."""

from collections.abc import Callable
from concurrent import futures
from typing import Any

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QProgressBar, QWidget

from pkboin_gui.dialogs.messages import Dialog
from pkboin_gui.widgets.basics import label, say

_BLINK_SECONDS = 0.05
_UNSEEN_MS, _POLL_MS = 500, 10


class WaitingDialog(Dialog):
    """If giving up `loses` something, only its button does that: no key that was meant for the table can."""

    def __init__(self, parent: QWidget, title: str, give_up: str, loses: bool) -> None:
        super().__init__(parent, title, "")
        self.setObjectName("waiting")
        self.words, self._loses = label(), loses
        self.lay_out(self.words, QProgressBar(minimum=0, maximum=0))
        self.words.hide()
        self.accept_button.setDefault(False)
        self.accept_button.hide()
        self.cancel_button.setText(give_up)
        if loses:
            self.cancel_button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            self.cancel_button.clicked.connect(self.accept)

    def reject(self) -> None:
        if not self._loses:
            super().reject()


def wait_on(
    parent: QWidget,
    work: "futures.Future[Any]",
    title: str,
    words: Callable[[], str] = str,
    give_up: str = "Cancel",
    loses: bool = False,
) -> bool:
    """False if the user gave up. What is typed during a short wait is kept for afterwards."""
    if futures.wait([work], _BLINK_SECONDS).done:
        return True
    loop = QEventLoop()
    poll = QTimer(loop, interval=_POLL_MS)
    poll.timeout.connect(lambda: loop.quit() if work.done() else None)
    poll.start()
    QTimer.singleShot(_UNSEEN_MS, loop, loop.quit)
    loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    if not work.done():
        dialog = WaitingDialog(parent, title, give_up, loses)

        def follow() -> None:
            if work.done():
                dialog.accept()
            elif (text := words()) != dialog.words.text():
                say(dialog.words, text)
                dialog.fit_height()

        poll.timeout.connect(follow)
        dialog.run()
    poll.stop()
    return work.done()
