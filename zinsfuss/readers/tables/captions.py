"""If the first table has no caption, and one follows the last, each stands below its table."""

import re

from zinsfuss.errors import note
from zinsfuss.readers.files import vocabulary
from zinsfuss.readers.tables.candidates import Candidate

_FOOTER = re.compile(r"(?i)[*(©]|\d\)|source|quelle|note|anmerk|copyright")


def move_captions_up(tables: list[list[Candidate]], below_last: list[str], where: str) -> None:
    """Until now, each table has had the text above it for its caption."""
    caption = [text for text in below_last if not _FOOTER.match(text)]
    if len(tables) < 2 or not caption:
        return
    titles = [table[0].title for table in tables]
    lacks_title = not titles[0] and len(set(titles)) == len(titles)
    last = vocabulary.labels(caption)
    moved = {kind: labels for kind in last if (labels := _moved(tables, kind, last[kind]))}
    if moved or lacks_title:
        note(f"{where}: each caption is taken to stand below its table")
        for place, title in enumerate([*titles[1:], caption[-1]]):
            for candidate in tables[place]:
                candidate.title = title
                candidate.labels |= {kind: labels[place] for kind, labels in moved.items()}


def _moved(tables: list[list[Candidate]], kind: str, last: str) -> list[str]:
    """The sex or the year of each table, if the captions give them and the first table has none."""
    first, *later = (table[0].labels.get(kind, "") for table in tables)
    is_headed = any(kind in candidate.column.labels for table in tables for candidate in table)
    is_below = not is_headed and first in ("", "both") and all(later) and later[-1] != last
    return [*later, last] if is_below else []
