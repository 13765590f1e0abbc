"""A whole file's value at each rate, and its expected payments."""

from collections.abc import Sequence

import numpy as np

from zinsfuss.contracts.valuation import Valuation
from zinsfuss.interest.payment_totals import PaymentTotals
from zinsfuss.jobs.answers import Answer, Columns, Results
from zinsfuss.jobs.common import interest as curves
from zinsfuss.jobs.question import Question
from zinsfuss.jobs.request import Measures
from zinsfuss.jobs.whole_files.rows import SCALED
from zinsfuss.numerics.arrays import Floats


def at_each(rates: Sequence[float], question: Question[Answer]) -> Answer:
    """Of the same cases, with a set of columns for each rate and method."""
    answers = [question.changed(rate=rate).flat().answer() for rate in rates]
    return answers[0]._replace(methods=[own for answer in answers for own in answer.methods])


class Totals:
    """Amounts add up, and so do the variances of independent lives.

    Durations and convexities are means, weighted by value.
    """

    def __init__(self, rates: Sequence[float], tallies: bool) -> None:
        self._rates, self._count = rates, 0
        self._sums: dict[tuple[int, str], dict[str, float]] = {}  # by rate and method
        self.tally = PaymentTotals() if tallies else None

    def add(self, answer: Answer, amounts: Floats) -> None:
        self._count += len(amounts)
        if self.tally and answer.portfolio:
            self.tally.add(Valuation(answer.portfolio).payments(amounts))
        per_rate = len(answer.methods) // max(len(self._rates), 1)
        for place, columns in enumerate(answer.methods):
            method = columns["method"][0] if "method" in columns else ""
            sums = self._sums.setdefault((place // per_rate, method), {"cases": 0})
            sums["cases"] += len(amounts)
            for name, figure in _added(columns).items():
                sums[name] = sums.get(name, 0) + figure

    def results(self, file: str, curve: str | None, measures: Measures) -> Results:
        sums = self._sums or {
            (n, ""): {"cases": 0, "value": 0} for n in range(len(self._rates) or 1)
        }
        rates = np.array([self._rates[place] if self._rates else np.nan for place, _ in sums])
        columns: Columns = {"rate": rates}
        if any(method for _, method in sums):
            columns["method"] = [method for _, method in sums]
        rows = list(sums.values())
        is_whole = np.array([row["cases"] == self._count for row in rows])  # a method may skip some
        for name in dict.fromkeys(name for row in rows for name in row if name != "cases"):
            columns[name] = np.where(is_whole, [row.get(name, np.nan) for row in rows], np.nan)
            if not SCALED.fullmatch(name):
                with np.errstate(all="ignore"):
                    columns[name] /= columns["value"]
        heading = [f"Total of {self._count:,} rows of {file}"]
        if curve and self.tally:
            columns["rate"][:] = curves.equivalent_rate(self.tally.flow(), columns["value"][0])
            heading += curves.words(curve, measures)
        elif not self._rates:
            heading[0] += ", each at its own rate"
        return Results(heading, columns, ["method"] if curve else ["rate", "method"])


def _added(columns: Columns) -> dict[str, float]:
    figures = {n: own for n, own in columns.items() if n not in ("rate", "method", "note")}
    return {
        name: own.sum() if SCALED.fullmatch(name) else np.nansum(own * columns["value"])
        for name, own in figures.items()
    }
