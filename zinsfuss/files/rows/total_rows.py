"""Rows that sum up a list, and so are no cases of their own. Their words and figures show it."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np

from zinsfuss.base.arrays import Floats
from zinsfuss.base.errors import note, warn
from zinsfuss.files.rows.records import Chunk
from zinsfuss.text import vocabulary
from zinsfuss.text.words import folded

_HINT_ENDINGS = r"(ls?|ux|me|s)?\b"
_MEAN_LABEL = re.compile(rf"\W*({vocabulary.MEAN})\W*")
_LABEL = re.compile(rf"\W*({vocabulary.TOTAL})\W*")
_AMONG_WORDS = re.compile(rf"\b({vocabulary.TOTAL})\b")
_LAST_WORD = re.compile(rf"\b({vocabulary.TOTAL})\W*$")
_ANY_WORD = re.compile(rf"\b({vocabulary.TOTAL}|{vocabulary.MEAN})\b")
_DIGIT = re.compile(r"\d")
_EXACT, _ROUNDED = 1e-9, 5e-4  # A total may differ by these shares from the sum of the amounts.
_NO_ACCIDENT = 4  # So many rows hardly add up to the next by chance.


@dataclass
class _Run:
    """The sums over some rows that follow each other."""

    rows: int = 0
    amount: float = 0
    age: float = 0

    def add(self, amount: float, age: float, rows: int = 1) -> None:
        self.rows, self.amount, self.age = self.rows + rows, self.amount + amount, self.age + age

    def sums_to(self, amount: float, within: float = _EXACT) -> bool:
        return abs(amount - self.amount) < within * abs(self.amount)

    def has_mean_age(self, age: float) -> bool:
        return self.rows > 1 and age > 0 and abs(age - self.age / self.rows) <= 0.5


class TotalRows:
    """A row is a total if it says so, and lacks its key or has the sum of the rows above.

    `used` are the columns that are read, and `keys` those that hold the age or the time.
    In the columns `pooled`, such as that of the sexes, "total" may mean all lives together.
    """

    def __init__(
        self,
        file: str,
        used: Collection[int],
        keys: Collection[int],
        pooled: Collection[int] = (),
        by_time: bool = False,
    ) -> None:
        self._file, self._used, self._keys = file, used, keys
        self._pooled, self._by_time = pooled, by_time
        self._since_last, self._in_all = _Run(), _Run()
        self._odd_first: tuple[int, float] | None = None  # This has its line and its amount.

    def among(self, chunk: Chunk, amounts: Floats | None, ages: Floats | None) -> list[int]:
        """The chunks come in order. A row that only may be a total gets a warning."""
        amounts, ages = (
            np.zeros(len(chunk.lines)) if f is None else np.nan_to_num(f) for f in (amounts, ages)
        )
        labels, totals, runs = dict(self._labels(chunk)), [], (self._since_last, self._in_all)
        if not self._in_all.rows and len(chunk.lines) > 2 and self._lacks_number(chunk, 0):
            self._odd_first = None if 0 in labels else (chunk.lines[0], amounts[0])
        if not (labels or any(_has_sum(amounts, run) for run in runs)):
            for run in runs:
                run.add(amounts.sum(), ages.sum(), len(amounts))
            return []
        for row, (amount, age) in enumerate(zip(amounts.tolist(), ages.tolist(), strict=True)):
            if row in labels:
                is_sure = self._by_label(chunk, row, labels[row], amount, age)
            else:
                is_sure = False if self._by_figures(chunk, row, amount, age) else None
            if is_sure is None:
                self._since_last.add(amount, age)
                self._in_all.add(amount, age)
            else:
                self._since_last = _Run()
                if is_sure:
                    totals.append(row)
                self._tell(chunk.lines[row], is_sure)
        return totals

    def finish(self) -> None:
        """A total may also stand above its rows."""
        if self._odd_first and self._in_all.sums_to(2 * self._odd_first[1]):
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
        """The rows that have a word for a total or a mean, each with its filled cells."""
        text = (chunk.text or "\n".join(map("\n".join, chunk.columns))).lower()
        # One letter is sought many times faster than a word.
        stems = (stem for stem in vocabulary.TOTAL_STEMS if all(letter in text for letter in stem))
        if not any(re.search(stem + _HINT_ENDINGS, text) for stem in stems):
            return
        for row, cells in enumerate(zip(*chunk.columns, strict=True)):
            if not _ANY_WORD.search("\n".join(cells).lower()):
                continue
            filled = {n: folded(cell).lower() for n, cell in enumerate(cells) if cell.strip()}
            unread = () if self._lacks_key(chunk, row) else self._pooled
            yield row, ["" if place in unread else word for place, word in filled.items()]

    def _by_label(
        self, chunk: Chunk, row: int, words: list[str], amount: float, age: float
    ) -> bool | None:
        """True if it surely is a total, False if it may be one, and None if it is none."""
        lacks_key, runs = self._lacks_key(chunk, row), (self._since_last, self._in_all)
        is_first, is_mean = _AMONG_WORDS.search(words[0]), _MEAN_LABEL.fullmatch(words[0])
        summed = [run for run in runs if run.sums_to(amount, _ROUNDED)]
        if lacks_key and (is_first or is_mean):
            return True
        if _LABEL.fullmatch(words[0]):
            if amount and not summed:
                warn(
                    f"{self._file}, line {chunk.lines[row]} is left out as a total, but is not the "
                    "sum of the rows above; if it is a case, change the word in its first cell"
                )
            return True
        if is_mean:  # This may as well be a grade of health.
            return _in_doubt(any(run.has_mean_age(age) for run in runs))
        if not any(map(_AMONG_WORDS.search, words)):
            return _in_doubt(any(run.rows > 1 for run in summed))
        if not summed:
            # A firm's name may begin with Total, but hardly ends so.
            ends_so = any(map(_LAST_WORD.search, words))
            return _in_doubt(ends_so and (bool(is_first) or lacks_key))
        # In a later cell the word may describe a case, if the row above has a word there too.
        is_label = _LAST_WORD.search(words[0]) or _is_marked(chunk, row)
        return bool(is_label) or summed[0].has_mean_age(age)

    def _by_figures(self, chunk: Chunk, row: int, amount: float, age: float) -> bool:
        for run in self._since_last, self._in_all:
            if run.rows > 1 and run.sums_to(amount):
                if self._by_time:  # A bond repays what may well be the sum of its coupons.
                    return self._key_digits(chunk, row) in ([], self._key_digits(chunk, row - 1))
                is_odd = self._lacks_number(chunk, row)
                is_unlikely = run.rows >= _NO_ACCIDENT or run.has_mean_age(age)
                return is_unlikely if is_odd is None else is_odd
        return False

    def _lacks_key(self, chunk: Chunk, row: int) -> bool:
        return bool(self._keys) and not self._key_digits(chunk, row)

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


def _in_doubt(may_be_total: bool) -> bool | None:
    """The verdict on a row that is not surely a total."""
    return False if may_be_total else None


def _is_marked(chunk: Chunk, row: int) -> bool:
    """Whether a word for a total stands in a column that the row above leaves empty."""
    marks = (cells[row] for cells in chunk.columns if not cells[max(row - 1, 0)])
    return any(_LAST_WORD.search(folded(mark).lower()) for mark in marks)


def _has_sum(amounts: Floats, above: _Run) -> bool:
    """Whether any amount is the sum of those before it. That spares most chunks a closer look."""
    before = np.cumsum(amounts) - amounts + above.amount
    is_sum = np.abs(amounts - before) < _EXACT * np.abs(before)
    return bool(is_sum[max(2 - above.rows, 0) :].any())
