"""From an OpenDocument spreadsheet to rows. calamine would lay out every repeated empty cell."""

from collections.abc import Iterator
from zipfile import ZipFile

from zinsfuss.limits import MAX_CELLS, MAX_COLUMNS, MAX_SHEET_CELLS
from zinsfuss.readers.files.cells import Row
from zinsfuss.readers.files.numbers import Percentage, Unambiguous
from zinsfuss.readers.files.workbooks.xml_events import Event, events

_CELLS = ("table-cell", "covered-table-cell")


def ods_sheets(archive: ZipFile) -> Iterator[tuple[str, list[Row]]]:
    name, line, total, rows = "", 1, 0, list[Row]()
    stream = events(archive.open("content.xml"))
    for tag, attributes in stream:
        if tag == "table":
            name, rows, line = attributes.get("name", ""), [], 1
        elif tag == "table-row":
            cells, repeats = _row(stream, name), int(attributes.get("number-rows-repeated", 1))
            total += len(cells) * repeats
            if total > MAX_SHEET_CELLS or (cells and repeats > MAX_CELLS):
                raise ValueError(f"it has over {MAX_SHEET_CELLS:,} cells")
            rows += (Row(line + n, cells) for n in range(repeats if cells else 0))
            line += repeats
        elif tag == "/table":
            yield name, rows


def _row(stream: Iterator[Event], sheet: str) -> list[str]:
    """The cells up to the end of the row. Empty ones are laid out only before a filled one."""
    cells, gap = list[str](), 0
    for tag, attributes in stream:
        if tag == "/table-row":
            break
        if tag in _CELLS:
            text = _text(attributes, _shown(stream))
            count = int(attributes.get("number-columns-repeated", 1))
            if text and len(cells) + gap + count > 8 * MAX_COLUMNS + 384:
                raise ValueError(f"sheet {sheet} is wider than a spreadsheet can be")
            cells += [""] * gap + [text] * count if text else []
            gap = 0 if text else gap + count
    return cells


def _shown(stream: Iterator[Event]) -> str:
    """The text up to the end of the cell, without any comment on it."""
    texts, in_comment = list[str](), False
    for tag, attributes in stream:
        if tag.startswith("/") and tag[1:] in _CELLS:
            break
        if tag in ("annotation", "/annotation"):
            in_comment = tag == "annotation"
        elif tag in ("", "s", "/p") and not in_comment and len(texts) < MAX_COLUMNS:
            texts.append(attributes.get("text", " "))
    return "".join(texts).strip()


def _text(cell: dict[str, str], shown: str) -> str:
    kind = cell.get("value-type")
    if "formula" in cell and shown.startswith(("#", "Err:")):
        return shown
    if kind in ("float", "currency", "percentage"):
        number = repr(float(cell["value"])).removesuffix(".0")
        return Percentage(number) if kind == "percentage" else Unambiguous(number)
    return cell.get("date-value") or cell.get("string-value") or shown
