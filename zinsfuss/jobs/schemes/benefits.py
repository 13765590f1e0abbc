"""One benefit of some members. Either kind is a portfolio of annuities, each with its weight."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from zinsfuss.base.arrays import Floats, Ints, floats
from zinsfuss.base.limits import MAX_AGE
from zinsfuss.contracts.contract import Annuity
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.valuation import Valuation
from zinsfuss.files.tables.cache import FileCache
from zinsfuss.interest import discount as on_curve
from zinsfuss.interest.curve import JUMP_SLACK
from zinsfuss.interest.discount import Discount, OnCurve
from zinsfuss.jobs.schemes.annuities import annuities_of, discount_of, with_birth_years, with_spouse
from zinsfuss.jobs.schemes.careers import Careers, Earned, earned
from zinsfuss.jobs.schemes.members import rows_of, tranche
from zinsfuss.jobs.schemes.settings import Case, without
from zinsfuss.lives.decrements import DEATH
from zinsfuss.request.schemes import EarlyStart, Formula
from zinsfuss.steps import interest
from zinsfuss.steps.table_ends import is_cut_short, note_table_end

# A member's figures stand in this order. After the value come the value times its mean time of
# payment, the part of it that lies past a curve's end, and its gain if the last forward went on.
FIGURES = VALUE, TIMED, PAST_CURVE, GAIN_PAST_CURVE, SERVICE_COST = range(5)


class Benefit(ABC):
    portfolio: Portfolio
    discount: Discount
    counts: Floats  # Each row stands for so many members.
    is_pension = True

    @abstractmethod
    def figures(self, in_full: bool) -> Floats:
        """An array of (figures, members). Unless it is `in_full`, only the value is right."""

    @abstractmethod
    def amounts(self) -> Floats:
        """What the members have earned of each of the portfolio's annuities, in all."""

    def payments(self) -> Iterator[tuple[Ints, Floats, Floats]]:
        """The years from 0 in which they fall, their times, and their expected amounts."""
        terms, portfolio = self.portfolio.terms, self.portfolio
        opens_year = self.is_pension and terms.get("timing") == "due"
        has_both_ends = terms.get("frequency", 1) != 1 or terms.get("timing") == "continuous"
        if portfolio.fractional == "woolhouse" and np.all(has_both_ends):
            # The formula's late share is then dated a moment before the anniversary.
            portfolio, opens_year = portfolio.changed(keeps_segment=True), True
        for times, amounts in Valuation(portfolio).payments(self.amounts(), range(MAX_AGE)):
            times, amounts = (array.ravel() for array in np.broadcast_arrays(times, amounts))
            years = times + JUMP_SLACK if opens_year else np.maximum(times - JUMP_SLACK, 0)
            yield years.astype(np.intp), times, amounts

    def unit_sums(self, in_full: bool) -> Floats:
        """For each annuity of 1, its value today and, `in_full`, the next of the `FIGURES`."""
        sums = Valuation(self.portfolio).sums(self.discount, int(in_full))
        if not in_full:
            return sums[:1]
        if is_cut_short(self.portfolio):
            note_table_end(self.portfolio, interest.rates_near(self.discount), "1 a year")
        if isinstance(self.discount, OnCurve):
            return sums[[0, on_curve.TIMED, on_curve.BEYOND, on_curve.GAIN]]
        return sums


class FixedPension(Benefit):
    """A pension of a known amount, in payment or deferred. Only the `paid` rows have any."""

    def __init__(self, case: Case, amounts: Floats, cache: FileCache) -> None:
        self._count, self.paid = len(amounts), np.flatnonzero(amounts)
        if len(self.paid) < len(amounts):
            case = rows_of(case, self.paid)
        self.case = with_birth_years(with_spouse(case))
        self.yearly, self.counts = amounts[self.paid], floats(case.get("count", 1))
        self.portfolio, self.discount = annuities_of(self.case, cache), discount_of(case, cache)

    def figures(self, in_full: bool) -> Floats:
        figures, sums = np.zeros((len(FIGURES), self._count)), self.unit_sums(in_full)
        figures[: len(sums), self.paid] = sums.reshape(len(sums), -1) * self.amounts()
        return figures

    def amounts(self) -> Floats:
        return self.yearly * self.counts


