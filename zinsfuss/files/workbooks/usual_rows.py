"""Most rows of a long xlsx sheet have nothing to tell its survey, and one pattern passes over them.

A usual row is shown, and each of its cells is blank, or is text, or is a number in the style that
its column has some way down the sheet. Every other row is left for the XML parser.
"""

import re
from typing import IO, NamedTuple

_BLOCK_BYTES, _SAMPLE_BYTES, _MOST_COLUMNS = 2**20, 2**16, 200
_CELL = re.compile(rb'<c r="([A-Z]+)\d+"(?: s="(\d+)")?( t="(?!n)\w+")?[^>/]*>')
_ROW_WITHOUT_NUMBER = re.compile(rb'<row\b(?! r=")')
# Python matches (?:|x) faster than (?:x)?, and faster still if the commonest way comes first.
_IS_SHOWN = rb'(?: spans="[^"]*">|(?![^>]*hidden(?!="0"|="false"))[^>/]*>)'
_HAS_VALUE = rb'(?=<c [^>]*">|(?:<c [^>]*/>)*<c [^>/]*>)'
_TEXT = rb'(?:| s="\d+")(?: t="s"><v>\d+</v>| t="inlineStr"><is><t[^>/]*>[^<]+</t></is>)</c>'
_BLANK = rb'(?: s="\d+")?(?: t="n")? ?/>'
_FORMULA = rb"(?:|<f[^>]*/>|<f[^>]*>[^<]*</f>)"


class UsualRows(NamedTuple):
    rest: bytes  # This is the sheet without them.
    styles: dict[str, str]  # Each column that they may fill, with the style of its numbers.
    last_line: int


def without_usual_rows(sheet: IO[bytes], trusts_formulas: bool) -> UsualRows | None:
    """A row that runs from one block of the sheet into the next is simply left among the rest."""
    block, styles = sheet.read(_BLOCK_BYTES), dict[bytes, bytes]()
    if len(block) < 2 * _SAMPLE_BYTES:
        return None
    middle = len(block) // 2
    for column, style, is_text in _CELL.findall(block, middle, middle + _SAMPLE_BYTES):
        if not (is_text and column in styles):
            styles[column] = style
    if not 0 < len(styles) <= _MOST_COLUMNS:
        return None
    usual_row, left, last_line = _usual_row(styles, trusts_formulas), [], 0
    while block:
        pieces = usual_row.split(block)
        left.append(b"".join(pieces[::2]))
        last_line = max([last_line, *map(int, pieces[1::2])])
        block = sheet.read(_BLOCK_BYTES)
    rest = b"".join(left)
    if not last_line or _ROW_WITHOUT_NUMBER.search(rest):
        return None
    by_column = {column.decode(): style.decode() for column, style in styles.items()}
    return UsualRows(rest, by_column, last_line)


def _usual_row(styles: dict[bytes, bytes], trusts_formulas: bool) -> re.Pattern[bytes]:
    formula, cells = _FORMULA if trusts_formulas else b"", []
    for column in sorted(styles, key=lambda letters: (len(letters), letters)):
        style = b' s="%b"' % styles[column] if styles[column] else b""
        number = rb'%b(?:| t="n")>%b<v>[^<]+</v></c>' % (style, formula)
        cells.append(rb'(?:<c r="%b\1"(?:%b|%b|%b)|)' % (column, number, _TEXT, _BLANK))
    return re.compile(rb'<row r="(\d+)"' + _IS_SHOWN + _HAS_VALUE + b"".join(cells) + b"</row>")
