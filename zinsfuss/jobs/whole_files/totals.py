"""A whole file's value at each rate, and its expected payments."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np

from zinsfuss.contracts.valuation import Valuation
from zinsfuss.interest.curve import Curve
from zinsfuss.interest.payment_totals import PaymentTotals
from zinsfuss.interest.rates import effective
from zinsfuss.jobs.common import interest
from zinsfuss.jobs.common.compounding import with_nominal_rate
from zinsfuss.numerics.arrays import Floats
from zinsfuss.numerics.progress import tracked
from zinsfuss.request.groups import Measures
from zinsfuss.request.question import Question
from zinsfuss.results import curve_headings
from zinsfuss.results.answers import Answer, Results, words
from zinsfuss.results.columns import METHOD, RATE, SPREAD, VALUE, Column, Columns, Kind

PAYMENT_COLUMNS = Column("time"), Column("amount", Kind.MONEY, adds_up=True)


Scenario = dict[str, float]  # A total is wanted at this rate, this spread, both or neither.


def scenarios_of(given: Mapping[str, Any]) -> list[Scenario]:
    lists = {name: given[name] for name in ("rate", "spread") if name in given}
    return [dict(zip(lists, figures, strict=True)) for figures in product(*lists.values())]


def at_each(scenarios: Sequence[Scenario], question: Question[Answer]) -> Answer:
    """Answers for the same cases, with a set of columns for each scenario and method."""
    answers = [question.changed(**scenario).flat().answer() for scenario in tracked(scenarios)]
    return answers[0]._replace(methods=[each for answer in answers for each in answer.methods])


class Totals:
    """Values add up, and so do the variances of independent lives. Other factors are means."""

    def __init__(self, scenarios: Sequence[Scenario], keeps_payments: bool) -> None:
        self._scenarios, self._count = scenarios, 0
        # A key is the place of a scenario, and a method.
        self._sums: dict[tuple[int, str], dict[Column, float]] = {}
        self._cases = Counter[tuple[int, str]]()
        self.payments = PaymentTotals() if keeps_payments else None

    def add(self, answer: Answer, amounts: Floats) -> None:
        self._count += len(amounts)
        if self.payments and answer.portfolio:
            self.payments.add(Valuation(answer.portfolio).payments(amounts))
        per_scenario = len(answer.methods) // len(self._scenarios)
        for place, columns in enumerate(answer.methods):
            key = place // per_scenario, columns[METHOD][0] if METHOD in columns else ""
            self._cases[key] += len(amounts)
            sums = self._sums.setdefault(key, {})
            for column, cells in columns.items():
                if column.adds_up or column.kind is Kind.FACTOR:
                    total = cells.sum() if column.adds_up else np.nansum(cells * columns[VALUE])
                    sums[column] = sums.get(column, 0) + total

    @np.errstate(all="ignore")  # A total of 0 has no duration.
    def results(self, file: str, given: Mapping[str, Any], curve: Curve | None) -> Results:
        sums = self._sums or {(place, ""): {VALUE: 0.0} for place in range(len(self._scenarios))}
        scenarios = [self._scenarios[place] for place, _ in sums]
        typed, spreads = np.array(
            [(s.get("rate", np.nan), s.get("spread", 0)) for s in scenarios]
        ).T
        columns: Columns = {RATE: effective(typed, given.get("compounding", 1)) + spreads}
        if any(method for _, method in sums):
            columns[METHOD] = words(method for _, method in sums)
        is_whole = [self._cases[key] == self._count for key in sums]  # A method may skip some rows.
        for column in dict.fromkeys(column for row in sums.values() for column in row):
            total = np.where(is_whole, [row.get(column, np.nan) for row in sums.values()], np.nan)
            columns[column] = total if column.adds_up else total / columns[VALUE]
        heading = [f"Total of {self._count:,} rows of {file}"]
        if curve:
            heading += curve_headings.of_curve(curve)
        else:
            heading[0] += ", each at its own rate" * bool(np.isnan(typed[0]))
        if curve and self.payments:
            heading += curve_headings.of_columns(curve, Measures.picked_from(given))
            flow = self.payments.flow()
            columns[RATE][:] = [interest.equivalent_rate(flow, value) for value in columns[VALUE]]
        if "spread" in scenarios[0]:
            columns[SPREAD] = spreads
        if "compounding" in given:
            columns = with_nominal_rate(columns, given["compounding"])
        return Results(heading, columns, [*[RATE] * (not curve), METHOD, SPREAD])
