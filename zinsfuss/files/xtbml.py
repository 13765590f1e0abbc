"""From XTbML to the rows that the Society of Actuaries' CSV export would hold."""

from collections.abc import Iterator
from typing import IO, NamedTuple
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from zinsfuss.base.errors import TableError
from zinsfuss.base.limits import MAX_AGE, MAX_CELLS, MAX_MARKUP
from zinsfuss.files.cells import Row, Sheet

_TITLES = {
    "TableName": "Table Name:",
    "TableIdentity": "Table Identity:",
    "ProviderName": "Provider Name:",
    "ContentType": "Content Type:",
}
_LINE = " line"  # No XML attribute can have this name.


class _Point(NamedTuple):
    age: str
    column: str
    figure: Element


def xtbml_sheet(text: IO[str], name: str) -> Sheet:
    document = _parse(text, name)
    if document.find("Table") is None:
        raise TableError(f"{name} is XML, but not XTbML: it has no Table element")
    return Sheet("", _rows(document, name), "XTbML")


def _parse(text: IO[str], name: str) -> Element:
    builder, parser = TreeBuilder(), expat.ParserCreate("utf-8")

    def refuse(*_: object) -> None:
        raise TableError(f"{name}, line {parser.CurrentLineNumber}: XML entities are not allowed")

    def start(tag: str, attributes: dict[str, str]) -> None:
        line = {_LINE: str(parser.CurrentLineNumber)} if tag in ("Table", "Y") else {}
        builder.start(tag, attributes | line)

    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse
    parser.StartElementHandler, parser.EndElementHandler = start, builder.end
    parser.CharacterDataHandler, parser.buffer_text = builder.data, True
    try:
        piece, marks = text.read(2**16).lstrip(), 0
        while piece:
            marks += piece.count("<") + piece.count("=")
            if marks > MAX_MARKUP:
                raise TableError(f"{name} has over {MAX_MARKUP:,} tags and attributes")
            parser.Parse(piece.encode(errors="replace"))
            piece = text.read(2**20)
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        raise TableError(f"{name} is not well-formed XML: {error}") from None
    return builder.close()


def _rows(document: Element, name: str) -> Iterator[Row]:
    for tag, title in _TITLES.items():
        yield Row(1, [title, document.findtext(f"ContentClassification/{tag}", "")])
    for table in document.findall("Table"):
        line = int(table.attrib[_LINE])
        yield Row(line, ["Table Description:", table.findtext("MetaData/TableDescription", "")])
        yield Row(line, ["Scaling Factor:", table.findtext("MetaData/ScalingFactor", "0")])
        points = _points(table)
        columns = {key: i for i, key in enumerate(dict.fromkeys(p.column for p in points), 1)}
        repeats = len(points) - len({(p.age, p.column) for p in points})
        if len(columns) * (len({p.age for p in points}) + repeats) > MAX_CELLS:
            raise TableError(f"{name}, line {line}: a table of over {MAX_CELLS:,} cells")
        yield Row(line, ["Row\\Column", *columns])
        yield from _by_age(points, columns)


def _points(table: Element) -> list[_Point]:
    points = [
        _Point(axis.get("t") or y.get("t", ""), y.get("t", "") if axis.get("t") else "1", y)
        for axis in table.findall("Values/Axis")
        for y in axis.iter("Y")
    ]
    axes = [axis.findtext("AxisName", "").strip() for axis in table.iter("AxisDef")]
    # Some tables name their axes the wrong way round, so the keys have the last word.
    if axes[1:2] == ["Age"] and all(
        p.column.isdigit() and int(p.column) <= MAX_AGE for p in points
    ):
        return [_Point(column, age, y) for age, column, y in points]
    return points


def _by_age(points: list[_Point], columns: dict[str, int]) -> Iterator[Row]:
    rows: dict[str, Row] = {}
    for age, column, y in points:
        row = rows.get(age)
        if row is None or row.cells[columns[column]]:
            if row:  # The age is repeated, which the usual check will then find.
                yield row
            row = rows[age] = Row(int(y.attrib[_LINE]), [age] + [""] * len(columns))
        row.cells[columns[column]] = (y.text or "").strip()
    yield from rows.values()
