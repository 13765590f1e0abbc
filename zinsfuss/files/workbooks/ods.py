"""From an OpenDocument spreadsheet to rows. calamine would lay out every repeated empty cell."""

from collections.abc import Iterator
from datetime import date
from zipfile import ZipFile

from zinsfuss.base.limits import MAX_CELLS, MAX_COLUMNS, MAX_SHEET_CELLS
from zinsfuss.files.cells import DAY_ZERO, Row, address
from zinsfuss.files.workbooks.number_formats import shown_cell
from zinsfuss.files.workbooks.package import Event, events
from zinsfuss.files.workbooks.survey import Survey
from zinsfuss.text.numbers import NEVER_CALCULATED, ErrorCell, is_error

_CELLS = ("table-cell", "covered-table-cell")


def ods_sheets(archive: ZipFile) -> Iterator[tuple[str, Iterator[Row], Survey]]:
    name, line, total, rows, survey = "", 1, 0, list[Row](), Survey()
    style, hiding_styles, day_zero = "", set[str](), DAY_ZERO
    stream = events(archive.open("content.xml"))
    for tag, attributes in stream:
        if tag == "style":
            style = attributes.get("name", "")
        elif tag == "table-properties" and attributes.get("display") == "false":
            hiding_styles.add(style)
        elif tag == "null-date" and "date-value" in attributes:
            day_zero = date.fromisoformat(attributes["date-value"][:10])
        elif tag == "table":
            name, rows, line = attributes.get("name", ""), [], 1
            survey = Survey(attributes.get("style-name") in hiding_styles, day_zero=day_zero)
        elif tag == "table-row":
            cells, repeats = _row(stream, line - 1, survey), _count(attributes, "rows-repeated")
            total += len(cells) * repeats
            if total > MAX_SHEET_CELLS or (cells and repeats > MAX_CELLS):
                raise ValueError(f"it has over {MAX_SHEET_CELLS:,} cells")
            if attributes.get("visibility", "visible") != "visible":
                survey.hide(line - 1, repeats)
            rows += (Row(line + n, cells) for n in range(repeats if cells else 0))
            line += repeats
        elif tag == "/table":
            yield name, iter(rows), survey


def _count(attributes: dict[str, str], what: str) -> int:
    return int(attributes.get(f"number-{what}", 1))


def _row(stream: Iterator[Event], row: int, survey: Survey) -> list[str]:
    """The cells up to the end of the row. Empty ones are laid out only before a filled one."""
    cells, gap = list[str](), 0
    for tag, attributes in stream:
        if tag == "/table-row":
            break
        if tag in _CELLS:
            column, count = len(cells) + gap, _count(attributes, "columns-repeated")
            text = _text(attributes, _shown(stream), row, column)
            if text and column + count > 8 * MAX_COLUMNS + 384:
                raise ValueError("a sheet is wider than a spreadsheet can be")
            down, across = (_count(attributes, f"{way}-spanned") - 1 for way in ("rows", "columns"))
            if down or across:
                survey.merge((row, column), (row + down, column + across))
            cells += [""] * gap + [text] * count if text else []
            gap = 0 if text else gap + count
    return cells


def _shown(stream: Iterator[Event]) -> str | None:
    """The cell's own paragraphs, if it has any. Those of a comment or a drawing lie deeper."""
    texts, depth, is_own = list[str](), 0, False
    for tag, attributes in stream:
        if tag.startswith("/"):
            depth -= 1
        elif tag:
            depth += 1
            is_own = tag in ("p", "h") if depth == 1 else is_own
        if depth < 0:
            break
        if is_own and tag in ("", "s", "/p") and len(texts) < MAX_COLUMNS:
            texts.append(attributes.get("text", " "))
    return "".join(texts).strip() if texts else None


def _text(cell: dict[str, str], shown: str | None, row: int, column: int) -> str:
    kind = cell.get("value-type")
    has_result = kind or shown is not None or '""' in cell.get("formula", "")
    shown = shown or ""
    if "formula" in cell and (is_error(shown) or not has_result):
        return ErrorCell(shown or NEVER_CALCULATED, address(row + 1, column))
    if kind in ("float", "currency", "percentage"):
        return shown_cell(float(cell["value"]), shown, is_share=kind == "percentage")
    return cell.get("date-value") or cell.get("string-value") or shown
