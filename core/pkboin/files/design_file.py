"""The design file: a design's settings as TOML."""

import re
import tomllib
from pathlib import Path
from typing import Any

from pkboin.design import Design, design_from_settings, design_settings
from pkboin.errors import InputError, Problem
from pkboin.files.atomic import replacing
from pkboin.files.tables.decoding import decode, read_bytes
from pkboin.files.tables.workbook_text import encodable

MAX_DESIGN_LENGTH = 100_000

_HINTS = (
    (r"[“”„‘’«»]", 'use straight quotes (") in place of curly ones'),
    (r"=\s*[\d.]+\s*%", "write a proportion, such as 0.35, not a percentage"),
    (r"=\s*[\d.]+[, '’]\d", "write numbers with a decimal point and no grouping, such as 0.35 or 6000"),
    (r"=\s*\.\d", "write a zero before the decimal point"),
    (r"=\s*\d[\d.]*\s*[^\W\d]", "write a number without its unit, and text in quotes"),
    (r"=\s*\[?\s*[^\W\d]", "text needs quotes around it"),
    (r"^[^=]*$", "a setting is written as name = value"),
)


def read_design(path: Path) -> Design:
    text, settings = _load(path)
    try:
        return design_from_settings(settings)
    except InputError as error:
        raise InputError(*(_with_line(problem, text) for problem in error.problems)).within(path) from None


def read_design_settings(path: Path) -> dict[str, Any]:
    """The fields that the file gives, unchecked."""
    return _load(path)[1]


def write_design(path: Path, design: Design) -> None:
    import tomli_w

    with replacing(path) as temporary:
        temporary.write_text(encodable(tomli_w.dumps(design_settings(design))), encoding="utf-8")


def _load(path: Path) -> tuple[str, dict[str, Any]]:
    try:
        text = _text(path)
        return text, _parse(text)
    except InputError as error:
        raise error.within(path) from None


def _text(path: Path) -> str:
    decoded = decode(read_bytes(path))
    if len(decoded.text) > MAX_DESIGN_LENGTH:
        raise InputError("the file is too long to be a design")
    if decoded.garbled:
        line, word = decoded.first_guessed()
        raise InputError(f"line {line}, “{word}”: the file's encoding is unknown. Save it as UTF-8")
    # Text pasted from a document brings spaces that look ordinary, but that TOML does not allow.
    return re.sub(r"\r\n?", "\n", decoded.text).translate({0xA0: " ", 0x202F: " ", 0x200B: None})


def _parse(text: str) -> dict[str, Any]:
    try:
        settings = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(_syntax_message(str(error), text)) from None
    except (RecursionError, ValueError):
        raise InputError("this is not a design file: a value is too long or too deeply nested") from None
    doses = re.search(r"(?m)^[ \t]*doses\s*=\s*(\[[\d\s.,]*\])", text)
    if doses and re.search(r"\d,\d", doses[1]) and re.search(r"\d,[ \t]+\d", doses[1]):
        message = f"doses is {doses[1]}, where a comma may be a decimal comma: write 2.5, and a space after each comma"
        raise InputError(_with_line(Problem(message, "doses"), text))
    return settings


def _syntax_message(error: str, text: str) -> str:
    reason, _, place = error.rpartition(" (at ")
    lines = text.rstrip().split("\n")
    number = min(int(match[1]), len(lines)) if (match := re.match(r"line (\d+)", place)) else len(lines)
    line = lines[number - 1].strip()[:200]
    if "overwrite" in reason:
        hint = "this field is given twice"
    else:
        hint = next((hint for pattern, hint in _HINTS if re.search(pattern, line)), reason[:1].lower() + reason[1:])
    return f"line {number}, “{line}”, is not valid TOML: {hint}"


def _with_line(problem: Problem, text: str) -> Problem:
    start = re.compile(rf"""[\s\["']*{re.escape(problem.field or "")}["']?\s*[=\].]""")
    for number, line in enumerate(text.split("\n"), 1):
        if start.match(line):
            return Problem(f"line {number}: {problem.message}", problem.field)
    return problem
