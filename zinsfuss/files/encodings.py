"""Which encoding a text file has, where its first bytes are not enough to tell."""

import codecs
from typing import IO, NamedTuple

_BLOCK_BYTES = 2**20
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}


class Dialect(NamedTuple):
    """How a text file is written, so that it can be written back alike."""

    encoding: str = "utf-8"
    has_byte_order_mark: bool = False
    line_end: str = "\n"
    separator: str = ","
    decimal_mark: str = "."


EUROPEAN = Dialect(has_byte_order_mark=True, separator=";", decimal_mark=",")


def marked_encoding(head: bytes) -> str | None:
    """That which a byte-order mark names."""
    return next((name for mark, name in _MARKS.items() if head.startswith(mark)), None)


def shown_encoding(head: bytes) -> str | None:
    """That which the first bytes leave in no doubt: by a mark, or by the zeros of UTF-16."""
    marked = marked_encoding(head)
    if marked:
        return marked
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def extends_ascii(encoding: str) -> bool:
    return b"age,1\n".decode(encoding, "replace") == "age,1\n"


def is_valid(file: IO[bytes], encoding: str) -> bool:
    """Reads the whole file, and leaves it at its start."""
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        while block := file.read(_BLOCK_BYTES):
            decoder.decode(block)
        decoder.decode(b"", final=True)
    except UnicodeError:
        return False
    finally:
        file.seek(0)
    return True
