"""What a trial remembers of how each kind of file is read. A kind of file is known by its headers."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from pkboin.files.patients.fields import ReadOptions
from pkboin.files.patients.patient_list import Reading
from pkboin.files.tables.column import folded
from pkboin.files.tables.sheet import Row, Sheet
from pkboin.record import codec
from pkboin.record.audit import Change
from pkboin.record.edits import remember
from pkboin.record.state import State

_PREFIX = "import:"
_FORMAT_1 = "import"  # one set of answers for every file
_SEARCHED_ROWS = 200
_ALIKE = 0.5  # a later extract may gain or lose some columns


@dataclass(frozen=True)
class _Answers:
    headers: tuple[str, ...]
    options: ReadOptions


def recalled(state: State, sheets: Sequence[Sheet]) -> ReadOptions:
    """The answers given for the kind of file that is most like this one."""
    places = [(sheet, row) for sheet in sheets for row in sheet.rows[:_SEARCHED_ROWS]]
    matches = [
        (_likeness(answers.headers, row.texts), sheet.name == answers.options.sheet, answers.options, sheet, row)
        for _, answers in _kinds(state)
        for sheet, row in places
    ]
    best = max(matches, key=lambda match: match[:2], default=None)
    if best is None or best[0] < _ALIKE:
        return _fitted(format_1_answers(state), sheets)
    options, sheet, row = best[2:]
    # Extracts are often named by their date, and their titles vary in length.
    moved = replace(options, sheet=options.sheet and sheet.name, header_row=options.header_row and row.number)
    return _fitted(moved, [sheet], row)


def format_1_answers(state: State) -> ReadOptions:
    return codec.load(ReadOptions, state.setting(_FORMAT_1) or "{}")


def remembering(state: State, reading: Reading, options: ReadOptions) -> tuple[Change, ...]:
    headers = tuple(filter(None, reading.headers))
    kinds = [(_likeness(answers.headers, headers), kind) for kind, answers in _kinds(state)]
    likeness, kind = max(kinds, default=(0, ""))
    if likeness < _ALIKE:
        if options == ReadOptions() and not state.setting(_FORMAT_1):
            return ()
        kind = hashlib.sha256(codec.dump(headers).encode()).hexdigest()[:8]
    return remember(state, _PREFIX + kind, codec.dump(_Answers(headers, options))).changes


def _kinds(state: State) -> Iterator[tuple[str, _Answers]]:
    return ((kind, codec.load(_Answers, text)) for kind, text in state.settings_under(_PREFIX).items() if text)


def _likeness(headers: Sequence[str], texts: Sequence[str]) -> float:
    one, other = ({folded(text) for text in each if text} for each in (headers, texts))
    return len(one & other) / max(1, len(one | other))


def _fitted(options: ReadOptions, sheets: Sequence[Sheet], header: Row | None = None) -> ReadOptions:
    """Without the answers about sheets, columns and parameters that this file does not have."""
    if not (options.columns or options.filtered or options.sheet):
        return options
    texts = set(map(folded, {cell.text for sheet in sheets for row in sheet.rows for cell in row.cells}))
    headers = set(map(folded, header.texts)) if header else texts
    return replace(
        options,
        sheet=options.sheet if any(sheet.name == options.sheet for sheet in sheets) else None,
        columns={text: name for text, name in options.columns.items() if folded(text) in texts},
        where=tuple(pair for pair in options.where if folded(pair[0]) in headers),
        where_not=tuple(pair for pair in options.where_not if folded(pair[0]) in headers),
    )
