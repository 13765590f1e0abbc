"""From an OpenDocument spreadsheet to rows. calamine would lay out every repeated empty cell."""

from collections.abc import Iterator
from zipfile import ZipFile

from zinsfuss.limits import MAX_CELLS, MAX_COLUMNS, MAX_SHEET_CELLS
from zinsfuss.readers.files.cells import Row
from zinsfuss.readers.files.numbers import Percentage, Unambiguous
from zinsfuss.readers.files.workbooks.xml_events import events

_CELLS = ("table-cell", "covered-table-cell")


def ods_sheets(archive: ZipFile) -> Iterator[tuple[str, list[Row]]]:
    name, line, repeats, gap, total, in_comment = "", 1, 1, 0, 0, False
    rows: list[Row] = []
    cells: list[str] = []
    cell: dict[str, str] = {}
    texts: list[str] = []
    for tag, own in events(archive.open("content.xml")):
        if tag == "table":
            name, rows, line = own.get("name", ""), [], 1
        elif tag == "table-row":
            cells, gap, repeats = [], 0, int(own.get("number-rows-repeated", 1))
        elif tag in _CELLS:
            cell, texts = own, []
        elif tag in ("annotation", "/annotation"):
            in_comment = tag == "annotation"
        elif tag in ("", "s", "/p") and not in_comment and len(texts) < MAX_COLUMNS:
            texts.append(own.get("text", " "))
        elif tag[1:] in _CELLS:
            text, count = (
                _text(cell, "".join(texts).strip()),
                int(cell.get("number-columns-repeated", 1)),
            )
            if text and len(cells) + gap + count > 8 * MAX_COLUMNS + 384:
                raise ValueError(f"sheet {name} is wider than a spreadsheet can be")
            cells += [""] * gap + [text] * count if text else []
            gap = 0 if text else gap + count
        elif tag == "/table-row":
            total += len(cells) * repeats
            if total > MAX_SHEET_CELLS or (cells and repeats > MAX_CELLS):
                raise ValueError(f"it has over {MAX_SHEET_CELLS:,} cells")
            rows += (Row(line + n, cells) for n in range(repeats if cells else 0))
            line += repeats
        elif tag == "/table":
            yield name, rows


def _text(cell: dict[str, str], shown: str) -> str:
    kind = cell.get("value-type")
    if "formula" in cell and shown.startswith(("#", "Err:")):
        return shown
    if kind in ("float", "currency", "percentage"):
        number = repr(float(cell["value"])).removesuffix(".0")
        return Percentage(number) if kind == "percentage" else Unambiguous(number)
    return cell.get("date-value") or cell.get("string-value") or shown
