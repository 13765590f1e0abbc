"""From a path or standard input to bytes, and from bytes to text."""

import codecs
import io
import math
import re
import shlex
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any, NamedTuple

from zinsfuss.errors import TableError
from zinsfuss.limits import MAX_DOCUMENT_BYTES, MAX_FILE_BYTES
from zinsfuss.readers.files import overwriting

# Such files begin with these bytes.
ZIP, OLD_EXCEL, _GZIP = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b"
_HEAD_BYTES = 4096
_CLUTTER = re.compile(r"/$|(^|/)(__MACOSX/|\.|Thumbs\.db$)")
_HOLDS_FIGURES = re.compile(
    r"(?i)^(?!.*(read_?me|licen[cs]e)).*\.(csv|tsv|txt|dat|xml|toml|xls.?|ods)$"
)
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    byte = error.object[error.start : error.start + 1]
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


# Falling back byte by byte lets a stream be decoded without reading it twice.
codecs.register_error("zinsfuss-cp1252", _as_windows_1252)


class Source(NamedTuple):
    name: str
    head: bytes
    stream: IO[bytes]
    # It counts the bytes read from the file itself, for a progress bar.
    position: Callable[[], int] = int
    told_encoding: str | None = None
    is_rewritten: bool = False  # If so, --output goes back to this very file.

    @property
    def encoding(self) -> str:
        if self.told_encoding and codecs.lookup(self.told_encoding).name != "utf-8":
            return self.told_encoding
        for mark, encoding in _MARKS.items():
            if self.head.startswith(mark):
                return encoding
        even, odd = self.head[::2].count(0), self.head[1::2].count(0)
        if max(even, odd) > len(self.head) / 4:
            return "utf-16-le" if odd > even else "utf-16-be"
        return "utf-8-sig"

    def text(self, newline: str | None = None) -> IO[str]:
        errors = "zinsfuss-cp1252" if self.encoding == "utf-8-sig" else "strict"
        return io.TextIOWrapper(self.stream, self.encoding, errors, newline)

    def whole(self, limit: int = MAX_DOCUMENT_BYTES) -> bytes:
        content = self.stream.read(limit + 1)
        if len(content) > limit:
            raise too_large(self.name, limit)
        return content

    def whole_text(self, limit: int) -> IO[str]:
        return self._replace(stream=io.BytesIO(self.whole(limit))).text()

    def opening(self) -> str:
        return self.head.decode(self.encoding, "ignore").lstrip()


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
        if any(name.startswith("xl/") or name == "content.xml" for name in names):
            return source._replace(stream=io.BytesIO(content))
        files = [name for name in names if not _CLUTTER.search(name)]
        if wanted is not None:
            found = [name for name in files if wanted in (name, name.rpartition("/")[2])]
        else:
            found = [name for name in files if _HOLDS_FIGURES.search(name)] or files
        if len(found) == 1:
            return peeked(source.name, archive.open(found[0]), limit)
    except (MemoryError, TableError):
        raise
    except Exception as error:  # It may be a bad directory, a password or an unknown compression.
        raise TableError(f"{source.name} is a zip archive that cannot be read: {error}") from None
    choices = "".join(f"\n  --member {shlex.quote(name)}" for name in (found or files)[:40])
    what = f"holds {len(found)} files" if found or wanted is None else f"has no file {wanted!r}"
    raise TableError(f"{source.name} {what}" + f"; pick one with{choices}" * bool(choices))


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
        try:
            stream = (
                sys.stdin.buffer if location == "-" else stack.enter_context(Path(name).open("rb"))
            )
            if location != "-" and Path(location).stat().st_size > limit:
                raise too_large(name, MAX_FILE_BYTES)
        except OSError as error:
            raise TableError(f"cannot read {name}: {error.strerror}") from None
        source = peeked(name, stream, limit)
        option = overwriting.overwritten_by(stream)
        is_text = not source.head.startswith((_GZIP, ZIP, OLD_EXCEL))
        if option and not (of_cases and is_text and option == "--output"):
            raise overwriting.refusal(option, name)
        if source.head.startswith(_GZIP):
            import gzip

            if stream.seekable() and _size_in_trailer(stream) > limit:
                raise too_large(name, MAX_FILE_BYTES)
            unzipped: Any = gzip.GzipFile(fileobj=source.stream)
            source = peeked(name, unzipped, limit)
        if source.head.startswith(ZIP):
            source = _unzipped(source, member, limit)
        elif member is not None:
            raise TableError(f"{name} is not a zip archive, so it has no file {member!r}")
        source = source._replace(told_encoding=encoding, is_rewritten=bool(option))
        try:
            yield source._replace(position=stream.tell) if stream.seekable() else source
        except UnicodeError:
            raise TableError(f"{name} is not valid {source.encoding} text") from None
