"""A file of cases is text or a workbook. Its content decides which."""

from zinsfuss.errors import ZinsfussError
from zinsfuss.readers.cases.records import Knows, Records
from zinsfuss.readers.cases.sheet_records import SheetRecords
from zinsfuss.readers.cases.text_records import TextRecords
from zinsfuss.readers.files.sheets import is_workbook
from zinsfuss.readers.files.source import Source


def records_of(source: Source, knows: Knows, sheet: str | None, hidden_rows: str | None) -> Records:
    """The header is the line with the most names that the caller knows."""
    if is_workbook(source):
        return SheetRecords(source, knows, sheet, hidden_rows)
    if sheet is not None:
        advice = "a curve's is picked by --curve-sheet"
        raise ZinsfussError(
            f"{source.name} is not a workbook, so it has no sheet {sheet!r}; {advice}"
        )
    return TextRecords(source.text(""), source.name, knows)
