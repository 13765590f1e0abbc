"""Results as named columns, and how the rows of many cases and methods become them."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from zinsfuss.errors import MethodError, ZinsfussError
from zinsfuss.limits import MAX_ROWS
from zinsfuss.numerics.arrays import Floats, Ints

if TYPE_CHECKING:
    from zinsfuss.contracts.portfolio import Portfolio
    from zinsfuss.methods.estimates import Result

Columns = dict[str, Any]  # of numpy arrays or lists; NaN and None are empty cells
LIKELY = "likely_lower", "likely_upper"
KEY_RATE = "key_rate_"  # and the term
_ORDER = "method", "value", "rate", "exact", "error", "lower", "upper", "predicted_error", "note"


class Title(NamedTuple):
    before_row: int
    text: str
    is_major: bool = True


class Results(NamedTuple):
    heading: list[str]
    columns: Columns
    keys: Sequence[str] = ("age", "rate", "method")  # what a row is about; never rounded
    percents: Sequence[str] = ("rate",)
    scientific: Sequence[str] = ()
    basis: Sequence[str] = ()  # part of the heading that a pipe needs too
    grid: tuple[str, str] | None = None  # on a terminal: this key across, this figure inside
    implied: Sequence[str] = ()  # on a terminal: keys that the heading gives, dropped for room
    sections: Sequence[str] = ()  # on a terminal: keys that become subheadings
    figures: Sequence[str] = ()  # on a terminal: numbers that are text already
    inputs: Mapping[str, str] | None = None  # on a terminal: each method's, by which it is grouped
    titles: Sequence[Title] = ()  # on a terminal: lines between the rows


class Answer(NamedTuple):
    """One set of columns for each method, each with a row for every case."""

    methods: list[Columns]
    keys: Columns  # what the cases are; None for a key that they lack
    heading: Callable[[], list[str]] = list
    basis: Sequence[str] = ()  # where the k-numbers came from
    known_rates: Sequence[Any] = ()
    portfolio: Portfolio | None = None  # the contracts that were valued
    inputs: Mapping[str, str] | None = None  # of each method in words, from the least to the most

    def columns(self) -> Columns:
        """Case by case, and within a case method by method."""
        if len(self.methods) == 1:
            return self.methods[0]
        return {
            name: np.stack([own[name] for own in self.methods], axis=1).ravel()
            for name in self.methods[0]
        }

    def with_keys(self) -> Columns:
        cases = len(next(iter(self.methods[0].values())))
        check_row_count(len(self.methods), cases)
        keys = {
            name: np.repeat(np.broadcast_to(key, cases), len(self.methods))
            for name, key in self.keys.items()
            if key is not None
        }
        return without_empty_notes(keys | self.columns())

    def results(self) -> Results:
        percents = list(self.methods[0]) if "value" in self.keys else ["rate"]
        implied = ["age"] * (np.ndim(self.keys.get("age", 0)) == 0)
        keys = [*self.keys, "method"]
        columns = self.with_keys()
        results = Results(
            self.heading(), columns, keys, percents, basis=self.basis, implied=implied
        )
        return results._replace(inputs=self.inputs if len(self.methods) > 1 else None)


def check_row_count(*lengths: int) -> None:
    if math.prod(lengths) > MAX_ROWS:
        raise ZinsfussError(
            f"{math.prod(lengths):,} result rows are past the limit of {MAX_ROWS:,}; use --input"
        )


def without_empty_notes(columns: Columns) -> Columns:
    return {name: own for name, own in columns.items() if name != "note" or any(own)}


def joined(parts: Sequence[Columns]) -> Columns:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def widest(parts: Sequence[tuple[Ints, Columns]]) -> list[str]:
    return max([list(columns) for _, columns in parts], key=len)


def in_case_order(
    parts: Sequence[tuple[Ints, Columns]], names: Sequence[str] = (), no_text: str | None = ""
) -> tuple[Ints, Columns]:
    """Each part has the case of each of its rows, and their columns; some may lack a column."""
    names = names or widest(parts)
    if len(parts) == 1 and parts[0][1].keys() >= set(names):
        return parts[0]
    origins = np.concatenate([cases for cases, _ in parts])
    order = np.argsort(origins, kind="stable")
    blanks = {name: no_text if name in ("method", "note") else np.nan for name in names}
    filled = [
        {name: own.get(name, np.full(len(cases), blank)) for name, blank in blanks.items()}
        for cases, own in parts
    ]
    return origins[order], {name: column[order] for name, column in joined(filled).items()}


def gathered(
    found: list[tuple[Any, Result]],
    keys: Columns,
    names: list[str],
    exact: Floats | None,
    likely: bool = False,
) -> Answer:
    """`found` has each result with the rows that it is for, which may be all (`...`)."""
    result_name, asked = ("rate", "value") if "value" in keys else ("value", "rate")
    shapes = (np.shape(result.value) for rows, result in found if rows is ...)
    shape = np.broadcast_shapes(keys[asked].shape, *shapes)
    if len(names) > 1 or "all" in names:
        check_row_count(math.prod(shape), len({result.method for _, result in found}))
    wanted = {"method", result_name, "note"}
    wanted |= {"exact", "error"} if exact is not None else set()
    wanted |= {"lower", "upper"} if any(result.bounds for _, result in found) else set()
    if any(result.predicted_error is not None for _, result in found):
        wanted.add("predicted_error")

    def blank(method: str, note: str) -> Columns:
        columns = {name: np.full(shape, np.nan) for name in _ORDER if name in wanted}
        columns["method"], columns["note"] = (np.full(shape, own, object) for own in (method, note))
        return columns | {name: np.full(shape, np.nan) for name in LIKELY if likely}

    methods: dict[str, Columns] = {}
    if "exact" in names:
        if exact is None:
            raise MethodError("the exact value needs --table and --age", "method")
        methods["exact"] = blank("exact", "") | {result_name: exact}
    for rows, result in found:
        if result.method not in methods:
            methods[result.method] = blank(result.method, "does not apply to this case")
        own = methods[result.method]
        own[result_name][rows], own["note"][rows] = result.value, result.note
        if result.bounds:
            own["lower"][rows], own["upper"][rows] = result.bounds
        if result.likely:
            own["likely_lower"][rows], own["likely_upper"][rows] = result.likely
        if result.predicted_error is not None:
            own["predicted_error"][rows] = result.predicted_error
    if exact is not None:
        for own in methods.values():
            own["exact"], own["error"] = exact, own[result_name] - exact
    results = [result for _, result in found]
    given = {own.method: own.inputs for own in results if own.inputs}
    inputs = {name: given[name].words for name in sorted(given, key=lambda n: given[n].figures)}
    return Answer(list(methods.values()), keys, basis=_basis(results), inputs=inputs)


def _basis(results: list[Result]) -> list[str]:
    """Each source of k-numbers once; its figures only if they are the same for every contract."""
    lines = list(dict.fromkeys(result.basis for result in results if result.basis))
    if len(lines) > 1:
        lines = list(
            dict.fromkeys(re.sub(r" = [\d.e-]+( to [\d.e-]+)?", "", line) for line in lines)
        )
    return lines
