"""The import dialog's two tables."""

import re

from pkboin.days import show_day
from pkboin.design import Design
from pkboin.files.patients.fields import list_fields
from pkboin.files.patients.patient_list import Reading
from pkboin.patients import heading
from pkboin.record.merge import ImportPlan
from pkboin.record.rows import Row, default, shown
from pkboin_gui import theme
from pkboin_gui.models.cells import RIGHT, Cell, Heading
from pkboin_gui.widgets.table import Table

_ORDER = ("Changed", "Not in the file", "New", "Filled in", "Confirmed")
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")


def show_file(table: Table, design: Design, reading: Reading) -> None:
    """The file's own rows, with the columns that are read first. What is left unread is faint."""
    order = sorted(range(len(reading.headers)), key=lambda at: (not reading.columns[at], at not in reading.uses))
    patients = {
        (name, number): index
        for name, source in reading.sources.items()
        for index, number in enumerate(source.row_numbers)
    }
    problems = {(problem.row, problem.field): problem.message for problem in reading.problems}

    def cell(number: int, name: str, text: str) -> Cell:
        if (index := patients.get((name, number))) is None:
            return Cell(text, theme.MUTED)
        if (index, name) in reading.excluded:
            return Cell(f"{text} → excluded", theme.AMBER)
        if (problem := problems.get((index, name))) or name not in reading.rows[index]:
            return Cell(text, theme.RED, theme.TINTS[theme.RED], sign="⚠" if problem else "?", tip=problem or "")
        read = shown(design, name, reading.rows[index][name])
        is_plain = not text or not read or text in (read, read.split()[0]) or _ISO_DATE.fullmatch(text)
        return Cell(text if is_plain else f"{text} → {read}")

    def render(position: int) -> list[Cell]:
        line = reading.lines[position]
        why = reading.skipped.get(line.number, "")
        cells = [Cell(str(line.number), theme.FAINT), *[Cell(why, theme.AMBER, tip=why)] * bool(reading.skipped)]
        for at in order:
            text, name = line.cell(at).text, reading.columns[at]
            is_used = not why and (name or at in reading.uses)
            cells.append(
                cell(line.number, name, text) if is_used else Cell(text, theme.FAINT, theme.STRIPE, italic=True)
            )
        return cells

    def title(at: int) -> Heading:
        header, name = " ".join(reading.headers[at].split()), reading.columns[at]
        use = f"→ {heading(design, name)}" if name else str(reading.uses.get(at, "not read"))
        return Heading(f"{header}\n{use}", tip=header)

    headings = [Heading("Row", RIGHT), *[Heading("Skipped")] * bool(reading.skipped), *map(title, order)]
    table.fill_lazily(headings, len(reading.lines), render)


def show_changes(table: Table, design: Design, plan: ImportPlan | None) -> None:
    lines: list[tuple[str, str, str, str, str | Row]] = []
    if plan:
        for change in plan.changed:
            values = f"{change.old or 'blank'} → {change.new or 'blank'}"
            what, colour = ("Filled in", theme.BLUE) if change.only_adds else ("Changed", theme.ORANGE)
            lines.append((what, colour, change.patient, change.heading, values))
        lines += [("New", theme.TEAL, new.patient.id, "", new) for new in plan.new]
        for no in plan.confirmed:
            values = f"Still “No” after {show_day(no.window_end)}"
            lines.append(("Confirmed", theme.BLUE, no.patient, heading(design, no.field), values))
        lines += [("Not in the file", theme.RED, name, "", "Kept as it is") for name in plan.missing]

    lines.sort(key=lambda line: _ORDER.index(line[0]))

    def render(index: int) -> list[Cell]:
        what, colour, patient, name, values = lines[index]
        text = values if isinstance(values, str) else _described(design, values)
        return [Cell(what, colour, bold=True), Cell(patient), Cell(name), Cell(text)]

    table.fill_lazily([Heading(text) for text in ("What", "Patient", "Column", "Values")], len(lines), render)


def _described(design: Design, row: Row) -> str:
    names = (name for name in list_fields(design)[1:] if row.cells.get(name) != default(name))
    return ", ".join(f"{heading(design, name)} {row.text(design, name)}" for name in names)
