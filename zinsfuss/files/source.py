"""From a path or standard input to bytes, and from bytes to text."""

import codecs
import io
import math
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, Any, BinaryIO, NamedTuple, cast

from zinsfuss.base.errors import TableError, note, warn
from zinsfuss.base.limits import MAX_DOCUMENT_BYTES, MAX_FILE_BYTES
from zinsfuss.base.wording import choice_of, option
from zinsfuss.files import encodings, overwriting

# Such files begin with these bytes.
ZIP, OLD_EXCEL, _GZIP = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b"
_HEAD_BYTES = 4096
_OF_A_WORKBOOK = "content.xml", "[Content_Types].xml"
_CLUTTER = r"/$|(^|/)(__MACOSX/|\.|Thumbs\.db$)"
_HOLDS_FIGURES = r"(?i)^(?!.*(read_?me|licen[cs]e)).*\.(csv|tsv|txt|dat|xml|toml|xls.?|ods)$"


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    byte = error.object[error.start : error.start + 1]
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


# Falling back byte by byte lets a stream be decoded without reading it twice.
codecs.register_error("zinsfuss-cp1252", _as_windows_1252)


class SeveralFiles(TableError):
    """An archive leaves open which of its files is meant."""


class Source(NamedTuple):
    name: str
    head: bytes
    stream: IO[bytes]
    # It counts the bytes read from the file itself, for a progress bar.
    position: Callable[[], int] = int
    settled_encoding: str | None = None  # It was told, or found by reading the whole file.
    is_rewritten: bool = False  # If so, --output goes back to this very file.

    @property
    def encoding(self) -> str:
        return self.settled_encoding or encodings.shown_encoding(self.head) or "utf-8"

    def text(self, newline: str | None = None) -> IO[str]:
        encoding, errors = self.encoding, "strict"
        if encoding == "utf-8":
            errors = "zinsfuss-cp1252"
            if self.head.startswith(codecs.BOM_UTF8):
                encoding = "utf-8-sig"
        elif encoding == encodings.marked_encoding(self.head):
            encoding = encoding[:-3]  # Without the byte order in its name, it drops the mark.
        if self.is_rewritten and not encoding.startswith(("utf-16", "utf-32")):
            errors = "surrogateescape"  # A byte that means nothing is written back as it came.
        return io.TextIOWrapper(self.stream, encoding, errors, newline)

    def dialect(self, separator: str) -> encodings.Dialect:
        line_end = re.search(r"\r\n|\r|\n", self.opening())
        has_mark = encodings.marked_encoding(self.head) is not None
        return encodings.Dialect(
            self.encoding, has_mark, line_end[0] if line_end else "\n", separator
        )

    def whole(self, limit: int = MAX_DOCUMENT_BYTES) -> bytes:
        content = self.stream.read(limit + 1)
        if len(content) > limit:
            raise too_large(self.name, limit)
        return content

    def whole_text(self, limit: int) -> IO[str]:
        return self._replace(stream=io.BytesIO(self.whole(limit))).text()

    def opening(self) -> str:
        return self.head.decode(self.encoding, "ignore").removeprefix("\ufeff").lstrip()


class _Replay(io.RawIOBase):
    """A stream with its first bytes put back, and a limit on its length."""

    def __init__(self, name: str, head: bytes, rest: IO[bytes], limit: float) -> None:
        self._name, self._head, self._left = name, io.BytesIO(head), limit
        # One system call at a time, or a signal would have to wait for a stalled pipe.
        self._read: Callable[[int], bytes] = getattr(rest, "read1", rest.read)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            data = self._head.read(len(buffer)) or self._read(len(buffer))
        except (MemoryError, TableError):
            raise
        except Exception as error:  # Each kind of compression raises different errors.
            raise TableError(f"{self._name} is damaged or cut short: {error}") from None
        self._left -= len(data)
        if self._left < 0:
            raise too_large(self._name, MAX_FILE_BYTES)
        buffer[: len(data)] = data
        return len(data)


def too_large(name: str, limit: int) -> TableError:
    return TableError(f"{name} holds more than the limit of {limit // 2**20} MB")


def peeked(name: str, stream: IO[bytes], limit: float = MAX_FILE_BYTES) -> Source:
    head, start = b"", _Replay(name, b"", stream, limit)
    while len(head) < _HEAD_BYTES and (more := start.read(_HEAD_BYTES - len(head))):
        head += more
    return Source(name, head, io.BufferedReader(_Replay(name, head, stream, limit), 2**16))


def _size_in_trailer(stream: IO[bytes]) -> int:
    """What a gzip file says that it holds. One that is cut short may say anything."""
    here = stream.tell()
    packed = stream.seek(max(stream.seek(0, io.SEEK_END) - 4, 0))
    size = int.from_bytes(stream.read(4), "little")
    stream.seek(here)
    return size if size <= 1100 * packed else 0  # Deflate packs at most 1032 bytes into 1.


