"""Users' text for places that have no escapes: chart titles, print headers and Word documents."""

import re

from pkboin.files.tables.workbook_text import encodable


def one_line(text: str) -> str:
    """Control characters, which XML cannot hold, become spaces."""
    return re.sub(r"[\x00-\x1f\x7f]+", " ", encodable(text))
