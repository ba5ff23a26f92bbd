"""A table that is typed into like a spreadsheet."""

from collections.abc import Sequence

from PySide6.QtCore import QAbstractItemModel, QRect, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QApplication,
    QComboBox,
    QLineEdit,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from pkboin_gui.models.cells import CellModel, Index
from pkboin_gui.widgets.table import CellPainter, Table

Hint = QAbstractItemDelegate.EndEditHint
_MOVES = {
    Hint.EditNextItem: QTableView.CursorAction.MoveNext,
    Hint.EditPreviousItem: QTableView.CursorAction.MovePrevious,
    Hint.SubmitModelCache: QTableView.CursorAction.MoveDown,
}


class EditableModel(CellModel):
    def is_editable(self, row: int, column: int) -> bool:
        return True

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid():
            return Qt.ItemFlag.NoItemFlags
        return _EDITABLE if self.is_editable(index.row(), index.column()) else _FIXED


class EditableTable(Table):
    """Subclasses say what entering text does, in `enter` and `paste`."""

    def __init__(self, name: str, model: EditableModel, stretch: int | None = None, widest: int = 320) -> None:
        super().__init__(name, model, stretch, widest)
        self.typed: tuple[int, int, str] | None = None
        self.editor: QWidget | None = None
        self._tab_run: tuple[int, Index | None] = (0, None)
        self.setItemDelegate(_CellEditor(self))
        self.setTabKeyNavigation(True)
        triggers = QTableView.EditTrigger
        self.setEditTriggers(triggers.DoubleClicked | triggers.EditKeyPressed | triggers.AnyKeyPressed)

    def enter(self, cells: Sequence[tuple[int, int]], text: str) -> None:
        """Put the same text in each of these cells."""
        raise NotImplementedError

    def paste(self) -> None:
        raise NotImplementedError

    def choices(self, column: int) -> Sequence[str]:
        """What a double click offers in this column."""
        return ()

    def selected_cells(self) -> list[tuple[int, int]]:
        return sorted((index.row(), index.column()) for index in self.selectedIndexes())

    def line_editor(self, column: int, parent: QWidget) -> QLineEdit:
        return QLineEdit(parent)

    def enter_typed(self, row: int, column: int, text: str) -> None:
        self.enter([(row, column)], text)

    def commit_editor(self) -> None:
        """A cell still being edited is not in the model until this is called."""
        if editor := self.editor:
            self.commitData(editor)
            self.closeEditor(editor, Hint.NoHint)

    def closeEditor(self, editor: QWidget, hint: Hint) -> None:
        if editor is not self.editor:
            super().closeEditor(editor, Hint.NoHint)
            return
        # The text is entered only once the editor is closed, since entering it may open a dialog.
        # Qt is still using an editor that is losing the focus, so it must outlive that dialog.
        typed, self.typed, self.editor = self.typed, None, None
        editor.setProperty("closing", True)
        try:
            super().closeEditor(editor, Hint.NoHint)
            if typed:
                self.enter_typed(*typed)
        finally:
            editor.deleteLater()
        if hint in _MOVES:
            self._move(_MOVES[hint])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.editor:
            super().keyPressEvent(event)
        elif event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.enter(self.selected_cells(), "")
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._move(QTableView.CursorAction.MoveDown)
        elif event.key() == Qt.Key.Key_Tab and self.cells.rowCount():
            self._move(QTableView.CursorAction.MoveNext)
        else:
            super().keyPressEvent(event)

    def _move(self, action: QTableView.CursorAction) -> None:
        """As in a spreadsheet, Enter after a run of Tabs goes down to the column where the run began."""
        here, there = self.currentIndex(), self.moveCursor(action, Qt.KeyboardModifier.NoModifier)
        run_start = self._tab_run[0] if self._tab_run[1] == here else here.column()
        if action == QTableView.CursorAction.MoveDown:
            there = there.siblingAtColumn(run_start) if there.row() != here.row() else there
        self._tab_run = (run_start, there) if action == QTableView.CursorAction.MoveNext else (0, None)
        self.select(there)


class _CellEditor(CellPainter):
    def __init__(self, table: EditableTable) -> None:
        super().__init__(table)
        self._editing = table

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        table = self._editing
        choices = table.choices(index.column())
        # Only this cell will change, so no other may look as if it would.
        table.select(index)
        table.scrollTo(index)
        if choices and QApplication.mouseButtons() != Qt.MouseButton.NoButton:
            table.editor = box = QComboBox(parent)
            box.addItems(list(choices))
            box.activated.connect(table.commit_editor)
        else:
            table.editor = table.line_editor(index.column(), parent)
        table.editor.setAccessibleName(table.cells.headings[index.column()].text)
        return table.editor

    def destroyEditor(self, editor: QWidget, index: Index) -> None:
        if not editor.property("closing"):
            # Its row has gone, and what was typed goes with it.
            self._editing.editor = self._editing.typed = None
            super().destroyEditor(editor, index)

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:
        """An editor that is wider than its cell spreads to the left where the table ends."""
        place = QRect(option.rect)
        place.setWidth(max(place.width(), editor.minimumWidth()))
        place.moveRight(min(place.right(), max(self._editing.viewport().width(), option.rect.right())))
        editor.setGeometry(place)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        # Qt calls this again whenever the model changes, which must not wipe what is being typed.
        if editor.property("filled"):
            return
        editor.setProperty("filled", True)
        if isinstance(editor, QComboBox):
            editor.setCurrentIndex(editor.findText(index.data()))
        elif isinstance(editor, QLineEdit):
            editor.setText(index.data())

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if editor is not self._editing.editor:
            return
        text = editor.currentText() if isinstance(editor, QComboBox) else editor.property("text")
        untouched = text == index.data() or (isinstance(editor, QComboBox) and editor.currentIndex() < 0)
        retyped = isinstance(editor, QLineEdit) and editor.isModified()
        self._editing.typed = (index.row(), index.column(), text) if retyped or not untouched else None


_FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _FIXED | Qt.ItemFlag.ItemIsEditable
