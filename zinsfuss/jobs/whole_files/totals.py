"""A whole file's value at each rate, and its expected payments."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from zinsfuss.contracts.valuation import Valuation
from zinsfuss.interest.payment_totals import PaymentTotals
from zinsfuss.jobs.common import interest
from zinsfuss.numerics.arrays import Floats
from zinsfuss.numerics.progress import tracked
from zinsfuss.request.groups import Measures
from zinsfuss.request.question import Question
from zinsfuss.results.answers import Answer, Results, words
from zinsfuss.results.columns import METHOD, RATE, VALUE, Column, Columns, Kind

PAYMENT_COLUMNS = Column("time"), Column("amount", Kind.MONEY, adds_up=True)


def at_each(rates: Sequence[float], question: Question[Answer]) -> Answer:
    """Answers for the same cases, with a set of columns for each rate and method."""
    answers = [question.changed(rate=rate).flat().answer() for rate in tracked(rates)]
    return answers[0]._replace(methods=[each for answer in answers for each in answer.methods])


class Totals:
    """Values add up, and so do the variances of independent lives. Other factors are means."""

    def __init__(self, rates: Sequence[float], keeps_payments: bool) -> None:
        self._rates, self._count = list(rates) or [np.nan], 0
        self._sums: dict[tuple[int, str], dict[Column, float]] = {}  # A key is a rate and a method.
        self._cases = Counter[tuple[int, str]]()
        self.payments = PaymentTotals() if keeps_payments else None

    def add(self, answer: Answer, amounts: Floats) -> None:
        self._count += len(amounts)
        if self.payments and answer.portfolio:
            self.payments.add(Valuation(answer.portfolio).payments(amounts))
        per_rate = len(answer.methods) // len(self._rates)
        for place, columns in enumerate(answer.methods):
            key = place // per_rate, columns[METHOD][0] if METHOD in columns else ""
            self._cases[key] += len(amounts)
            sums = self._sums.setdefault(key, {})
            for column, cells in columns.items():
                if column.adds_up or column.kind is Kind.FACTOR:
                    total = cells.sum() if column.adds_up else np.nansum(cells * columns[VALUE])
                    sums[column] = sums.get(column, 0) + total

    @np.errstate(all="ignore")  # A total of 0 has no duration.
    def results(self, file: str, curve: str | None, measures: Measures) -> Results:
        sums = self._sums or {(place, ""): {VALUE: 0.0} for place in range(len(self._rates))}
        columns: Columns = {RATE: np.array([self._rates[place] for place, _ in sums])}
        if any(method for _, method in sums):
            columns[METHOD] = words(method for _, method in sums)
        is_whole = [self._cases[key] == self._count for key in sums]  # A method may skip some rows.
        for column in dict.fromkeys(column for row in sums.values() for column in row):
            total = np.where(is_whole, [row.get(column, np.nan) for row in sums.values()], np.nan)
            columns[column] = total if column.adds_up else total / columns[VALUE]
        heading = [f"Total of {self._count:,} rows of {file}"]
        if curve and self.payments:
            columns[RATE][:] = interest.equivalent_rate(self.payments.flow(), columns[VALUE][0])
            return Results(heading + interest.curve_heading(curve, measures), columns, [METHOD])
        heading[0] += ", each at its own rate" * bool(np.isnan(self._rates[0]))
        return Results(heading, columns, [RATE, METHOD])
