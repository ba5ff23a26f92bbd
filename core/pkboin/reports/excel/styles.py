"""How reports look. The colours are the window's, and none is ever the only cue."""

from dataclasses import dataclass, replace
from typing import Literal

from pkboin.conduct.trial import Action

FONT = "Calibri"
INK, MUTED, RULE, PALE_GREY, WHITE = "1D2939", "596273", "D0D5DD", "F2F4F7", "FFFFFF"
BLUE, PALE_BLUE = "0B62A4", "E3F0FA"
TEAL, PALE_TEAL = "0F7B6C", "E1F3EF"
ORANGE, PALE_ORANGE = "B45309", "FDEBDA"
VERMILION, PALE_VERMILION = "B42318", "FDE7E5"
AMBER, PALE_AMBER = "6B4400", "FFE9A8"

ACTION_COLOURS: dict[Action, tuple[str, str]] = {
    "start": (BLUE, PALE_BLUE),
    "enrol": (BLUE, PALE_BLUE),
    "escalate": (BLUE, PALE_BLUE),
    "stay": (TEAL, PALE_TEAL),
    "deescalate": (ORANGE, PALE_ORANGE),
    "wait": (MUTED, PALE_GREY),
    "stop": (VERMILION, PALE_VERMILION),
    "complete": (TEAL, PALE_TEAL),
}
"""The strong colour of each action, and the pale one that goes behind it."""

PERCENT, FINE_PERCENT, ONE_DECIMAL, TWO_DECIMALS = "0.0%", "0.00%", "0.0", "0.00"
CHANCE = '[>0.9995]">99.9%";[<0.0005]"<0.1%";0.0%'
"""A posterior probability is never shown as certain."""

Align = Literal["left", "center", "right"]


@dataclass(frozen=True)
class Style:
    """`rule` is the colour of a line under the cell."""

    size: float = 10
    bold: bool = False
    italic: bool = False
    colour: str = INK
    fill: str = ""
    rule: str = ""
    align: Align = "left"
    top: bool = False
    number_format: str = "General"


BODY = Style()
STRONG = Style(bold=True)
NOTE = Style(size=9, colour=MUTED)
TITLE = Style(size=16, bold=True)
HEADING = Style(size=11, bold=True, colour=BLUE, rule=BLUE)
TABLE_HEAD = Style(size=9, bold=True, fill=PALE_GREY, rule=MUTED)
TABLE_CELL = Style(rule=RULE)
HIGHLIGHTED = replace(TABLE_CELL, bold=True, colour=BLUE, fill=PALE_BLUE)
GREYED = replace(TABLE_CELL, italic=True, colour=MUTED, fill=PALE_GREY)
FLAGGED = replace(TABLE_CELL, colour=AMBER, fill=PALE_AMBER)
CAUTION = Style(size=11, bold=True, colour=AMBER, fill=PALE_AMBER)
ALARM = Style(size=14, bold=True, colour=WHITE, fill=VERMILION, align="center")


def action_style(action: Action) -> Style:
    colour, fill = ACTION_COLOURS[action]
    return replace(TABLE_CELL, colour=colour, fill=fill)
