"""One small workbook, written in each of the four formats."""

import datetime
import struct
import zipfile
from typing import NamedTuple
from xml.sax.saxutils import escape

import openpyxl
import xlwt
from openpyxl.utils.cell import range_boundaries

KINDS = ["xlsx", "xlsb", "xls", "ods"]
ERRORS = {"#DIV/0!": 7, "#REF!": 23, "#N/A": 42}


class Shown(NamedTuple):
    number: float
    format: str


class Page(NamedTuple):
    rows: list
    title: str = "Data"
    is_hidden: bool = False
    hidden_lines: tuple = ()
    merges: tuple = ()


def workbook(folder, kind, *pages, in_1904=False):
    """A page may be just its rows. A cell is text, a number, a date, an error or `Shown`."""
    pages = [page if isinstance(page, Page) else Page(page) for page in pages]
    path = folder / f"book.{kind}"
    {"xlsx": _xlsx, "xlsb": _xlsb, "xls": _xls, "ods": _ods}[kind](path, pages, in_1904)
    return path


def _cells(page, in_1904):
    """Each with its row and column from 0, and its format. Dates become counts of days."""
    day_zero = datetime.date(1904, 1, 1) if in_1904 else datetime.date(1899, 12, 30)
    for row, cells in enumerate(page.rows):
        for column, cell in enumerate(cells):
            if isinstance(cell, datetime.date):
                cell = Shown((cell - day_zero).days, "yyyy-mm-dd")
            if cell is not None:
                yield row, column, *(cell if isinstance(cell, Shown) else (cell, "General"))


def _spans(page):
    """The first and the last row, and the first and the last column, from 0."""
    corners = map(range_boundaries, page.merges)
    return [(top - 1, bottom - 1, left - 1, right - 1) for left, top, right, bottom in corners]


def _xlsx(path, pages, in_1904):
    book = openpyxl.Workbook()
    book.remove(book.active)
    if in_1904:
        book.epoch = datetime.datetime(1904, 1, 1)
    for page in pages:
        sheet = book.create_sheet(page.title)
        sheet.sheet_state = "hidden" if page.is_hidden else "visible"
        for row, column, value, shown in _cells(page, in_1904):
            sheet.cell(row + 1, column + 1, value).number_format = shown
        for line in page.hidden_lines:
            sheet.row_dimensions[line].hidden = True
        for merge in page.merges:
            sheet.merge_cells(merge)
    book.save(path)


def _xls(path, pages, in_1904):
    book = xlwt.Workbook()
    book.dates_1904 = in_1904
    for page in pages:
        sheet = book.add_sheet(page.title, cell_overwrite_ok=True)
        sheet.visibility = int(page.is_hidden)
        for span in _spans(page):
            sheet.merge(*span)
        for row, column, value, shown in _cells(page, in_1904):
            if value in ERRORS:
                sheet.row(row).set_cell_error(column, ERRORS[value])
            elif str(value).startswith("="):
                sheet.write(row, column, xlwt.Formula(value[1:]))
            else:
                sheet.write(row, column, value, xlwt.easyxf(num_format_str=shown))
        for line in page.hidden_lines:
            sheet.row(line - 1).hidden = True
    book.save(str(path))


