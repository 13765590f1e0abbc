"""Standard output and error: text that is safe to show."""

import codecs
import io
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

_CONTROLS = "[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]"
_SPELLED = {
    **dict(zip("−–─·×’", "---*x'", strict=True)),
    **{"ä": 'a"', "ā": "a-", "Ā": "A-", "ü": "ue", "±": "+/-", "‰": "o/oo", "½": "1/2"},
    **{"€": "EUR", "£": "GBP", "¥": "JPY"},
    **{"¹": "^1", "²": "^2", "³": "^3", "∫": "integral ", "Σ": "Sum", "Π": "Prod"},
}


def printable(text: str) -> str:
    """Text from a file must not steer the terminal."""
    if text.isprintable():
        return text
    return re.sub(_CONTROLS, lambda match: ascii(match[0])[1:-1], text)


def _spell(error: UnicodeError) -> tuple[str, int]:
    import unicodedata

    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    plain = unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
    name = unicodedata.name(letter, "")
    greek = name.rpartition(" ")[2].lower() * name.startswith("GREEK")
    return _SPELLED.get(letter, greek or plain or "?"), error.start + 1


def spelt_for(file: IO[str], texts: list[str]) -> list[str]:
    """As they will look once they are written to it."""
    encoding, errors = getattr(file, "encoding", None) or "utf-8", getattr(file, "errors", None)
    return [text.encode(encoding, errors or "replace").decode(encoding) for text in texts]


class _Closed(io.TextIOBase):
    def write(self, _: str) -> int:
        raise OSError("standard output is closed")


def tolerate_any_console() -> None:
    sys.stdout, sys.stderr = sys.stdout or _Closed(), sys.stderr or io.StringIO()
    codecs.register_error("zinsfuss-spell", _spell)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="zinsfuss-spell")


def tell(message: str) -> None:
    print(fitted(message), file=sys.stderr, flush=True)


def fitted(message: str) -> str:
    """For standard error, and as wide as its terminal, if it has one."""
    text = printable(message)
    if sys.stderr.isatty():
        import shutil
        import textwrap

        width = shutil.get_terminal_size().columns
        wrapper = textwrap.TextWrapper(
            width, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False
        )
        text = "\n".join(  # A command that is broken over lines could not be pasted.
            line if line.startswith("  zinsfuss ") else wrapper.fill(line)
            for line in text.splitlines()
        )
    return text


def _as_it_came(error: UnicodeError) -> tuple[str | bytes, int]:
    """A byte that could not be decoded is put back. Any other letter is one of our own."""
    assert isinstance(error, UnicodeEncodeError)
    code = ord(error.object[error.start])
    if 0xDC80 <= code <= 0xDCFF:
        return bytes([code - 0xDC00]), error.start + 1
    return _spell(error)


codecs.register_error("zinsfuss-as-it-came", _as_it_came)


@contextmanager
def destination(
    path: str | None, for_people: bool, encoding: str | None = None
) -> Iterator[IO[str]]:
    """Data is UTF-8, unless a file keeps its `encoding`. What people read follows their console."""
    if path not in (None, "-"):
        from zinsfuss.output.drafts import replaced

        errors = "zinsfuss-as-it-came" if encoding else "replace"
        with (
            replaced(str(path)) as file,
            io.TextIOWrapper(file, encoding or "utf-8", errors, "") as text,
        ):
            yield text
        return
    if isinstance(sys.stdout, io.TextIOWrapper) and not (for_people or sys.stdout.isatty()):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace", newline="")
    yield sys.stdout
    sys.stdout.flush()
