"""Reading a SAS transport file, through pyreadstat."""

import io
from typing import Any

import pyreadstat

from pkboin.errors import InputError
from pkboin.files.tables.sheet import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, TOO_WIDE, Sheet, check_size, sheet_of_values

_RECORD_BYTES = 80
_DAMAGED = "the SAS transport file is damaged or cut short: ask for it again"


def read_xpt(content: bytes) -> Sheet:
    if len(content) % _RECORD_BYTES:
        raise InputError(_DAMAGED)
    if content.count(b"HEADER RECORD*******MEMB") > 1:
        raise InputError(
            "the SAS transport file has several data sets: ask for a file with only the one that is needed"
        )
    width = len(_columns(content, metadataonly=True)[0])
    if width > MAX_COLUMNS:
        raise InputError(TOO_WIDE)
    columns, warnings = _columns(content, row_limit=min(MAX_ROWS, MAX_CELLS // max(width, 1)) + 1)
    height = max(map(len, columns.values()), default=0)
    check_size(height, height * width)
    return sheet_of_values(list(columns), zip(*columns.values(), strict=True), warnings)


def _columns(content: bytes, **options: Any) -> tuple[dict[str, Any], tuple[str, ...]]:
    """The format does not name its encoding."""
    for encoding in ("UTF-8", "Windows-1252"):
        try:
            columns, _ = pyreadstat.read_xport(io.BytesIO(content), encoding=encoding, output_format="dict", **options)
        except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, ValueError, OverflowError):
            continue
        guess = f"The file is not UTF-8 and was read as {encoding}: check its accented letters."
        return columns, (guess,) * (encoding != "UTF-8")
    raise InputError(_DAMAGED)