class ServiceBenefit(Benefit):
    """What active members get on an exit by these causes.

    The portfolio has an annuity for each model life and each date on which it may leave so.
    """

    def __init__(
        self, case: Case, causes: Sequence[str], careers: Careers, cache: FileCache
    ) -> None:
        self.causes, self.careers, self.is_pension = causes, careers, "lump_sum" not in case
        self._formula = Formula.picked_from(case)
        self._accrual = case["pension" if self.is_pension else "lump_sum"]
        self.counts = np.broadcast_to(floats(case.get("count", 1)), len(case["age"]))
        chances = floats(sum(careers.exits.chances[cause] for cause in causes))
        self._shape, self.exits = chances.shape, np.nonzero(chances)
        self._chances, times = chances[self.exits], careers.exits.times[self.exits[0]]
        models = careers.as_models(case)
        self.discount = discount_of(rows_of(models, self.exits[1]), cache)
        if self.is_pension:
            portfolio, self.shares = self._pensions(models, times, cache)
        else:
            once = {"term": floats(1), "timing": np.asarray("due")}
            portfolio, self.shares = Portfolio([], Annuity, once), floats(1)
        self.portfolio = portfolio.changed(begins_in=times)

    def _pensions(self, models: Case, times: Floats, cache: FileCache) -> tuple[Portfolio, Floats]:
        """And the share of each that is paid, for a reduction or for the chance of a spouse."""
        is_spouses = DEATH in self.causes
        models = with_birth_years(with_spouse(without(models, "valuation_date"), is_spouses))
        case = rows_of(models, self.exits[1])
        case |= {age: case[age] + times for age in ("age", "also_age") if age in case}
        if is_spouses:
            own = without(case, "start_age", "defer", "status") | {"reversion": floats(1)}
            both = annuities_of(own | {"age": case["also_age"]}, cache)
            portfolio = replace(both, lives=both.lives[1:])
        else:
            portfolio = annuities_of(case, cache)
        early, starts = EarlyStart.picked_from(case), case["age"] + portfolio.terms["defer"]
        kept = np.maximum(1 - early.reduction * np.maximum(early.unreduced_age - starts, 0), 0)
        return portfolio, kept * (case["married"] if is_spouses else 1)

    def earned(self, rows: Ints, dates: int) -> Earned:
        times = self.careers.exits.times[:dates, None]
        return earned(self._formula.rows(rows), self._accrual, times)

    def figures(self, in_full: bool) -> Floats:
        careers, sums = self.careers, self.unit_sums(in_full)
        expected = np.zeros((len(sums), *self._shape))
        expected[:, self.exits[0], self.exits[1]] = sums * self._chances * self.shares
        figures = np.zeros((len(FIGURES), len(self.counts)))
        for rows, dates in careers.batches():
            _, _, accrued, accruing = self.earned(rows, dates)
            found = np.zeros((len(FIGURES), len(rows)))
            for models, weights in zip(careers.models, careers.weights, strict=True):
                own = expected[:, :dates].take(models[rows], axis=2)
                found[: len(sums)] += weights[rows] * np.einsum("sdm,dm->sm", own, accrued)
                found[SERVICE_COST] += weights[rows] * np.einsum("dm,dm->m", own[VALUE], accruing)
            figures[:, rows] = found
        return figures * self.counts

    def amounts(self) -> Floats:
        careers, totals = self.careers, np.zeros(self._shape)
        for rows, dates in careers.batches():
            accrued = self.earned(rows, dates).accrued * self.counts[rows]
            cells = np.arange(dates)[:, None, None], careers.models[:, rows]
            np.add.at(totals, cells, accrued[:, None] * careers.weights[:, rows])
        return floats(totals[self.exits] * self._chances * self.shares)


def benefits_of(
    case: Case, careers_of: Callable[[], Careers], cache: FileCache
) -> Iterator[Benefit]:
    """A pension on death is the spouse's own, and so is apart from one on other causes."""
    if "on" not in case:
        name = tranche(case["amount_column"]) if "amount_column" in case else "amount"
        amounts = np.nan_to_num(np.broadcast_to(case[name], len(case["age"])))
        if amounts.any():
            yield FixedPension(case, amounts, cache)
        return
    careers = careers_of()
    on = [cause for cause in dict.fromkeys(case["on"]) if careers.exits.chances[cause].any()]
    if "pension" in case and DEATH in on:
        on.remove(DEATH)
        if "also_age" in case or case.get("married"):
            yield ServiceBenefit(case, [DEATH], careers, cache)
    if on:
        yield ServiceBenefit(case, on, careers, cache)
