"""Several methods on a terminal: what a case's rows share is said once, and rivals are ranked."""

import numpy as np

from zinsfuss.jobs.answers import LIKELY, Results, Title
from zinsfuss.numerics.arrays import Ints
from zinsfuss.output.figures import formatted
from zinsfuss.output.ranges import BOUNDS_TITLE, LIKELY_TITLE, with_ranges

Texts = dict[str, list[str]]
_OUTSIDE = "outside the bounds"


def error_table(report: Results, digits: int | None) -> Results:
    """Methods are grouped by their inputs. Without an exact value they keep their order."""
    columns, inputs = report.columns, report.inputs or {}
    given = [inputs.get(method, "") for method in columns["method"]]
    kinds, methods = ["", *dict.fromkeys(inputs.values())], len(set(columns["method"]))
    errors = np.abs(columns.get("error", np.zeros(len(given))))
    ranks = np.array([kinds.index(own) for own in given])
    order = np.lexsort([errors, ranks, np.arange(len(given)) // methods])
    (heading, texts), is_mixed, titles = _texts(report, digits), len(set(given)) > 1, []
    for place, row in enumerate(order):
        if opens := place % methods == 0:
            titles.append(Title(place, _case_words(report, texts, order[place : place + methods])))
        if is_mixed and given[row] and (opens or given[row] != given[order[place - 1]]):
            titles.append(Title(place, f"Given {given[row]}", is_major=False))
    heading += [f"Each method is given {given[0]}"] * (not is_mixed)
    figures = _figures(report, texts)
    shown = {"method": ["  " * is_mixed + own for own in columns["method"]], **figures}
    shown |= _remarks(report)
    ranked = {name: [own[row] for row in order] for name, own in shown.items()}
    return Results(heading, ranked, basis=report.basis, figures=list(figures), titles=titles)


def _result_name(report: Results) -> str:
    return "rate" if "value" in report.keys else "value"


def _figures(report: Results, texts: Texts) -> Texts:
    columns, shown = report.columns, {_result_name(report): texts[_result_name(report)]}
    if "error" in columns:
        with np.errstate(all="ignore"):
            shares = np.abs(columns["error"] / columns["exact"])
        shown |= {"error": texts["error"], "relative": list(map(_relative, shares))}
    if "predicted_error" in columns:
        shown["predicted_error"] = [own * (own.strip() != "-") for own in texts["predicted_error"]]
    return shown


def _remarks(report: Results) -> Texts:
    columns, found = report.columns, report.columns[_result_name(report)]
    remarks = {"note": columns["note"]} if "note" in columns else {}
    if "error" in columns or "lower" not in columns:
        return remarks
    outside = (found < columns["lower"]) | (found > columns["upper"])
    return remarks | ({"": [_OUTSIDE * own for own in outside.tolist()]} if outside.any() else {})


def _texts(report: Results, digits: int | None) -> tuple[list[str], Texts]:
    """The heading, and each column as text. Estimates get the digits that their range deserves."""
    has_likely = LIKELY[0] in report.columns
    if has_likely and "exact" not in report.columns:
        report = with_ranges(report, digits)
    texts = {own: formatted(own, report, digits) for own in report.columns}
    for title, (low, high) in (BOUNDS_TITLE, ("lower", "upper")), (LIKELY_TITLE, LIKELY):
        if low in texts:
            ends = zip(texts[low], texts[high], strict=True)
            texts[title] = ["-" if a == b == "-" else f"{a} to {b}" for a, b in ends]
    return list(report.heading), texts


def _case_words(report: Results, texts: Texts, rows: Ints) -> str:
    def first(column: str) -> str:
        cells = (" ".join(texts[column][row].split()) for row in rows if column in texts)
        return next((cell for cell in cells if cell != "-"), "")

    age = f"age {first('age')} " * ("age" in texts and "age" not in report.implied)
    case = f"{age}for {first('value')}" if "value" in report.keys else f"{age}at {first('rate')}"
    facts = {"exact": "exact", "bounds": BOUNDS_TITLE, "likely": LIKELY_TITLE}
    known = "; ".join(f"{label} {first(own)}" for label, own in facts.items() if first(own))
    return case[0].upper() + case[1:] + f": {known}" * bool(known)


def _relative(share: float) -> str:
    return "-" if not np.isfinite(share) else "0" if share < 1e-14 else f"{share:.1e}"
