"""How reports look. The colours are the window's, and none is ever the only cue."""

from dataclasses import dataclass, replace

from pkboin.conduct.trial import Action
from pkboin.reports.content import Align, Ink, Tone

FONT = "Calibri"
INK, MUTED, RULE, PALE_GREY, WHITE = "1D2939", "596273", "D0D5DD", "F2F4F7", "FFFFFF"
SILVER, PURPLE = "B4BFCA", "6B3FA0"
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

PERCENT, ONE_DECIMAL, TWO_DECIMALS = "0.0%", "0.0", "0.00"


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
CAUTION = Style(bold=True, colour=AMBER, fill=PALE_AMBER)
ALARM = Style(size=14, bold=True, colour=WHITE, fill=VERMILION, align="center")
BLANK = Style(rule=MUTED)

INKS: dict[Ink, str] = {
    "ink": INK,
    "muted": MUTED,
    "pale": SILVER,
    "blue": BLUE,
    "teal": TEAL,
    "purple": PURPLE,
    "red": VERMILION,
}
TEXT_TONES: dict[Tone, Style] = {
    "plain": BODY,
    "strong": STRONG,
    "note": NOTE,
    "chosen": Style(bold=True, colour=BLUE, fill=PALE_BLUE),
    "greyed": Style(colour=MUTED, fill=PALE_GREY),
    "flagged": Style(colour=AMBER, fill=PALE_AMBER),
    "dlt": Style(bold=True, colour=VERMILION),
    "response": Style(bold=True, colour=TEAL),
    "caution": CAUTION,
    "alarm": Style(size=11, bold=True, colour=WHITE, fill=VERMILION),
    **{action: Style(colour=colour, fill=fill) for action, (colour, fill) in ACTION_COLOURS.items()},
}
CELL_TONES = {tone: replace(style, size=TABLE_HEAD.size, rule=RULE) for tone, style in TEXT_TONES.items()}


def banner_styles(action: Action) -> tuple[Style, Style]:
    """Of the headline, and of the sentence under it."""
    colour, fill = ACTION_COLOURS[action]
    return Style(size=18, bold=True, colour=colour, fill=fill), Style(size=11, fill=fill)