def _unzipped(source: Source, wanted: str | None, limit: float) -> Source:
    """The file of figures within a zip archive; a workbook, which is a zip too, stays whole."""
    import zipfile

    content = source.whole()
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        names = archive.namelist()
        if any(name.startswith("xl/") or name in _OF_A_WORKBOOK for name in names):
            return source._replace(stream=io.BytesIO(content))
        files = [name for name in names if not re.search(_CLUTTER, name)]
        if wanted is not None:
            found = [name for name in files if wanted in (name, name.rpartition("/")[2])]
        else:
            found = [name for name in files if re.search(_HOLDS_FIGURES, name)] or files
        if len(found) == 1:
            return peeked(source.name, archive.open(found[0]), limit)
    except (MemoryError, TableError):
        raise
    except Exception as error:  # It may be a bad directory, a password or an unknown compression.
        raise TableError(f"{source.name} is a zip archive that cannot be read: {error}") from None
    choices = [choice_of(("member", name)) for name in (found or files)[:40]]
    what = f"holds {len(found)} files" if found or wanted is None else f"has no file {wanted!r}"
    advice = "pick one with" if choices else ""
    raise SeveralFiles(f"{source.name} {what}", advice=advice, choices=choices)


def _with_encoding(source: Source, told: str | None, of_cases: bool, copy: IO[bytes]) -> Source:
    """One --encoding serves a table and a file of cases, so it gives way where it cannot be meant.

    The text is judged whole, in a `copy`, because a pipe can be read only once.
    """
    import shutil

    shutil.copyfileobj(source.stream, copy)
    copy.seek(0)
    source = source._replace(stream=copy, position=copy.tell)
    if told and codecs.lookup(told).name in ("utf-8", "utf-8-sig"):
        told = None
    if told and not encodings.extends_ascii(told):
        if not of_cases:
            return source._replace(settled_encoding=told)
        told = None
    if encodings.shown_encoding(source.head):
        return source
    if encodings.is_valid(copy, "utf-8") and not encodings.is_valid(copy, "ascii"):
        if told:
            note(f"{source.name} is valid UTF-8, so it is not read as {told}")
        return source
    if told and (not of_cases or encodings.is_valid(copy, told)):
        return source._replace(settled_encoding=told)
    if told:
        warn(f"{source.name} is not valid {told} text, so it is read as Windows-1252")
    if source.is_rewritten and not encodings.is_valid(copy, "ascii"):
        return source._replace(settled_encoding="cp1252")
    return source


@contextmanager
def opened(
    location: str, of_cases: bool = False, encoding: str | None = None, member: str | None = None
) -> Iterator[Source]:
    """A file, or standard input for `-`, with any gzip or zip undone.

    A file `of_cases` may have any length and, if it is plain text, may be written back in place.
    """
    name = "standard input" if location == "-" else location
    limit = math.inf if of_cases else MAX_FILE_BYTES
    if location == "-" and sys.stdin is None:
        raise TableError("standard input is closed")
    with ExitStack() as stack:
        stream = sys.stdin.buffer if location == "-" else stack.enter_context(_file(name, limit))
        source = peeked(name, stream, limit)
        output = overwriting.overwritten_by(stream)
        is_text = not source.head.startswith((_GZIP, ZIP, OLD_EXCEL))
        if output and not (of_cases and is_text and output == option("output")):
            raise overwriting.refusal(output, name)
        source = _unpacked(source, stream, member, limit)._replace(is_rewritten=bool(output))
        if stream.seekable():
            source = source._replace(position=stream.tell)
        if (encoding or output) and not source.head.startswith((ZIP, OLD_EXCEL)):
            from tempfile import TemporaryFile

            source = _with_encoding(
                source, encoding, of_cases, stack.enter_context(TemporaryFile())
            )
        try:
            yield source
        except UnicodeError:
            raise TableError(f"{name} is not valid {source.encoding} text") from None


@contextmanager
def opened_rows(location: str, of_cases: bool, encoding: str | None = None) -> Iterator[Source]:
    """A file of cases or of payments. No option picks such a file within an archive."""
    with ExitStack() as stack:
        try:
            source = stack.enter_context(opened(location, of_cases, encoding))
        except SeveralFiles as error:
            names = ", ".join(name for choice in error.choices for _, name in choice.settings)
            raise TableError(error.message, advice=f"unpack the one to read: {names}") from None
        yield source


def _file(name: str, limit: float) -> BinaryIO:
    path = name
    if not os.path.exists(name):  # Path forgives a slash after the name, but is slow to import.
        from pathlib import Path

        path = str(Path(name))
    try:
        if os.path.getsize(path) > limit:
            raise too_large(name, MAX_FILE_BYTES)
        return open(path, "rb")
    except OSError as error:
        raise TableError(f"cannot read {name}: {error.strerror}") from None


def _unpacked(source: Source, raw: BinaryIO, member: str | None, limit: float) -> Source:
    if source.head.startswith(_GZIP):
        import gzip

        if raw.seekable() and _size_in_trailer(raw) > limit:
            raise too_large(source.name, MAX_FILE_BYTES)
        source = peeked(source.name, cast(BinaryIO, gzip.GzipFile(fileobj=source.stream)), limit)
    if source.head.startswith(ZIP):
        return _unzipped(source, member, limit)
    if member is not None:
        raise TableError(f"{source.name} is not a zip archive, so it has no file {member!r}")
    return source
