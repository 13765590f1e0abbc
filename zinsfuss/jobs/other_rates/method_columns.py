"""From the methods' results, each for some of the cases, to an answer's columns."""

import math
import re
from collections.abc import Sequence

import numpy as np

from zinsfuss.errors import MethodError
from zinsfuss.methods.estimates import Result
from zinsfuss.numerics.arrays import Floats, Rows
from zinsfuss.results.answers import Answer, check_row_count
from zinsfuss.results.columns import (
    METHOD,
    NOTE,
    OF_RATES,
    OF_VALUES,
    VALUE,
    Columns,
    EstimateColumns,
)


def gathered(
    found: Sequence[tuple[Rows, Result]],
    keys: Columns,
    names: list[str],
    exact: Floats | None,
    likely: bool | None = False,
) -> Answer:
    """`found` has each result with the rows that it is for, which may be all (`...`)."""
    of, results = OF_RATES if VALUE in keys else OF_VALUES, [result for _, result in found]
    shapes = (np.shape(result.value) for rows, result in found if rows is ...)
    shape = np.broadcast_shapes(keys[of.asked].shape, *shapes)
    if len(names) > 1 or "all" in names:
        check_row_count(math.prod(shape), len({result.method for result in results}))
    figures = [of.result, *[of.exact, of.error] * (exact is not None)]
    figures += of.bounds * any(result.bounds for result in results)
    figures += [of.predicted_error] * any(r.predicted_error is not None for r in results)

    def blank(method: str, note: str) -> Columns:
        fills = {METHOD: method, **dict.fromkeys(figures, np.nan), NOTE: note}
        fills |= dict.fromkeys(of.likely if likely else (), np.nan)
        return {
            c: np.full(shape, x, object if c in (METHOD, NOTE) else float) for c, x in fills.items()
        }

    methods: dict[str, Columns] = {}
    if "exact" in names:
        if exact is None:
            raise MethodError("the exact value needs --table and --age", "method")
        methods["exact"] = blank("exact", "") | {of.result: exact}
    for rows, result in found:
        if result.method not in methods:
            methods[result.method] = blank(result.method, "does not apply to this case")
        _enter(result, methods[result.method], rows, of)
    for columns in methods.values() if exact is not None else ():
        columns |= {of.exact: np.asarray(exact), of.error: columns[of.result] - exact}
    return Answer(
        [*methods.values()], keys, basis=_basis(results), estimates=of, inputs=_inputs(results)
    )


def _enter(result: Result, columns: Columns, rows: Rows, of: EstimateColumns) -> None:
    columns[of.result][rows], columns[NOTE][rows] = result.value, result.note
    for ends, figures in (of.bounds, result.bounds), (of.likely, result.likely):
        for column, end in zip(ends, figures or (), strict=False):
            columns[column][rows] = end
    if result.predicted_error is not None:
        columns[of.predicted_error][rows] = result.predicted_error


def _inputs(results: list[Result]) -> dict[str, str]:
    given = {result.method: result.inputs for result in results if result.inputs}
    return {name: given[name].words for name in sorted(given, key=lambda n: given[n].figures)}


def _basis(results: list[Result]) -> list[str]:
    """Names each source of k-numbers once, with its figures if all the contracts share them."""
    lines = list(dict.fromkeys(result.basis for result in results if result.basis))
    if len(lines) < 2:
        return lines
    return list(dict.fromkeys(re.sub(r" = [\d.e-]+( to [\d.e-]+)?", "", line) for line in lines))
