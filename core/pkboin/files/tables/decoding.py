"""From a file's bytes to its text, whatever saved it."""

import codecs
import re
import stat
from dataclasses import dataclass
from pathlib import Path

from pkboin.errors import InputError

MEGABYTE = 2**20
MAX_FILE_BYTES = 20 * MEGABYTE

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF8, "UTF-8"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
)
_WESTERN = "Windows-1252"
# A legacy file does not name its code page, but the bytes of these words give it away.
_TELLTALES = {
    "Windows-1251": ("ИСТИНА", "ЛОЖЬ", " мг", " мкг", "Нет", "нет"),
    "Windows-1250": ("FAŁSZ",),
    "CP932": ("μg", "いいえ", "あり", "なし"),
    "GBK": ("μg", "患者", "剂量"),
    "Mac-Roman": ("g·h/", "h·ng/"),
    "CP850": (" µg", "(µg", "g·h/"),
}
_SAMPLE_BYTES = 100_000


@dataclass(frozen=True)
class Decoded:
    """`guess` names the code page, if the file did not say and is not UTF-8."""

    text: str
    guess: str = ""

    def first_guessed(self) -> tuple[int, str]:
        """The line number and the word of the first character that depends on the guess."""
        match = re.search(r"[^\x00-\x7f]", self.text)
        at = match.start() if match else 0
        before = re.split(r'[\s,;"]', self.text[max(0, at - 20) : at])[-1]
        after = re.split(r'[\t\r\n ,;"]', self.text[at : at + 20])[0]
        return self.text.count("\n", 0, at) + 1, before + after

    @property
    def garbled(self) -> bool:
        """Western languages rarely have three accented letters in a row, and other scripts misread as them do."""
        return self.guess == _WESTERN and bool(re.search(r"[^\x00-\x7f]{3}|[\x80-\x9f\ufffd]", self.text))


def read_bytes(path: Path) -> bytes:
    try:
        mode = path.stat().st_mode
        if stat.S_ISDIR(mode):
            raise InputError("this is a folder: choose a file in it")
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError("there is no such file") from None
    except OSError as error:
        raise InputError(f"the file could not be read: {error.strerror or error}") from error
    if len(content) > MAX_FILE_BYTES:
        raise InputError(f"the file is over the limit of {MAX_FILE_BYTES // MEGABYTE} MB: export only what is needed")
    return content


def decode(content: bytes) -> Decoded:
    encoding, guess = _unicode_encoding(content), ""
    try:
        text = content.decode(encoding or "UTF-8")
    except UnicodeDecodeError as error:
        if encoding or _is_mostly_utf8(content[:_SAMPLE_BYTES]):
            line = content.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"line {line} is not valid {encoding or 'UTF-8'}: the file is damaged, cut short or in two encodings. "
                "Save it again as UTF-8"
            ) from None
        guess = _code_page(content[:_SAMPLE_BYTES])
        text = content.decode(guess, "replace")
    text = text.lstrip("\ufeff").rstrip("\x1a")  # DOS programs end a file with Ctrl-Z
    sample = text[:_SAMPLE_BYTES]
    if "\0" in text or (guess and len(re.findall(r"[\x01-\x08\x0e-\x1f]", sample)) > len(sample) / 50):
        raise InputError("this is not a text file, or it is damaged: save it again as .xlsx or CSV")
    return Decoded(text, guess)


def _unicode_encoding(content: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:400]
    for encoding, high_bytes, low_bytes in (
        ("UTF-16-LE", start[1::2], start[::2]),
        ("UTF-16-BE", start[::2], start[1::2]),
    ):
        if high_bytes.count(0) > len(high_bytes) / 2 and 0 not in low_bytes:
            return encoding
    return ""


def _is_mostly_utf8(sample: bytes) -> bool:
    text = sample.decode(errors="replace")
    return 0 < len(re.findall(r"[^\x00-\x7f\ufffd]", text)) >= text.count("\ufffd")


def _code_page(sample: bytes) -> str:
    for encoding, words in _TELLTALES.items():
        if any(word.encode(encoding) in sample for word in words):
            return encoding
    return _WESTERN