def _record(kind, data=b""):
    def number(n):
        return bytes([n]) if n < 128 else bytes([n % 128 + 128]) + number(n // 128)

    return number(kind) + number(len(data)) + data


def _wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def _xlsb(path, pages, in_1904):
    """By Microsoft's [MS-XLSB], as no library writes it."""
    formats = sorted({cell[3] for page in pages for cell in _cells(page, in_1904)})
    styles = [_record(615, struct.pack("<I", len(formats)))]
    styles += [_record(44, struct.pack("<H", 200 + n) + _wide(f)) for n, f in enumerate(formats)]
    styles += [_record(616), _record(617, struct.pack("<I", len(formats)))]
    styles += [_record(47, struct.pack("<HH12x", 0, 200 + n)) for n in range(len(formats))]
    listing, links = [_record(153, struct.pack("<III", in_1904, 0, 0))], ""
    with zipfile.ZipFile(path, "w") as archive:
        for n, page in enumerate(pages):
            state = struct.pack("<II", page.is_hidden, n + 1)
            listing.append(_record(156, state + _wide(f"r{n}") + _wide(page.title)))
            links += f'<Relationship Id="r{n}" Type="" Target="worksheets/s{n}.bin"/>'
            archive.writestr(f"xl/worksheets/s{n}.bin", _xlsb_sheet(page, formats, in_1904))
        archive.writestr("xl/workbook.bin", b"".join([*listing, _record(144), _record(132)]))
        archive.writestr("xl/styles.bin", b"".join([*styles, _record(618)]))
        archive.writestr("xl/_rels/workbook.bin.rels", f"<Relationships>{links}</Relationships>")


def _xlsb_sheet(page, formats, in_1904):
    extent = struct.pack("<4I", 0, len(page.rows) - 1, 0, max(map(len, page.rows)) - 1)
    records, last_row = [_record(129), _record(148, extent), _record(145)], None
    for row, column, value, shown in _cells(page, in_1904):
        if row != last_row:
            flags = 0x1000 * (row + 1 in page.hidden_lines)
            records.append(_record(0, struct.pack("<IIHHBI", row, 0, 300, flags, 0, 0)))
        cell, last_row = struct.pack("<II", column, formats.index(shown)), row
        if value in ERRORS:
            records.append(_record(3, cell + bytes([ERRORS[value]])))
        elif isinstance(value, str):
            records.append(_record(6, cell + _wide(value)))
        else:
            records.append(_record(5, cell + struct.pack("<d", value)))
    merges = [_record(176, struct.pack("<4I", *span)) for span in _spans(page)]
    return b"".join([*records, _record(146), *merges, _record(130)])


def _ods_cell(value, span):
    spans = f' t:number-rows-spanned="{span[0]}" t:number-columns-spanned="{span[1]}"'
    shown, kind = value, 'o:value-type="string"'
    if value is None:
        return "<t:table-cell/>"
    if isinstance(value, Shown):
        is_scaled = value.format.endswith("0%")
        shown = f"{value.number * 100}%" if is_scaled else f"{value.number}{value.format[3:]}"
        kind = f'o:value-type="{"percentage" if is_scaled else "float"}" o:value="{value.number}"'
    elif isinstance(value, datetime.date):
        kind = f'o:value-type="date" o:date-value="{value}"'
    elif not isinstance(value, str):
        kind = f'o:value-type="float" o:value="{value}"'
    elif value in ERRORS:
        kind = 't:formula="of:=1/0" o:value-type="float" o:value="0"'
    elif value.startswith("="):
        return f'<t:table-cell t:formula="of:{value}"{spans}/>'
    return f"<t:table-cell {kind}{spans}><p>{escape(str(shown))}</p></t:table-cell>"


def _ods(path, pages, in_1904):
    xml = (
        '<d xmlns:t="t" xmlns:o="o"><style name="off"><table-properties t:display="false"/></style>'
    )
    xml += '<t:null-date t:date-value="1904-01-01"/>' * in_1904
    for page in pages:
        spans = {(a, c): (b - a + 1, d - c + 1) for a, b, c, d in _spans(page)}
        xml += f'<t:table t:name="{page.title}" t:style-name="{"off" * page.is_hidden}">'
        for row, cells in enumerate(page.rows):
            visibility = "filter" if row + 1 in page.hidden_lines else "visible"
            xml += f'<t:table-row t:visibility="{visibility}">'
            xml += "".join(_ods_cell(c, spans.get((row, n), (1, 1))) for n, c in enumerate(cells))
            xml += "</t:table-row>"
        xml += "</t:table>"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("content.xml", xml + "</d>")
