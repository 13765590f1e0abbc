"""From XTbML to the rows that the Society of Actuaries' CSV export would hold."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from zinsfuss.errors import TableError
from zinsfuss.limits import MAX_AGE
from zinsfuss.readers.files.cells import Row, Sheet

_TITLES = {
    "TableName": "Table Name:",
    "TableIdentity": "Table Identity:",
    "ProviderName": "Provider Name:",
    "ContentType": "Content Type:",
}
_LINE = " line"  # no XML attribute can have this name


def xtbml_sheet(text: str, name: str) -> Sheet:
    document = _parse(text, name)
    if document.find("Table") is None:
        raise TableError(f"{name} is XML, but not XTbML: it has no Table element")
    return Sheet("", _rows(document), "XTbML")


def _parse(text: str, name: str) -> Element:
    builder, parser = TreeBuilder(), expat.ParserCreate("utf-8")

    def refuse(*_: object) -> None:
        raise TableError(f"{name}, line {parser.CurrentLineNumber}: XML entities are not allowed")

    def start(tag: str, attributes: dict[str, str]) -> None:
        builder.start(tag, {**attributes, _LINE: str(parser.CurrentLineNumber)})

    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse
    parser.StartElementHandler, parser.EndElementHandler = start, builder.end
    parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(text.lstrip().encode(), True)
    except expat.ExpatError as error:
        raise TableError(f"{name} is not well-formed XML: {error}") from None
    return builder.close()


def _rows(document: Element) -> Iterator[Row]:
    for tag, title in _TITLES.items():
        yield Row(1, [title, document.findtext(f"ContentClassification/{tag}", "")])
    for table in document.findall("Table"):
        line = int(table.attrib[_LINE])
        yield Row(line, ["Table Description:", table.findtext("MetaData/TableDescription", "")])
        yield Row(line, ["Scaling Factor:", table.findtext("MetaData/ScalingFactor", "0")])
        points = [
            (axis.get("t") or y.get("t", ""), y.get("t", "") if axis.get("t") else "1", y)
            for axis in table.findall("Values/Axis")
            for y in axis.iter("Y")
        ]
        axes = [axis.findtext("AxisName", "").strip() for axis in table.iter("AxisDef")]
        # Some tables name their axes the wrong way round, so the keys have the last word.
        if axes[1:2] == ["Age"] and all(b.isdigit() and int(b) <= MAX_AGE for _, b, _ in points):
            points = [(column, age, y) for age, column, y in points]
        columns = {key: i for i, key in enumerate(dict.fromkeys(key for _, key, _ in points), 1)}
        yield Row(line, ["Row\\Column", *columns])
        by_age: dict[str, Row] = {}
        for age, column, y in points:
            row = by_age.get(age)
            if row is None or row.cells[columns[column]]:
                yield from [row] if row else []  # a repeated age, for the usual check to find
                row = by_age[age] = Row(int(y.attrib[_LINE]), [age] + [""] * len(columns))
            row.cells[columns[column]] = (y.text or "").strip()
        yield from by_age.values()
