"""The pieces of Word's markup that python-docx has no names for."""

import re
from collections.abc import Iterable
from typing import Any

from docx.oxml import OxmlElement
from docx.oxml.ns import qn

from pkboin.reports.plain_text import one_line

_SUBSCRIPT = r"(?<=\b[pqrugACλ])_[TEPbed]\b"
_NO_BREAK_SPACE = "\u00a0"
SIDES = ("top", "left", "bottom", "right")


def element(tag: str, *children: Any, **attributes: str) -> Any:
    made = OxmlElement(f"w:{tag}", {qn(f"w:{name}"): value for name, value in attributes.items()})
    made.extend(children)
    return made


def borders(tag: str, sides: Iterable[str], colour: str, eighths_of_a_point: int = 4) -> Any:
    return element(tag, *(element(side, val="single", sz=str(eighths_of_a_point), color=colour) for side in sides))


def shading(colour: str) -> Any:
    return element("shd", val="clear", color="auto", fill=colour)


class Typesetter:
    """Gives symbols such as p_T real subscripts, and keeps each of the `unbroken` names on one line."""

    def __init__(self, unbroken: Iterable[str]) -> None:
        names = sorted((re.escape(one_line(name)) for name in unbroken), key=len, reverse=True)
        self._pieces = re.compile(rf"((?<!\w)(?:{'|'.join(names)})(?!\w))|({_SUBSCRIPT})")

    def write(self, paragraph: Any, text: str, bold: bool = False) -> list[Any]:
        runs = []
        for index, piece in enumerate(self._pieces.split(one_line(text))):
            if not piece:
                continue
            runs.append(run := paragraph.add_run())
            if bold:
                run.bold = True
            if index % 3 == 1:
                for part in re.split("(-)", piece.replace(" ", _NO_BREAK_SPACE)):
                    run._r.append(element("noBreakHyphen")) if part == "-" else run.add_text(part)
            elif index % 3 == 2:
                run.font.subscript = True
                run.add_text(piece[1:])
            else:
                run.add_text(piece)
        return runs
