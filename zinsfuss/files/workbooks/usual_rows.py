"""Most rows of a long xlsx sheet have nothing to tell its survey, and one pattern passes over them.

A usual row is shown, and each of its cells is blank, or is text, or is a number in the style that
its column has in the middle of the sheet. Every other row is left for the XML parser.
"""

import re
from typing import NamedTuple

_SAMPLE_BYTES, _MOST_COLUMNS = 2**16, 200
_CELL = re.compile(rb'<c r="([A-Z]+)\d+"(?: s="(\d+)")?( t="(?!n)\w+")?[^>/]*>')
_ROW_WITHOUT_NUMBER = re.compile(rb'<row\b(?! r=")')
_TEXT = rb'(?: s="\d+")?(?: t="s"><v>\d+</v>| t="inlineStr"><is><t[^>/]*>[^<]+</t></is>)</c>'
_BLANK = rb'(?: s="\d+")?(?: t="n")? ?/>'
_FORMULA = rb"(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?"


class UsualRows(NamedTuple):
    rest: bytes  # This is the sheet without them.
    styles: dict[str, str]  # Each column that they may fill, with the style of its numbers.
    last_line: int = 0


def without_usual_rows(sheet: bytes, trusts_formulas: bool) -> UsualRows:
    if len(sheet) < 2 * _SAMPLE_BYTES:
        return UsualRows(sheet, {})
    styles: dict[bytes, bytes] = {}
    middle = len(sheet) // 2
    for column, style, is_text in _CELL.findall(sheet, middle, middle + _SAMPLE_BYTES):
        if not (is_text and column in styles):
            styles[column] = style
    if not 0 < len(styles) <= _MOST_COLUMNS:
        return UsualRows(sheet, {})
    pieces = _usual_row(styles, trusts_formulas).split(sheet)
    rest, lines = b"".join(pieces[::2]), pieces[1::2]
    if not lines or _ROW_WITHOUT_NUMBER.search(rest):
        return UsualRows(sheet, {})
    by_column = {column.decode(): style.decode() for column, style in styles.items()}
    return UsualRows(rest, by_column, max(map(int, lines)))


def _usual_row(styles: dict[bytes, bytes], trusts_formulas: bool) -> re.Pattern[bytes]:
    formula, cells = _FORMULA if trusts_formulas else b"", []
    for column in sorted(styles, key=lambda letters: (len(letters), letters)):
        style = b' s="%b"' % styles[column] if styles[column] else b""
        number = rb'%b(?: t="n")?>%b<v>[^<]+</v></c>' % (style, formula)
        cells.append(rb'(?:<c r="%b\1"(?:%b|%b|%b)|)' % (column, number, _TEXT, _BLANK))
    is_shown = rb'(?![^>]*hidden(?!="0"|="false"))[^>/]*>'
    has_value = rb"(?=(?:<c [^>]*/>)*<c [^>/]*>)"
    return re.compile(rb'<row r="(\d+)"' + is_shown + has_value + b"".join(cells) + b"</row>")
