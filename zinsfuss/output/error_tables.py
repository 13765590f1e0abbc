"""Several methods on a terminal: what a case's rows share is said once, and rivals are ranked."""

import numpy as np

from zinsfuss.base.arrays import Ints
from zinsfuss.output.figures import Texts, formatted
from zinsfuss.output.ranges import BOUNDS, LIKELY_RANGE, from_to, with_ranges
from zinsfuss.results.answers import Results, Title, words
from zinsfuss.results.columns import AGE, METHOD, NOTE, VALUE, Column, EstimateColumns, Kind, text

_RELATIVE, _REMARK = Column("relative", Kind.RELATIVE_ERROR), text("")


def error_table(report: Results, of: EstimateColumns, digits: int | None) -> Results:
    """Methods are grouped by their inputs. Without an exact value they keep their order."""
    columns, inputs = report.columns, report.inputs or {}
    given = [inputs.get(method, "") for method in columns[METHOD]]
    kinds, methods = ["", *dict.fromkeys(inputs.values())], len(set(columns[METHOD]))
    errors = np.abs(columns.get(of.error, np.zeros(len(given))))
    ranks = np.array(list(map(kinds.index, given)))
    order = np.lexsort([errors, ranks, np.arange(len(given)) // methods])
    (heading, texts), is_mixed, titles = _texts(report, of, digits), len(set(given)) > 1, []
    for place, row in enumerate(order):
        opens = place % methods == 0
        if opens:
            titles.append(Title(place, _case(report, of, texts, order[place : place + methods])))
        if is_mixed and given[row] and (opens or given[row] != given[order[place - 1]]):
            titles.append(Title(place, f"Given {given[row]}", is_major=False))
    if not is_mixed:
        heading.append(f"Each method is given {given[0]}")
    figures = _figures(report, of, texts)
    indent = "  " if is_mixed else ""
    shown = {METHOD: [indent + method for method in columns[METHOD]], **figures}
    ranked = {c: words(cells)[order] for c, cells in (shown | _remarks(report, of)).items()}
    return Results(heading, ranked, basis=report.basis, figures=list(figures), titles=titles)


def _figures(report: Results, of: EstimateColumns, texts: Texts) -> Texts:
    columns, shown = report.columns, {of.result: texts[of.result]}
    if of.error in columns:
        with np.errstate(all="ignore"):
            shares = np.abs(columns[of.error] / columns[of.exact])
        shown |= {of.error: texts[of.error], _RELATIVE: list(map(_relative, shares))}
    if of.predicted_error in columns:
        shown[of.predicted_error] = [x * (x.strip() != "-") for x in texts[of.predicted_error]]
    return shown


def _remarks(report: Results, of: EstimateColumns) -> Texts:
    columns, (lower, upper) = report.columns, of.bounds
    remarks = {NOTE: list(columns[NOTE])} if NOTE in columns else {}
    if of.error not in columns and lower in columns:
        outside = (columns[of.result] < columns[lower]) | (columns[of.result] > columns[upper])
        if outside.any():
            remarks[_REMARK] = np.where(outside, "outside the bounds", "").tolist()
    return remarks


def _texts(report: Results, of: EstimateColumns, digits: int | None) -> tuple[list[str], Texts]:
    """The heading, and each column as text. Estimates get the digits that their range deserves."""
    if of.likely[0] in report.columns and of.exact not in report.columns:
        report = with_ranges(report, of, digits)
    texts = {column: formatted(column, report, digits) for column in report.columns}
    for both, (low, high) in (BOUNDS, of.bounds), (LIKELY_RANGE, of.likely):
        if low in texts:
            texts[both] = from_to(texts[low], texts[high])
    return list(report.heading), texts


def _case(report: Results, of: EstimateColumns, texts: Texts, rows: Ints) -> str:
    """The line above a case's methods."""

    def first(column: Column) -> str:
        cells = (" ".join(texts[column][row].split()) for row in rows if column in texts)
        return next((cell for cell in cells if cell != "-"), "")

    age = f"age {first(AGE)} " if AGE in texts and AGE not in report.implied else ""
    case = f"{age}{'for' if of.asked is VALUE else 'at'} {first(of.asked)}"
    shared = {"exact": of.exact, "bounds": BOUNDS, "likely": LIKELY_RANGE}
    known = "; ".join(f"{word} {first(column)}" for word, column in shared.items() if first(column))
    if known:
        case += f": {known}"
    return case[0].upper() + case[1:]


def _relative(share: float) -> str:
    if not np.isfinite(share):
        return "-"
    return "0" if share < 1e-14 else f"{share:.1e}"
