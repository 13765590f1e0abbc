"""An output's name must not promise another format than the one that is written."""

from contextlib import suppress
from pathlib import Path

from zinsfuss.base.errors import UsageError
from zinsfuss.files.source import OLD_EXCEL, ZIP

_BINARY = (
    "xls xlsm xlsb xlt xltx xltm xlam ods ots numbers doc docx odt ppt pptx odp pdf png jpg jpeg "
    "gif bmp tif tiff webp zip gz tgz bz2 xz zst 7z rar tar parquet pq feather arrow orc avro h5 "
    "hdf hdf5 nc npy npz pkl pickle mat rds rda rdata sav dta sas7bdat xpt dbf db sqlite sqlite3 "
    "duckdb mdb accdb"
)
_OTHER_TEXT = "html htm xhtml xml svg tex latex rtf rst yaml yml tsv tab jsonl ndjson sql markdown"


def check_fit(path: str, names_workbook: bool, asked: str | None) -> None:
    """`asked` is the format that the options name, if any. All of those are text."""
    advice = "give a name that ends in .xlsx, .csv, .json or .md"
    if names_workbook:
        if asked:
            raise UsageError(f"{path} names a workbook, but the options ask for text ({asked})")
    elif (ending := Path(path).suffix[1:].lower()) in _BINARY.split():
        raise UsageError(f"{path} names the format {ending}, which cannot be written; {advice}")
    elif ending in _OTHER_TEXT.split() and not asked:
        raise UsageError(f"{path} names the format {ending}, but would hold CSV; {advice}")
    elif _is_workbook(Path(path)):
        raise UsageError(f"{path} is a workbook or an archive, and text would replace it; {advice}")


def _is_workbook(path: Path) -> bool:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(4) in (ZIP, OLD_EXCEL)
    return False
