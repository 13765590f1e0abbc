"""The survey of an xls workbook: BIFF records, within a compound file."""

import struct
from collections.abc import Iterator

from zinsfuss.readers.files.workbooks.survey import Survey, is_percent

_BOF, _SHEET, _FORMAT, _STYLE, _DIMENSIONS, _EOF = 0x809, 0x85, 0x41E, 0xE0, 0x200, 0x0A
_FORMULA, _BOOL_OR_ERROR, _MANY_NUMBERS = 0x06, 0x205, 0xBD
_CELLS = {_FORMULA, _BOOL_OR_ERROR, 0x203, 0x27E, 0xFD, 0x204, 0xD6}
_ERRORS = {
    0: "#NULL!",
    7: "#DIV/0!",
    15: "#VALUE!",
    23: "#REF!",
    29: "#NAME?",
    36: "#NUM!",
    42: "#N/A",
}
_LAST_SECTOR = 0xFFFFFFFA


def surveys(content: bytes) -> list[Survey]:
    """One for each sheet, in their order."""
    stream, starts, formats, styles = _workbook_stream(content), [], {}, []
    is_unicode = True
    for kind, data in _records(stream, 0):
        if kind == _BOF:
            is_unicode = data[:2] == b"\x00\x06"
        elif kind == _SHEET:
            starts.append(struct.unpack_from("<I", data)[0])
        elif kind == _FORMAT:
            code = data[5 if is_unicode else 3 :].replace(b"\0", b"")
            formats[struct.unpack_from("<H", data)[0]] = code.decode("latin-1")
        elif kind == _STYLE:
            styles.append(struct.unpack_from("<H", data, 2)[0])
    percents = {style for style, number in enumerate(styles) if is_percent(number, formats)}
    return [_survey(_records(stream, start), percents) for start in starts]


def _survey(records: Iterator[tuple[int, bytes]], percents: set[int]) -> Survey:
    found = Survey()
    for kind, data in records:
        if kind == _DIMENSIONS and len(data) == 14:  # Calamine reserves room for all of it.
            _, rows, _, columns = struct.unpack_from("<IIHH", data)
            if rows > 2**16 or columns > 2**8:
                found.reach(rows, columns)
        if kind not in _CELLS and kind != _MANY_NUMBERS:
            continue
        row, first = struct.unpack_from("<HH", data)
        for column, at in enumerate(
            range(4, len(data) - 2 if kind == _MANY_NUMBERS else 5, 6), first
        ):
            found.reach(row, column)
            if struct.unpack_from("<H", data, at)[0] in percents:
                found.percents.add((row, column))
        if kind == _BOOL_OR_ERROR and data[7]:
            found.errors[row, first] = _ERRORS.get(data[6], "#ERROR!")
        elif kind == _FORMULA and data[6] == 2 and data[12:14] == b"\xff\xff":
            found.errors[row, first] = _ERRORS.get(data[8], "#ERROR!")
    return found


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        if kind == _EOF:
            return
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _workbook_stream(content: bytes) -> bytes:
    size = 1 << min(struct.unpack_from("<H", content, 30)[0], 12)
    directory, _, cutoff, small_table, _, more = struct.unpack_from("<6I", content, 48)

    def numbers(data: bytes) -> list[int]:
        return list(struct.unpack(f"<{len(data) // 4}I", data[: len(data) // 4 * 4]))

    def chain(space: bytes, step: int, table: list[int], sector: int) -> bytes:
        pieces: list[bytes] = []
        while sector < _LAST_SECTOR:
            if len(pieces) * step > len(space):
                raise ValueError("its sectors run in a circle")
            pieces.append(space[sector * step : (sector + 1) * step])
            sector = table[sector]
        return b"".join(pieces)

    body, places = content[size:], numbers(content[76:512])
    while more < _LAST_SECTOR and len(places) * size <= len(body):
        *some, more = numbers(body[more * size : (more + 1) * size])
        places += some
    table = numbers(b"".join(body[n * size : (n + 1) * size] for n in places if n < _LAST_SECTOR))
    listing = chain(body, size, table, directory)
    entries = [listing[at : at + 128] for at in range(0, len(listing), 128)]
    for name in "workbook", "book":
        for entry in entries:
            if entry[:64].decode("utf-16-le", "ignore").partition("\0")[0].lower() == name:
                start, length = struct.unpack_from("<II", entry, 116)
                if length >= cutoff:
                    return chain(body, size, table, start)[:length]
                small = chain(body, size, table, struct.unpack_from("<I", entries[0], 116)[0])
                return chain(small, 64, numbers(chain(body, size, table, small_table)), start)[
                    :length
                ]
    raise ValueError("it has no workbook stream; is it protected by a password?")
