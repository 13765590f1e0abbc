"""From cases and methods to rows: the part that every valuing command shares."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from zinsfuss.arrays import Floats, Ints, floats
from zinsfuss.cli.options import Options
from zinsfuss.cli.report import Columns, check_row_count
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.terms import Contract
from zinsfuss.errors import MethodError
from zinsfuss.mortality.lives import Status

if TYPE_CHECKING:
    from zinsfuss.methods.running import Result

_ORDER = ("method", "value", "rate", "exact", "error", "lower", "upper", "predicted_error", "note")


class Answer(NamedTuple):
    """One set of columns for each method, each with a row for every case."""

    methods: list[Columns]
    basis: Sequence[str] = ()  # where the k-numbers came from
    remarks: Sequence[str] = ()  # for the heading
    as_liability: bool = False  # the figures turned out not to be an annuity's

    def columns(self) -> Columns:
        """Case by case, and within a case method by method."""
        if len(self.methods) == 1:
            return self.methods[0]
        return {
            name: np.stack([own[name] for own in self.methods], axis=1).ravel()
            for name in self.methods[0]
        }

    def with_keys(self, keys: Columns) -> Columns:
        check_row_count(len(self.methods), *map(len, list(keys.values())[:1]))
        repeated = {name: np.repeat(column, len(self.methods)) for name, column in keys.items()}
        columns = repeated | self.columns()
        if "note" in columns and not any(columns["note"]):
            del columns["note"]
        return columns


def every_pair(outer: Sequence[float], inner: Sequence[float]) -> tuple[Floats, Floats]:
    check_row_count(len(outer), len(inner))
    return np.repeat(floats(outer), len(inner)), np.tile(floats(inner), len(outer))


def method_names(options: Options) -> list[str]:
    """Empty where only the exact answer is wanted."""
    figures = options.get("old_rates") or options.get("known")
    names: list[str] = options["method"] or (["auto"] if figures else [])
    return [] if names == ["exact"] and not figures else names


def approximations(names: Sequence[str]) -> list[str]:
    return [name for name in names if name != "exact"]


def by_method(
    portfolio: Portfolio,
    figures: Floats,
    names: list[str],
    run: Callable[[Contract, Status, Ints, list[str]], list[Result]],
    exact: Floats | None,
    result_name: str = "value",
) -> Answer:
    """Runs the methods on each distinct contract, and gathers each method's rows."""
    _, terms, _ = portfolio.flattened(figures)
    approximate = approximations(names)
    found = [
        (rows, result)
        for rows, contract, status in portfolio.cases(terms, np.arange(len(figures)))
        for result in (run(contract, status, rows, approximate) if approximate else [])
    ]
    return gathered(found, len(figures), names, exact, result_name)


def gathered(
    found: list[tuple[Any, Result]],
    count: int,
    names: list[str],
    exact: Floats | None,
    result_name: str = "value",
) -> Answer:
    check_row_count(count, len({result.method for _, result in found}))
    wanted = {"method", result_name, "note"}
    wanted |= {"exact", "error"} if exact is not None else set()
    wanted |= {"lower", "upper"} if any(result.bounds for _, result in found) else set()
    if any(result.predicted_error is not None for _, result in found):
        wanted.add("predicted_error")

    def blank(method: str, note: str) -> Columns:
        columns = {name: np.full(count, np.nan) for name in _ORDER if name in wanted}
        return columns | {
            "method": np.full(count, method, object),
            "note": np.full(count, note, object),
        }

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
        if result.predicted_error is not None:
            own["predicted_error"][rows] = result.predicted_error
    if exact is not None:
        for own in methods.values():
            own["exact"], own["error"] = exact, own[result_name] - exact
    return Answer(list(methods.values()), _basis([result for _, result in found]))


def _basis(results: list[Result]) -> list[str]:
    """Each source of k-numbers once; its figures only if they are the same for every contract."""
    lines = list(dict.fromkeys(result.basis for result in results if result.basis))
    if len(lines) > 1:
        lines = list(
            dict.fromkeys(re.sub(r" = [\d.e-]+( to [\d.e-]+)?", "", line) for line in lines)
        )
    return lines
