"""Where the strict rule would give a file other values than the rule in use does.

Some of the rows are valued both ways, so a column that makes no difference gets no warning.
"""

from collections.abc import Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace

import numpy as np

from zinsfuss.base.arrays import Array, Ints
from zinsfuss.base.errors import ZinsfussError, in_silence
from zinsfuss.base.wording import option, quoted
from zinsfuss.cases.column_names import (
    ColumnMap,
    Places,
    column_reader,
    field_name,
    is_about_offers,
)
from zinsfuss.cases.rows import DESTINATIONS, FileRequest, Valued, Valuer
from zinsfuss.cases.trials import SAMPLE_ROWS, spread_over
from zinsfuss.files.rows.records import Chunk
from zinsfuss.results.columns import FUNDED_STATUS, VALUE, Columns

_SAME = 1e-9
_OF_OFFERS = "monthly", "value", "break_even_rate"
_MOST_ROUNDS = 20  # So many chunks of a long file are tried, if their cells are new.

Figures = dict[int, list[float]]  # Each row that can be valued has its results.


class Differences:
    """If an `earlier` release read other columns, its values are compared too."""

    def __init__(self, request: FileRequest, valuer: Valuer, earlier: ColumnMap | None) -> None:
        self._earlier, self.differs_from_earlier = earlier, False
        self._request, self._valuer, self._columns = request, valuer, valuer.columns.column_map
        self._options = copy(self._columns.options)
        self._options.fields = request.fields
        # These are named like fields and are not read, or are read in place of an option.
        self._candidates = [
            place
            for place in self._columns.unread()
            if column_reader(self._columns.keys[place], request.fields)
            and self._columns.keys[place] not in self._columns.places
        ]
        if self._columns.has_amounts_of_all_lives:
            self._candidates = [n for n in self._candidates if self._columns.keys[n] != "count"]
        self._rivals = [n for key, n in self._columns.places.items() if self._option_beside(key)]
        self.unread: set[int] = set()  # These would change a value if they were read,
        self._overruling: set[int] = set()  # and these if they were not.
        self._seen: set[tuple[str, ...]] = set()
        self._rounds = 0

    def check(self, chunk: Chunk, valued: Sequence[Valued]) -> None:
        candidates = [place for place in self._candidates if place not in self.unread]
        rivals = [place for place in self._rivals if place not in self._overruling]
        in_doubt = [*candidates, *rivals]
        if self._earlier and not self.differs_from_earlier:
            in_doubt += set(self._columns.places.values()) - set(self._earlier.places.values())
        if not (valued and in_doubt) or self._rounds >= _MOST_ROUNDS:
            return
        rows = self._worth_trying(chunk, valued, in_doubt)
        if len(rows):
            self._rounds += 1
            self._compare(chunk.rows(rows.tolist()), candidates, rivals)

    def _compare(self, sample: Chunk, candidates: Sequence[int], rivals: Sequence[int]) -> None:
        ours = self._figures(sample, self._columns)

        def differs(columns: ColumnMap) -> bool:
            return _differ(ours, self._figures(sample, columns))

        def differs_with(added: Sequence[int]) -> bool:
            with suppress(ZinsfussError):  # Two of them may give the amount.
                return differs(self._map_with(added, []))
            return False

        found = {place for place in candidates if differs_with([place])}
        # Some count only together, as a spouse's age and the survivor's share do.
        others = [place for place in candidates if place not in found]
        if len(others) > 1 and differs_with(others):
            found.update(others)
        self.unread |= found
        for place in rivals:
            theirs = self._figures(sample, self._map_with([], [place]))
            if not theirs or _differ(ours, theirs):
                self._overruling.add(place)
        if self._earlier and differs(self._earlier):
            self.differs_from_earlier = True

    def sentences(self) -> list[str]:
        sentences = []
        if self.unread:
            sentences.append(self._of_unread(sorted(self.unread)))
        places = self._columns.places.items()
        overruled = {self._option_beside(key): n for key, n in places if n in self._overruling}
        for name, place in overruled.items():
            if name and name not in self._valuer.options_taken:
                sentences.append(
                    f"{option(name)} has no effect, as the column {self._columns.shown(place)} "
                    "overrules it in every row; --strict refuses that"
                )
        return sentences

    def _of_unread(self, places: Sequence[int]) -> str:
        headers, keys = list(map(self._columns.shown, places)), self._columns.keys
        pairs = zip(headers, places, strict=True)
        copied = " ".join(option("pass_through", header) for header in headers)
        mapped = " ".join(f"--map {quoted(f'{header}={keys[n]}')}" for header, n in pairs)
        subject, it = f"the column {headers[0]} is", "it"
        if len(headers) > 1:
            subject, it = f"the columns {', '.join(headers)} are", "them"
        said = f"{subject} not used, though --strict would give other values with {it}"
        if any(keys[place] in self._request.options for place in places):  # It overrules --map too.
            return f"{said}. To go on without {it}, give {copied}"
        return f"{said}. To use {it}, give --strict or {mapped}; if not, give {copied}"

    def _option_beside(self, key: str) -> str | None:
        name, options = field_name(key), self._request.options
        rivals = DESTINATIONS if name in DESTINATIONS else ()
        return next((one for one in (name, *rivals) if one in options), None)

    def _worth_trying(self, chunk: Chunk, valued: Sequence[Valued], places: Sequence[int]) -> Ints:
        """Rows with cells that have not been met yet, and a few others from all over the chunk."""
        rows = np.sort(np.concatenate([some.rows for some in valued]))
        columns = (map(chunk.columns[place].__getitem__, rows.tolist()) for place in places)
        by_cells = dict(zip(zip(*columns, strict=True), rows.tolist(), strict=True))
        fresh = [cells for cells in by_cells if cells not in self._seen]
        if not fresh:
            return rows[:0]
        if len(fresh) > SAMPLE_ROWS:
            fresh = [fresh[n] for n in spread_over(len(fresh))]
        self._seen.update(fresh)
        return np.union1d(rows[spread_over(len(rows))], [by_cells[cells] for cells in fresh])

    def _figures(self, sample: Chunk, column_map: ColumnMap) -> Figures:
        figures: Figures = {}
        with in_silence(), suppress(ZinsfussError):
            valuer = Valuer(self._request, self._valuer.columns.of(column_map))
            valued, _ = valuer.valued(sample, valuer.columns.read(sample), [], goes_on=True)
            for some in valued:
                columns = some.answer.columns()
                main = [columns[column] for column in (VALUE, FUNDED_STATUS) if column in columns]
                if is_about_offers(self._request.fields):  # Its value may be the lump sum itself.
                    main = [columns[c] for c in columns if c.name in _OF_OFFERS]
                for cells in main or _all_figures(columns):
                    for row, result in zip(some.rows_of_results(), cells.tolist(), strict=True):
                        figures.setdefault(row, []).append(result)
        return figures

    def _map_with(self, added: Sequence[int], dropped: Sequence[int]) -> ColumnMap:
        columns = self._columns
        places: Places = {key: n for key, n in columns.places.items() if n not in dropped}
        if columns.is_monthly and "amount" in places:
            places["monthly_amount"] = places.pop("amount")
        places |= {columns.keys[place]: place for place in added}
        changed = replace(columns, options=self._options, places=places, is_monthly=False)
        changed.join_amounts()
        return changed


def _all_figures(columns: Columns) -> list[Array]:
    return [cells for cells in columns.values() if cells.dtype.kind == "f"]


def _differ(ours: Figures, theirs: Figures) -> bool:
    """A row that only one of them can value does not count: the strict rule would refuse it."""
    return any(
        len(ours[row]) != len(theirs[row])
        or not np.allclose(ours[row], theirs[row], rtol=_SAME, atol=0, equal_nan=True)
        for row in ours.keys() & theirs.keys()
    )
