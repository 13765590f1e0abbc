"""Rows that sum up a list, and so are no cases of their own."""

import re
from collections.abc import Mapping

from zinsfuss.readers.cases.records import Chunk
from zinsfuss.readers.files.numbers import folded

_HINTS = "total", "sum", "gesamt", "somme"
_TOTAL = r"((grand|sub|sous|overall)[ -]?)?(totals?|totaux|sum|somme)( general)?|"
_TOTAL += r"(gesamt|zwischen|end)?summe|(ins)?gesamt"
_LABEL = re.compile(rf"\W*({_TOTAL})\W*")
_AMONG_WORDS = re.compile(rf"\b({_TOTAL})\b")


def total_rows(chunk: Chunk, places: Mapping[str, int]) -> list[int]:
    """Their first cell says so. With more words in it, as a firm's name has, they lack an age."""
    text = (chunk.text or "\n".join(map("\n".join, chunk.columns))).lower()
    if not any(hint in text for hint in _HINTS) or any(key.startswith("value") for key in places):
        return []  # A total's known values are as good a case as any.
    ages = [chunk.columns[places[key]] for key in ("age", "birth_date") if key in places]
    words = {places[key] for key in ("sex", "table") if key in places}
    found = []
    for row, cells in enumerate(zip(*chunk.columns, strict=True)):
        place = next((n for n, cell in enumerate(cells) if cell.strip()), 0)
        label = folded(cells[place]).lower()
        lacks_age = ages and not any(re.search(r"\d", column[row]) for column in ages)
        if (
            _AMONG_WORDS.search(label)
            if lacks_age
            else place not in words and _LABEL.fullmatch(label)
        ):
            found.append(row)
    return found


def lone_amounts(chunk: Chunk, places: Mapping[str, int]) -> list[int]:
    """Rows that may be totals with no label: in a list of names, they have only an amount."""
    others = [column for place, column in enumerate(chunk.columns) if place != places.get("amount")]
    names = (column for place, column in enumerate(chunk.columns) if place not in places.values())
    if "amount" not in places or any(map(all, others)) or not any(map(any, names)):
        return []
    return [row for row, cells in enumerate(zip(*others, strict=True)) if not any(cells)]
