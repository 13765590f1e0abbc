"""A whole file's value at each rate, in all or by groups, and its expected payments."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np

from zinsfuss.base.arrays import Floats, Ints, floats
from zinsfuss.base.errors import UsageError, warn
from zinsfuss.base.limits import check_row_count
from zinsfuss.base.progress import tracked
from zinsfuss.cases.selection import Grouping
from zinsfuss.cases.total_payments import TotalPayments
from zinsfuss.files.rows.records import Chunk
from zinsfuss.interest.curve import Curve
from zinsfuss.interest.discount import OnCurve
from zinsfuss.interest.rates import effective
from zinsfuss.request.question import Question
from zinsfuss.request.terms import Measures
from zinsfuss.results import curve_headings
from zinsfuss.results.answers import Answer, Results, in_order, words
from zinsfuss.results.columns import (
    CAVEATS,
    DURATION,
    FUNDED_RATIO,
    METHOD,
    OF_VALUES,
    PERCENTILE,
    RATE,
    SHIFT,
    SPREAD,
    VALUE,
    Column,
    Columns,
    Kind,
)
from zinsfuss.results.headings import capitalised
from zinsfuss.steps import interest
from zinsfuss.steps.compounding import with_nominal_rate
from zinsfuss.text.money import MoneyStyle
from zinsfuss.text.words import column_key

AMOUNT = Column("amount", Kind.MONEY, adds_up=True)
COUNT = Column("count", Kind.AGE, adds_up=True)
_ROWS = Column("rows", adds_up=True)
_GROSS = Column("gross", adds_up=True)  # The value before any assets weights the means.
_RATE_BY_SLOPE = Column("rate times duration")

Scenario = dict[str, float]  # A total is wanted at this rate or shift, and this spread, if any.
_Sums = dict[Column, Floats]  # Each column has a sum for each group.


def scenarios_of(given: Mapping[str, Any]) -> list[Scenario]:
    lists = {name: given[name] for name in ("rate", "shift", "spread") if name in given}
    return [dict(zip(lists, figures, strict=True)) for figures in product(*lists.values())]


def at_each(scenarios: Sequence[Scenario], question: Question[Answer]) -> Answer:
    """Answers for the same cases, with a set of columns for each scenario and method."""
    answers = [question.changed(**scenario).flat().answer() for scenario in tracked(scenarios)]
    return answers[0]._replace(methods=[each for answer in answers for each in answer.methods])


class Totals:
    """Values add up, and so do the variances of independent lives. Other factors are means.

    With no `grouping`, the file is one group.
    """

    def __init__(
        self,
        scenarios: Sequence[Scenario],
        payments: TotalPayments | None,
        grouping: Grouping | None = None,
    ) -> None:
        self._scenarios, self._grouping, self._count = scenarios, grouping, 0
        self._members: _Sums = {column: np.zeros(0) for column in (_ROWS, COUNT, AMOUNT)}
        # A key is the place of a scenario, and a method.
        self._sums: dict[tuple[int, str], _Sums] = {}
        self.payments = payments

    def add(self, answer: Answer, chunk: Chunk, rows: Ints) -> None:
        if PERCENTILE in answer.methods[0]:
            raise UsageError("percentiles do not add up to a total; variances do: give --variance")
        groups = self._grouping.of(chunk, rows) if self._grouping else None
        ones, self._count = np.ones(len(rows)), self._count + len(rows)
        sizes = answer.sizes * ones
        _add_to(self._members, {_ROWS: ones, COUNT: answer.counts * ones, AMOUNT: sizes}, groups)
        for side, weight in answer.payments:
            if self.payments:
                self.payments.add(side, weight * ones)
        per_scenario = len(answer.methods) // len(self._scenarios)
        for place, columns in enumerate(answer.methods):
            gross = columns[VALUE] + answer.assets * sizes
            parts = {_ROWS: ones, _GROSS: gross}
            for column, cells in columns.items():
                if column.adds_up or column.kind is Kind.FACTOR:
                    parts[column] = cells if column.adds_up else np.nan_to_num(cells * gross)
            if FUNDED_RATIO in columns:  # A total that lacks some plans' assets has no ratio.
                parts[FUNDED_RATIO] = columns[FUNDED_RATIO] * gross
            if answer.money:
                parts[_RATE_BY_SLOPE] = np.nan_to_num(columns[RATE] * parts[DURATION])
            key = place // per_scenario, columns[METHOD][0] if METHOD in columns else ""
            _add_to(self._sums.setdefault(key, {}), parts, groups)

    def add_group_of_all(self) -> None:
        """A reader wants it. In data it would be counted twice."""
        if self._grouping:
            count = self._grouping.add_last("all")
            for sums in self._members, *self._sums.values():
                sums |= {c: np.append(_padded(x, count), x.sum()) for c, x in sums.items()}

    def expected_payments(self) -> Results:
        assert self.payments
        flow = self.payments.flow()
        return Results([], {Column("time"): flow.times, AMOUNT: flow.amounts})

    def results(self, file: str, given: Mapping[str, Any], curve: Curve | None) -> Results:
        """A row for each scenario and method and, within that, for each group."""
        nothing = {VALUE: np.zeros(0)}
        sums = self._sums or {(place, ""): nothing for place in range(len(self._scenarios))}
        order = self._grouping.order() if self._grouping else np.zeros(1, np.intp)
        check_row_count(len(sums), len(order))
        keys = [key for key in sums for _ in order]

        def wanted(name: str, usual: float = np.nan) -> Floats:
            return floats([self._scenarios[place].get(name, usual) for place, _ in keys])

        rates = effective(wanted("rate"), given.get("compounding", 1))
        columns: Columns = {RATE: rates + wanted("spread", 0)}
        if any(method for _, method in sums):
            columns[METHOD] = words(method for _, method in keys)
        if self._grouping:
            columns |= {c: np.tile(self._members[c][order], len(sums)) for c in (COUNT, AMOUNT)}
        columns |= self._figures(list(sums.values()), order)
        rate_by_slope = columns.pop(_RATE_BY_SLOPE, None)
        if curve:
            near = interest.rates_near(OnCurve(curve, wanted("spread", 0)))
            self._find_equal_rates(columns, rate_by_slope, near)
        columns |= {c: wanted(c.name) for c in (SHIFT, SPREAD) if c.name in self._scenarios[0]}
        if "compounding" in given:
            columns = with_nominal_rate(columns, given["compounding"])
        labels = self._labels(order, len(sums), columns)
        shown_as_given = [*labels, METHOD, SHIFT, SPREAD]
        if not curve:
            shown_as_given.insert(len(labels), RATE)
        currency = given.get("currency", MoneyStyle() if labels else None)
        heading = self._heading(file, given, curve)
        return Results(heading, labels | columns, shown_as_given, currency=currency)

    @np.errstate(all="ignore")
    def _find_equal_rates(
        self, columns: Columns, rate_by_slope: Floats | None, near: Floats
    ) -> None:
        """On a curve, `rate` is the one flat rate that gives the same total."""
        if rate_by_slope is not None:
            # To the first order, plans together have the mean of their rates of equal value.
            columns[RATE] = rate_by_slope / columns[DURATION]
        elif self._grouping:  # It would need each group's payments.
            del columns[RATE]
        if self.payments and not self._grouping:
            columns[RATE][:] = self.payments.rates(columns[VALUE], near)

    def _heading(self, file: str, given: Mapping[str, object], curve: Curve | None) -> list[str]:
        title, wanted = f"Total of {self._count:,} rows of {file}", self._scenarios[0]
        if not (curve or "rate" in wanted):
            title += ", each at its own rate"
        if "shift" in wanted:
            title += " plus the shift"
        if not curve:
            return [title]
        lines = [title, *curve_headings.of_curve(curve)]
        if self.payments and not self._grouping:
            lines += curve_headings.of_columns(curve, Measures.picked_from(given))
        return lines

    @np.errstate(all="ignore")  # A total of 0 has no duration.
    def _figures(self, sums: Sequence[_Sums], order: Ints) -> Columns:
        def totals(column: Column, of: Sequence[_Sums] = sums) -> Floats:
            each = (_padded(one.get(column, np.full(len(order), np.nan)), len(order)) for one in of)
            return np.concatenate([figures[order] for figures in each])

        # A method may skip some rows, and then has no total.
        is_part = totals(_ROWS) < totals(_ROWS, [self._members] * len(sums))
        columns = dict.fromkeys(c for one in sums for c in one if c not in (_ROWS, _GROSS))
        return {
            c: np.where(is_part, np.nan, totals(c) / (1 if c.adds_up else totals(_GROSS)))
            for c in columns
        }

    def _labels(self, order: Ints, repeats: int, beside: Columns) -> Columns:
        """The cells that name each group, under the file's own headers where those are free."""
        if not self._grouping:
            return {}
        taken, labels = {column.name for column in beside}, self._grouping.labels
        return {
            Column(f"{header}_2" if column_key(header) in taken else header, Kind.TEXT): words(
                [labels[group][place] for group in order] * repeats
            )
            for place, header in enumerate(self._grouping.headers)
        }


def _add_to(sums: _Sums, parts: Columns, groups: Ints | None) -> None:
    for column, cells in parts.items():
        more = floats(cells.sum(keepdims=True) if groups is None else np.bincount(groups, cells))
        earlier = sums.get(column, np.zeros(0))
        sums[column] = _padded(earlier, len(more)) + _padded(more, len(earlier))


def _padded(sums: Floats, count: int) -> Floats:
    """The groups that have turned up since have nothing yet."""
    return np.append(sums, np.zeros(max(count - len(sums), 0)))


def of_plans(total: Results, money: MoneyStyle) -> Results:
    """The ends of the plans' ranges were added up, which the total must own to."""
    caveat = "the ranges are added up, as if all plans erred the same way"
    columns = {column: cells for column, cells in total.columns.items() if column is not AMOUNT}
    columns = in_order(columns | {CAVEATS: words([caveat] * len(columns[VALUE]))})
    if np.isnan(columns.get(FUNDED_RATIO, 0)).any():
        warn("a total has no funded status where a plan lacks plan_assets; type 0 if it has none")
    heading = [*total.heading, capitalised(caveat)]
    return total._replace(
        heading=heading, columns=columns, estimates=OF_VALUES, money=money, currency=None
    )
