"""Finding a table of scenarios in a file, and what each of its columns holds."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.files.tables.sheet import Row, Sheet
from pkboin.simulation.scenarios import OUTCOMES, scale_of
from pkboin.text import listing

KEYS = ("scenario", "dose")
_SYNONYMS = {"tox": "toxicity", "dlt": "toxicity", "eff": "efficacy", "response": "efficacy", "auc": "pk"}
_SYNONYMS |= {"exposure": "pk", "level": "dose", "doselevel": "dose"}
_REMARK = re.compile(r"[(\[].*[)\]]")


@dataclass(frozen=True)
class Table:
    """`places` has each column that is read, by its proper heading. `rows` are those under the header."""

    sheet: Sheet
    header: Row
    places: dict[str, int]
    rows: list[Row]

    def heading(self, column: str) -> str:
        """As the file has it."""
        return self.header.cell(self.places[column]).text

    @property
    def unread(self) -> list[str]:
        return [text for place, text in enumerate(self.header.texts) if text and place not in self.places.values()]


def find_table(sheets: Sequence[Sheet], design: Design) -> Table:
    missing = [*KEYS, *OUTCOMES]
    for sheet in sheets:
        for index, row in enumerate(sheet.rows):
            headings = _headings(design, row.texts)
            absent = [name for name in (*KEYS, *OUTCOMES) if not any(h.partition(":")[0] == name for h in headings)]
            missing = min(missing, absent, key=len)
            if absent:
                continue
            if sheet.too_long:
                raise InputError("the table of scenarios is too long")
            if problems := list(_header_problems(design, headings)):
                raise InputError(*problems).within(f"row {row.number}")
            # A repeated header is a page break.
            rows = [below for below in sheet.rows[index + 1 :] if below.texts != row.texts]
            if wide := [below.number for below in rows if sheet.separator and any(below.texts[len(row.cells) :])]:
                raise InputError(f"row {wide[0]} has more cells than the header: is a comma inside a number?")
            return Table(sheet, row, {heading: place for place, heading in enumerate(headings) if heading}, rows)
    needed = "a scenario table has the columns scenario, dose, toxicity, efficacy and, for a PK method, pk"
    raise InputError(f"{needed}, and this has no {listing(missing, 'or')}")


def column_groups(design: Design) -> dict[str, list[str]]:
    """For each plain column, those that may stand in its place."""
    scales = {outcome: scale_of(design, outcome) for outcome in OUTCOMES}
    levels = {outcome: [f"{outcome}:{name}" for name in scale.names] for outcome, scale in scales.items()}
    return levels | {"pk": [measure.name for measure in design.pk_measures]}


def _headings(design: Design, texts: Sequence[str]) -> list[str]:
    """Each header's proper heading, or "" if it is not read. A level that the design lacks keeps its own name."""
    groups = column_groups(design)
    words = [_word(text) for text in texts]
    synonyms = _SYNONYMS | {_word(design.pk_name): "pk"}
    headings = []
    for text, word in zip(texts, words, strict=True):
        outcome, colon, level = text.partition(":")
        outcome = _SYNONYMS.get(_word(outcome), _word(outcome))
        if measure := _among(groups["pk"], text):
            headings.append(measure)
        elif colon and level.strip() and outcome in OUTCOMES:
            known = _among(scale_of(design, outcome).names, level)
            needed = known or scale_of(design, outcome).graded or outcome not in words
            headings.append(f"{outcome}:{known or level.strip()}" if needed else "")
        elif word in (*KEYS, *groups):
            headings.append(word)
        else:
            headings.append(synonyms[word] if word in synonyms and synonyms[word] not in words else "")
    return headings


def _header_problems(design: Design, headings: Sequence[str]) -> Iterator[str]:
    if twice := [heading for heading in headings if heading and headings.count(heading) > 1]:
        yield f"the column “{twice[0]}” is there twice: remove one"
    for plain, group in column_groups(design).items():
        if unknown := [f"“{h}”" for h in headings if h.startswith(f"{plain}:") and h not in group]:
            has = f"the levels {listing(scale_of(design, plain).names)}" if scale_of(design, plain).graded else "none"
            yield f"{listing(unknown)} must name {plain} levels of the design, which has {has}"
        elif (absent := [f"“{heading}”" for heading in group if heading not in headings]) and len(absent) < len(group):
            yield f"there is no column {listing(absent, 'or')}: give all of {listing(group)}, or just {plain}"


def _among(names: Sequence[str], text: str) -> str:
    """The name that a header spells, with or without a remark after it."""
    spellings = ("".join(spelling.casefold().split()) for spelling in (text, _REMARK.sub("", text)))
    by_spelling = {"".join(name.casefold().split()): name for name in names}
    return next((by_spelling[spelling] for spelling in spellings if spelling in by_spelling), "")


def _word(text: str) -> str:
    return re.sub(r"[\W_]", "", _REMARK.sub("", text)).casefold()
