"""The zipped XML parts of a workbook, read as a stream so that a huge one can be refused early."""

import io
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from xml.parsers import expat

from pkboin.errors import InputError
from pkboin.files.tables.decoding import MEGABYTE
from pkboin.files.tables.grid import DAMAGED
from pkboin.progress import Checkpoint

MAX_UNPACKED_BYTES = 200 * MEGABYTE

Attributes = Mapping[str, str]

_DAMAGE = (zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, LookupError, ValueError, RuntimeError, OSError)
_CHUNK_BYTES = 2**16
_MAX_ELEMENTS = 4_000_000
_MAX_TEXT_BYTES = 2 * MEGABYTE


@contextmanager
def refusing_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(DAMAGED) from error


class Package:
    def __init__(self, content: bytes, checkpoint: Checkpoint) -> None:
        self._checkpoint = checkpoint
        self._zip = zipfile.ZipFile(io.BytesIO(content))
        self._parts = {info.filename.replace("\\", "/").lower(): info for info in self._zip.infolist()}
        self._elements = 0
        # zipfile never yields more than a part declares, so the declared sizes can be trusted.
        if sum(info.file_size for info in self._parts.values()) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"the workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB: "
                "copy the table that is needed into a new one"
            )

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._parts

    @property
    def is_open_document_spreadsheet(self) -> bool:
        if "mimetype" not in self:
            return False
        with self._zip.open(self._parts["mimetype"]) as file:
            return b"opendocument.spreadsheet" in file.read(100)

    def stream(
        self,
        part: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str, str], None] = lambda tag, text: None,
        enough: Callable[[], bool] = lambda: False,
        characters: Callable[[str], None] | None = None,
        skim: Callable[[bytes], bytes] = lambda chunk: chunk,
    ) -> None:
        """Call `start` with each tag and its attributes, and `end` with each tag and its text, until `enough`.

        Where text and tags are mixed, `characters` takes the text instead. `skim` may take whole elements out of
        each chunk before it is parsed.
        """
        texts: list[str] = []

        def on_start(tag: str, attributes: Attributes) -> None:
            self._elements += 1
            texts.clear()
            start(tag.rpartition(":")[2], attributes)

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = on_start
        parser.EndElementHandler = lambda tag: end(tag.rpartition(":")[2], "".join(texts))
        parser.CharacterDataHandler = characters or texts.append
        parser.StartDoctypeDeclHandler = _refuse_doctype
        bytes_in_element = 0
        with self._zip.open(self._parts[part.lower()]) as file:
            while chunk := file.read(_CHUNK_BYTES):
                chunk = skim(chunk)
                before = self._elements
                parser.Parse(chunk)
                self._checkpoint()
                if enough():
                    return
                bytes_in_element = bytes_in_element + len(chunk) if self._elements == before else 0
                if self._elements > _MAX_ELEMENTS or bytes_in_element > _MAX_TEXT_BYTES:
                    raise InputError("the workbook holds too much: copy the table that is needed into a new one")
        parser.Parse(b"", True)

    def elements(self, part: str, *tags: str) -> list[tuple[str, Attributes]]:
        """The elements with these tags, in order."""
        found: list[tuple[str, Attributes]] = []
        self.stream(part, lambda tag, attributes: found.append((tag, attributes)) if tag in tags else None)
        return found


def _refuse_doctype(*_: object) -> None:
    """No workbook has one, and its entities could expand without bound."""
    raise ValueError("a document type declaration")
