"""Rows that sum up a list, and so are no cases of their own. Their words and figures show it."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from zinsfuss.errors import note, warn
from zinsfuss.numerics.arrays import Flags, Floats
from zinsfuss.readers.cases.records import Chunk
from zinsfuss.readers.files.numbers import folded

_HINTS = "tota", "sum", "gesamt", "somme", "average", "schnitt", "moyenne"
_TOTAL = r"((grand|sub|sous|overall)[ -]?)?(totals?|totaux|(?<!lump[ -])sum|somme)( general)?|"
_TOTAL += r"(gesamt|zwischen|end)?summe|(ins)?gesamt|averages?|durchschnitt|moyenne"
_LABEL = re.compile(rf"\W*({_TOTAL})\W*")
_AMONG_WORDS = re.compile(rf"\b({_TOTAL})\b")
_LAST_WORD = re.compile(rf"\b({_TOTAL})\W*$")
_DIGIT = re.compile(r"\d")
_EXACT, _ROUNDED = 1e-9, 5e-4  # A total may differ by these shares from the sum of the amounts.
_NO_ACCIDENT = 4  # So many rows hardly add up to the next by chance.


class _Sums(NamedTuple):
    """Over a run of rows. An array has them for the rows before each row of a chunk."""

    rows: Floats
    amounts: Floats
    ages: Floats


class TotalRows:
    """A row is a total if it says so, and lacks its key or has the sum of the rows above.

    `used` are the columns that are read, and `keys` those that hold the age or the time.
    """

    def __init__(
        self, file: str, used: Collection[int], keys: Collection[int], by_time: bool = False
    ) -> None:
        self._file, self._used, self._keys, self._by_time = file, used, keys, by_time
        self._since_last, self._in_all = np.zeros(3), np.zeros(3)
        self._odd_first: tuple[int, float] | None = None  # This has its line and its amount.

    def among(self, chunk: Chunk, amounts: Floats | None, ages: Floats | None) -> list[int]:
        """The chunks come in order. A row that only may be a total gets a warning."""
        figures = np.zeros((3, len(chunk.lines)))
        for figure, column in zip(figures, (1, amounts, ages), strict=True):
            figure += np.nan_to_num(0 if column is None else column)
        labels, totals, start = dict(self._labels(chunk)), [], 0
        if not self._in_all[0] and len(chunk.lines) > 2 and self._lacks_number(chunk, 0):
            self._odd_first = None if 0 in labels else (chunk.lines[0], figures[1, 0])
        while found := next(self._suspects(chunk, figures, labels, start), None):
            row, is_sure = found
            self._in_all += figures[:, start:row].sum(axis=1)
            self._since_last, start = np.zeros(3), row + 1
            totals += [row] * is_sure
            self._tell(chunk.lines[row], is_sure)
        self._since_last += figures[:, start:].sum(axis=1)
        self._in_all += figures[:, start:].sum(axis=1)
        return totals

    def finish(self) -> None:
        """A total may also stand above its rows."""
        if self._odd_first and _agree(2 * self._odd_first[1], self._in_all[1], _EXACT):
            self._tell(self._odd_first[0], is_sure=False)

    def _tell(self, line: int, is_sure: bool) -> None:
        if is_sure:
            note(f"{self._file}, line {line} is a total; no such row is valued")
        else:
            warn(
                f"{self._file}, line {line} looks like the sum of other rows, but is counted too; "
                "if it is a sum, delete it or write just Total in its first cell"
            )

    def _labels(self, chunk: Chunk) -> Iterator[tuple[int, list[str]]]:
        """The rows that have a word for a total, each with its filled cells."""
        text = (chunk.text or "\n".join(map("\n".join, chunk.columns))).lower()
        if not any(hint in text for hint in _HINTS):
            return
        for row, cells in enumerate(zip(*chunk.columns, strict=True)):
            if any(hint in " ".join(cells).lower() for hint in _HINTS):
                # Among the sexes or the tables, "total" means both of them.
                free = (c for n, c in enumerate(cells) if n not in self._used or n in self._keys)
                words = [folded(cell).lower() for cell in free if cell.strip()]
                if any(map(_AMONG_WORDS.search, words)):
                    yield row, words

    def _suspects(
        self, chunk: Chunk, figures: Floats, labels: dict[int, list[str]], start: int
    ) -> Iterator[tuple[int, bool]]:
        """The rows from `start` on that may be totals, and whether that is sure."""
        rest = figures[:, start:]
        before, (_, amounts, ages) = np.cumsum(rest, axis=1) - rest, rest
        runs = [_Sums(*(before + sums[:, None])) for sums in (self._since_last, self._in_all)]
        are_sums = [_agree(amounts, run.amounts, _EXACT) & (run.rows > 1) for run in runs]
        labelled = (row - start for row in labels if row >= start)
        for at in sorted({*np.flatnonzero(are_sums[0] | are_sums[1]).tolist(), *labelled}):
            row, run = start + at, runs[0 if are_sums[0][at] else 1]
            is_mean = abs(ages[at] * run.rows[at] - run.ages[at]) <= 0.5 * run.rows[at]
            lacks_key = bool(self._keys) and not self._key_digits(chunk, row)
            if words := labels.get(row):
                adds_up = any(_agree(amounts[at], some.amounts[at], _ROUNDED) for some in runs)
                # A firm's name may begin with Total, but hardly ends so.
                ends_so = any(map(_LAST_WORD.search, words))
                is_first = bool(_AMONG_WORDS.search(words[0]))
                if _LABEL.fullmatch(words[0]) or (is_first and lacks_key):
                    yield row, True
                elif adds_up or (ends_so and (is_first or lacks_key)):
                    yield (
                        row,
                        adds_up and (ends_so or bool(run.rows[at] > 1 and ages[at] and is_mean)),
                    )
            elif self._by_time:  # A bond repays what may well be the sum of its coupons.
                if lacks_key or self._key_digits(chunk, row) == self._key_digits(chunk, row - 1):
                    yield row, False
            elif (is_odd := self._lacks_number(chunk, row)) is not None:
                if is_odd:
                    yield row, False
            elif run.rows[at] >= _NO_ACCIDENT or is_mean:
                yield row, False

    def _key_digits(self, chunk: Chunk, row: int) -> list[str]:
        return _DIGIT.findall("".join(chunk.columns[place][row] for place in self._keys))

    def _lacks_number(self, chunk: Chunk, row: int) -> bool | None:
        """Of the kind by which its neighbours are known. It is None if they have none."""
        for place, cells in enumerate(chunk.columns):
            neighbours = cells[max(row - 2, 0) : row] or cells[1:3]
            if place not in self._used and neighbours and all(map(_DIGIT.search, neighbours)):
                has_more_words = cells[row].count(" ") > max(n.count(" ") for n in neighbours)
                return has_more_words or not _DIGIT.search(cells[row])
        return None


def lone_amounts(chunk: Chunk, used: Collection[int], amount: int) -> list[int]:
    """Rows that may be totals with no label: in a list of names, they have only an amount."""
    others = [column for place, column in enumerate(chunk.columns) if place != amount]
    names = (column for place, column in enumerate(chunk.columns) if place not in used)
    if any(map(all, others)) or not any(map(any, names)):
        return []
    return [row for row, cells in enumerate(zip(*others, strict=True)) if not any(cells)]


def _agree(amounts: Floats | float, sums: Floats | float, share: float) -> Flags:
    return np.asarray((np.abs(amounts - sums) <= share * np.abs(sums)) & (sums != 0))
