"""A column of results as text for people: to as many decimals as it deserves."""

import math
from typing import Any

import numpy as np

from zinsfuss.jobs.answers import LIKELY, Results
from zinsfuss.output.streams import printable
from zinsfuss.output.writers import COUNTS, is_numeric, rounded

_SAME_SCALE = ("value", "exact", "error", "lower", "upper", "predicted_error", *LIKELY)


def formatted(name: str, report: Results, digits: int | None) -> list[str]:
    column = report.columns[name]
    if not is_numeric(column):
        return [printable(text or "") for text in column]
    suffix = "%" * (name in report.percents)
    numbers = column * (100.0 if suffix else 1.0)
    if name in report.keys or name in COUNTS:
        finite = set(numbers[np.isfinite(numbers)].tolist())
        places = max((len(f"{n:.8f}".rstrip("0").partition(".")[2]) for n in finite), default=0)
    elif digits is not None:
        places = digits
    elif name in report.scientific:
        return [f"{n:.1e}" if math.isfinite(n) else "-" for n in numbers.tolist()]
    elif suffix:
        places = 5
    else:
        peers = name in _SAME_SCALE and "value" in report.columns and "value" not in report.keys
        places = _decimals(
            report.columns.get("exact", report.columns["value"]) if peers else numbers
        )
        if not peers and ((numbers > 0) & (numbers < 1)).any():
            places = max(places, 2)  # or the end of a long column would show as 0
    sign = "+" if name.endswith("error") else ""
    sign += "," * bool(report.figures and name == "value" and np.abs(numbers).max() >= 1e4)
    return [
        "-"
        if not math.isfinite(n)
        else f"{n:{sign}.{places}f}{suffix}"
        if abs(n) < 1e16
        else f"{n:.8e}"
        for n in rounded(name, numbers, places).tolist()
    ]


def _decimals(numbers: Any) -> int:
    """Six, or fewer for large figures and more for small ones."""
    largest = np.abs(numbers[np.isfinite(numbers)]).max(initial=0) if is_numeric(numbers) else 1
    magnitude = math.floor(math.log10(largest)) if largest else 0
    return min(max(3 - magnitude, 6), 15) if magnitude < 2 else max(7 - magnitude, 0)
