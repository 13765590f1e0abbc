"""A table that is too wide for the terminal gives up what it can spare, before it is folded."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence, Sized
from functools import cache
from itertools import product
from typing import NamedTuple

from zinsfuss.output.figures import Texts
from zinsfuss.results.answers import Results
from zinsfuss.results.columns import METHOD, Column, Kind

GAP = 2
NARROWEST_TEXT = 16  # A longer text may run over several lines.
_FEW_DECIMALS, _MANY_DECIMALS = (0, 1, 2), (3, 4)  # A figure may give up so many.
NAME, FIGURE = Column("result", Kind.TEXT), Column("")


class Fitted(NamedTuple):
    texts: Texts
    above: str = ""  # This line gives the keys that all rows share.
    below: str = ""  # This one names the columns that were left out.
    fewer: int = 0  # The figures have given up so many decimals.


def fitted(report: Results, texts_of: Callable[[int], Texts], room: int) -> Fitted:
    """`texts_of` gives the cells, with so many decimals fewer. If nothing helps, all are kept."""
    texts_of = cache(texts_of)
    widths_with = cache(lambda fewer: widths_of(texts_of(fewer)))  # A table may be very long.
    for attempt in _attempts(report, texts_of):
        measured = widths_of(attempt.texts) if NAME in attempt.texts else widths_with(attempt.fewer)
        widths = {c: measured[c] for c in attempt.texts if c not in report.sections}
        foldable = (c for c in widths if c.kind is Kind.TEXT and c not in report.figures)
        widths |= {c: min(widths[c], NARROWEST_TEXT) for c in foldable if c not in report.keys}
        if room_for(widths.values()) <= room:
            return attempt
    return Fitted(_without(texts_of(0), report.implied))


def _attempts(report: Results, texts_of: Callable[[int], Texts]) -> Iterator[Fitted]:
    texts = texts_of(0)
    yield Fitted(texts)
    texts = _without(texts, report.implied)
    yield Fitted(texts)
    if report.titles:
        return
    keys = [c for c in texts if c in report.keys and c not in report.sections]
    shared = [k for k in keys if len(set(texts[k])) == 1 and (k is METHOD or k.kind != Kind.TEXT)]
    said = ", ".join(f"{key.title} {texts[key][0].strip()}" for key in shared)
    texts, above = _without(texts, shared), f"For {said}" * bool(said)
    yield Fitted(texts, above)
    if len(next(iter(texts.values()))) == 1 and not report.sections:
        figures = [cell.strip() for (cell,) in texts.values()]
        yield Fitted({NAME: [column.title for column in texts], FIGURE: figures}, above)
    counts = range(len(report.spare) + 1)
    for count, fewer in (*product(counts, _FEW_DECIMALS), *product(counts, _MANY_DECIMALS)):
        left_out = report.spare[len(report.spare) - count :]
        below = f"There is no room for {', '.join(c.title for c in left_out)}; CSV has them all."
        kept = {c: x for c, x in texts_of(fewer).items() if c in texts and c not in left_out}
        yield Fitted(kept, above, below * bool(count), fewer)


def _without(texts: Texts, left_out: Collection[Column]) -> Texts:
    return {column: cells for column, cells in texts.items() if column not in left_out}


def widths_of(cells: Mapping[Column, Sequence[Sized]]) -> dict[Column, int]:
    return {column: max(map(len, [column.title, *texts])) for column, texts in cells.items()}


def room_for(widths: Collection[int]) -> int:
    return sum(widths) + GAP * (len(widths) - 1)
