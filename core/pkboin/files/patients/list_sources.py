"""Each field's cells in a patient table, with what the columns beside them say about their units."""

from pkboin.design import Design
from pkboin.files.patients.column import Source, quoted
from pkboin.files.patients.headers import counts_days, names_levels, unit_column_of, unit_key
from pkboin.files.patients.layout import Layout
from pkboin.files.patients.number_column import number_readings
from pkboin.patients import heading
from pkboin.text import listing


def sources_of(layout: Layout, design: Design, complete: bool) -> tuple[dict[str, Source], list[str]]:
    """The columns to read, in the file's order, and warnings about them."""
    chosen = sorted((columns[0], field) for field, columns in layout.candidates.items())
    sources = {field: layout.source(column) for column, field in chosen}
    units = {
        unit_column_of(header): layout.source(column)
        for column, header in enumerate(layout.header.texts)
        if unit_column_of(header)
    }
    warnings = []
    if "dose" in sources and "dose" in units and not names_levels(sources["dose"].header):
        sources["dose"] = _with_units(sources["dose"], units["dose"])
    if "auc" in sources and "auc" in units:
        spellings = {unit_key(text): text for text in (design.pk_unit, *(c.text for c in units["auc"].cells)) if text}
        if len(spellings) > 1:
            found = listing(map(quoted, spellings.values()), most=4)
            warnings.append(f"{heading(design, 'auc')} has more than one unit: {found}. Nothing was converted.")
    if complete and "start_date" not in sources:
        for field in ("dlt_date", "response_date"):
            if field in sources and counts_days(sources[field].header):
                header = sources.pop(field).header
                warnings.append(f"Column {quoted(header)} was not read: there is no start to count its days from.")
    return sources, warnings


def _with_units(amounts: Source, units: Source) -> Source:
    cells = [
        cell._replace(text=f"{cell.text} {unit.text}")
        if unit.text and number_readings(cell._replace(number=None))
        else cell
        for cell, unit in zip(amounts.cells, units.cells, strict=True)
    ]
    return Source(amounts.header, cells)
