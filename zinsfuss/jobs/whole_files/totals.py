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
from zinsfuss.readers.files.money import MoneyStyle
from zinsfuss.request.groups import Measures
from zinsfuss.request.question import Question
from zinsfuss.results import curve_headings
from zinsfuss.results.answers import Answer, Results, in_order, words
from zinsfuss.results.columns import (
    CAVEATS,
    DURATION,
    METHOD,
    OF_VALUES,
    RATE,
    SHIFT,
    SPREAD,
    VALUE,
    Column,
    Columns,
    Kind,
)
from zinsfuss.results.headings import capitalised

PAYMENT_COLUMNS = Column("time"), Column("amount", Kind.MONEY, adds_up=True)
_GROSS = Column("gross", adds_up=True)  # The value before any assets weights the means.
_RATE_BY_SLOPE = Column("rate times duration")

Scenario = dict[str, float]  # A total is wanted at this rate or shift, and this spread, if any.


def scenarios_of(given: Mapping[str, Any]) -> list[Scenario]:
    lists = {name: given[name] for name in ("rate", "shift", "spread") if name in given}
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
            gross = columns[VALUE] + answer.assets * amounts
            parts = {c: cells * gross for c, cells in columns.items() if c.kind is Kind.FACTOR}
            parts |= {c: cells for c, cells in columns.items() if c.adds_up}
            parts[_GROSS] = gross
            if answer.money:
                parts[_RATE_BY_SLOPE] = columns[RATE] * parts[DURATION]
            for column in (c for c in (_GROSS, *columns, _RATE_BY_SLOPE) if c in parts):
                total = parts[column].sum() if column.adds_up else np.nansum(parts[column])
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
            columns[column] = total if column.adds_up else total / columns[_GROSS]
        columns.pop(_GROSS, None)
        if (weighted := columns.pop(_RATE_BY_SLOPE, None)) is not None and curve:
            # To the first order, plans together have the mean of their rates of equal value.
            columns[RATE] = weighted / columns[DURATION]
        heading = [f"Total of {self._count:,} rows of {file}"]
        if curve:
            heading += curve_headings.of_curve(curve)
        else:
            heading[0] += ", each at its own rate" * bool(np.isnan(typed[0]))
        if "shift" in scenarios[0]:
            heading[0] += " plus the shift"
            columns[SHIFT] = np.array([scenario["shift"] for scenario in scenarios])
        if curve and self.payments:
            heading += curve_headings.of_columns(curve, Measures.picked_from(given))
            flow = self.payments.flow()
            columns[RATE][:] = [interest.equivalent_rate(flow, value) for value in columns[VALUE]]
        if "spread" in scenarios[0]:
            columns[SPREAD] = spreads
        if "compounding" in given:
            columns = with_nominal_rate(columns, given["compounding"])
        return Results(heading, columns, [*[RATE] * (not curve), METHOD, SHIFT, SPREAD])


def of_plans(total: Results, money: MoneyStyle) -> Results:
    """The ends of the plans' ranges were added up, which the total must own to."""
    caveat = "the ranges are added up, as if all plans erred the same way"
    columns = in_order(total.columns | {CAVEATS: words([caveat] * len(total.columns[VALUE]))})
    heading = [*total.heading, capitalised(caveat)]
    return total._replace(heading=heading, columns=columns, estimates=OF_VALUES, money=money)
