"""Expected payments: the one thing that every contract becomes, and its one valuation."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.base.arrays import Floats, batches, floats, require, scalar_or_array
from zinsfuss.base.errors import ZinsfussError, note
from zinsfuss.base.limits import MAX_ORDER
from zinsfuss.base.progress import tracked
from zinsfuss.base.roots import Brackets, newton
from zinsfuss.base.series import rising
from zinsfuss.base.wording import counted, option
from zinsfuss.interest.curve import JUMP_SLACK, Curve, SegmentRates
from zinsfuss.interest.rates import checked_rates, force, percent

CELLS_AT_ONCE = 2**18
_SLOTS_A_YEAR = 1000
_JUMPS = [_SLOTS_A_YEAR * year for year in SegmentRates.jumps]


class Stream(ABC):
    """Payments of which the higher sums are known."""

    @abstractmethod
    def higher_sums(self, rate: ArrayLike, order: int) -> Floats:
        """B_0 … B_order along a new first axis: B_n = Σ t(t+1)…(t+n−1)/n! · c_t v^t."""

    def value(self, rate: ArrayLike) -> Floats:
        """The present value at an effective annual rate."""
        return scalar_or_array(self.higher_sums(rate, 0)[0])

    def duration(self, rate: ArrayLike) -> Floats:
        """Macaulay's duration, the mean time of payment. Divide by 1 + i for the modified one."""
        value, first = self.higher_sums(rate, 1)
        with np.errstate(all="ignore"):
            return scalar_or_array(first / value)

    def convexity(self, rate: ArrayLike) -> Floats:
        """The second derivative of the value in the rate, over the value (modified convexity)."""
        value, _, second = self.higher_sums(rate, 2)
        with np.errstate(all="ignore"):
            return scalar_or_array(2 * second / value / (1 + floats(rate)) ** 2)


class _Later(Stream):
    def __init__(self, whole: Stream, at_once: Floats) -> None:
        self._whole, self._at_once = whole, at_once

    def higher_sums(self, rate: ArrayLike, order: int) -> Floats:
        sums = self._whole.higher_sums(rate, order)
        return np.concatenate([sums[:1] - self._at_once, sums[1:]])


class CashFlow(Stream):
    """Amounts expected at times, in years from now.

    Parameters
    ----------
    times
        These are the times of payment, in years from now.
    amounts
        There is one for each time. Any leading axes hold several streams on the same dates, and
        broadcast with rates.

    Examples
    --------
    >>> bond = CashFlow([1, 2, 3], [5, 5, 105])
    >>> print(bond.value(0.05).round(9), bond.duration(0.05).round(4), bond.rate(100).round(9))
    100.0 2.8594 0.05
    """

    def __init__(self, times: ArrayLike, amounts: ArrayLike) -> None:
        self.times, self.amounts = floats(times), floats(amounts)
        if self.times.ndim != 1 or self.amounts.shape[-1:] != self.times.shape:
            raise ZinsfussError("a cash flow needs one amount for each time")
        for bad in self.times[~((self.times >= 0) & (self.times < np.inf))][:1]:
            raise ZinsfussError(f"a payment's time must be 0 or later, not {bad:g}", "time")
        if not np.isfinite(self.amounts).all():
            raise ZinsfussError("a payment is too large, or is not a number", "amount")

    def __repr__(self) -> str:
        dates = counted(len(self.times), "date")
        if len(self.times):
            dates += f" from year {self.times.min():.4g} to {self.times.max():.4g}"
        if self.amounts.ndim > 1:
            return f"<CashFlow of {np.prod(self.amounts.shape[:-1]):,} streams on {dates}>"
        return f"<CashFlow of {self.amounts.sum():,.8g} in all, on {dates}>"

    def _repr_html_(self) -> str | None:
        from zinsfuss.base.display import figures_as_html

        is_one = self.amounts.ndim == 1
        return figures_as_html(self, time=self.times, amount=self.amounts) if is_one else None

    def value(self, rate: ArrayLike | Curve) -> Floats:
        """The present value at an effective annual rate, or on a curve."""
        if isinstance(rate, Curve):
            return scalar_or_array(self.amounts @ rate.discount(self.times))
        return super().value(rate)

    def higher_sums(self, rate: ArrayLike, order: int) -> Floats:
        if not 0 <= order <= 2 * MAX_ORDER + 2:
            raise ZinsfussError(f"an order must be from 0 to {MAX_ORDER}", "order")
        rates, weights = checked_rates(rate), rising(self.times, order)
        shape, deltas, streams = _rows(self, force(rates))
        sums = np.empty((order + 1, len(deltas)))
        with np.errstate(over="ignore", invalid="ignore"):
            for rows in batches(len(deltas), CELLS_AT_ONCE // (len(self.times) + 1) + 1):
                present = streams[rows] * np.exp(-deltas[rows, None] * self.times)
                sums[:, rows] = [(present * weight).sum(axis=1) for weight in weights]
        sums = sums.reshape(order + 1, *shape)
        require(
            np.isfinite(sums),
            rates,
            lambda bad: f"at {percent(bad)} the value is too large to compute",
            "rate",
        )
        return sums

    def rate(self, value: ArrayLike, near: float = 0) -> Floats:
        """The rate that gives `value`; if payments of mixed sign allow several, that nearest."""
        if not has_negatives(self):
            return _only_rate(self, floats(value))
        if self.amounts.ndim > 1:
            raise ZinsfussError("streams with negative payments are solved one at a time")
        rates = [nearest_root(self, one, near) for one in tracked(floats(value).ravel().tolist())]
        return scalar_or_array(np.reshape(rates, np.shape(value)))


def by_date(times: ArrayLike, amounts: ArrayLike) -> CashFlow:
    """In order of time, with the amounts of one date added up."""
    dates, places = np.unique(floats(times), return_inverse=True)
    return CashFlow(dates, np.bincount(places, floats(amounts)))


def stack(flows: Sequence[CashFlow]) -> CashFlow:
    """Several streams on their common dates."""
    times = np.unique(np.concatenate([flow.times for flow in flows]))
    amounts = [
        np.bincount(np.searchsorted(times, flow.times), flow.amounts, len(times)) for flow in flows
    ]
    return CashFlow(times, amounts)


def has_negatives(flow: Stream) -> bool:
    return isinstance(flow, CashFlow) and bool((flow.amounts < 0).any())


def check_reachable(value: Floats, floor: Floats) -> None:
    """Positive payments can be worth anything above `floor`, the part that is paid at once."""
    require(
        (value > floor) & (value < np.inf),
        value,
        lambda bad: (
            f"no rate gives {bad:.10g}: the reachable range is every value above {floor.max():.10g}"
        ),
        "value",
    )


def upfront(flow: CashFlow) -> Floats:
    """What is paid at once, and so does not depend on the rate."""
    return floats(flow.amounts[..., flow.times == 0].sum(axis=-1))


def later(flow: CashFlow) -> CashFlow:
    return CashFlow(flow.times[flow.times > 0], flow.amounts[..., flow.times > 0])


def without(flow: Stream, at_once: Floats) -> Stream:
    """As `later`, where the payments may be known only by their sums."""
    return later(flow) if isinstance(flow, CashFlow) else _Later(flow, at_once)


def _rows(flow: CashFlow, figures: Floats) -> tuple[tuple[int, ...], Floats, Floats]:
    """Figures and streams broadcast together and flattened to one row per case."""
    shape = np.broadcast_shapes(figures.shape, flow.amounts.shape[:-1])
    column = np.broadcast_to(figures, shape).ravel()
    streams = np.broadcast_to(flow.amounts, (*shape, len(flow.times)))
    return shape, column, streams.reshape(len(column), len(flow.times))


def _only_rate(flow: CashFlow, value: Floats) -> Floats:
    """Newton's method on ln(value), which is convex in δ and so converges from any start."""
    floor, flow = upfront(flow), later(flow)
    if not (flow.amounts > 0).any(axis=-1).all():
        raise ZinsfussError(
            f"nothing is paid after time 0, so every rate gives {floor.max():.10g}", "value"
        )
    check_reachable(value, floor)
    shape, targets, streams = _rows(flow, floats(np.log(value - floor)))
    deltas = np.zeros(len(targets))
    for rows in batches(len(targets), CELLS_AT_ONCE // len(flow.times) + 1):
        with np.errstate(divide="ignore"):
            logs = np.log(streams[rows])
        gap = partial(_gap_and_duration, logs, flow.times, targets[rows])
        deltas[rows] = newton(gap, deltas[rows], small_step=0, small_gap=1e-11, most_steps=100).at
    deltas = deltas.reshape(shape)
    require(
        (deltas > -36) & (deltas < 700),
        value,
        lambda bad: f"the rate behind {bad:.10g} is too extreme to write as a number",
        "value",
    )
    return scalar_or_array(np.expm1(deltas))


def _gap_and_duration(
    logs: Floats, times: Floats, targets: Floats, deltas: Floats
) -> tuple[Floats, Floats]:
    """From the logarithms of the payments and of the wanted values, so that nothing overflows."""
    exponents = logs - deltas[:, None] * times
    peak = exponents.max(axis=1)
    present = np.exp(exponents - peak[:, None])
    total = present.sum(axis=1)
    return peak + np.log(total) - targets, present @ times / total


def nearest_root(
    flow: CashFlow,
    value: float,
    near: float,
    present_value: Callable[[CashFlow, Floats], Floats] = CashFlow.value,
    lowest: float = -1,
    sought: str = "rate",
) -> float:
    """Of the rates or spreads above `lowest` at which the flow has this value."""

    net = by_date([0, *flow.times], [-value, *flow.amounts])
    reach = 600 / max(net.times[-1], 130)
    grid = np.expm1(reach * np.linspace(-1, 1, 4001) ** 3) + (1 + lowest)
    brackets = Brackets(grid[:, None], present_value(net, grid)[:, None], near=lowest)
    if not brackets.count.item():
        values = present_value(flow, grid)
        raise ZinsfussError(
            f"no {sought} from {grid[0]:.0%} to {grid[-1]:.0%} gives {value:.10g}: the reachable "
            f"range there is {values.min():.6g} to {values.max():.6g}",
            "value",
        )
    ranks = range(brackets.count.item())
    roots = np.concatenate([brackets.root(partial(present_value, net), rank) for rank in ranks])
    # Descartes' rule: one change of sign allows only one rate.
    changes = np.count_nonzero(np.diff(np.sign(net.amounts[net.amounts != 0])))
    if changes > 1 or len(roots) > 1:
        found = ", ".join(percent(round(one, 8)) for one in roots)
        advice = f"; {option('near')} picks one" if len(roots) > 1 else ""
        note(f"the payments change sign, so the {sought} may not be unique; found {found}{advice}")
    return float(roots[np.argmin(np.abs(roots - checked_rates(near, "near")))])


class PaymentTotals:
    """Payments of one sign within a thousandth of a year become one, at their mean time.

    A date that stands alone is kept. Otherwise a value moves by at most δ²/8 millionths of itself.
    """

    def __init__(self) -> None:
        self._amounts, self._moments = np.zeros(0), np.zeros(0)

    def add(self, payments: Iterable[tuple[Floats, Floats]]) -> None:
        for times, amounts in payments:
            scaled, amounts = times.ravel() * _SLOTS_A_YEAR, amounts.ravel()
            nearest = np.rint(scaled)
            for jump in _JUMPS:  # Payments on either side of it have different segment rates.
                nearest[(nearest == jump) & (scaled < jump - _SLOTS_A_YEAR * JUMP_SLACK)] -= 1
            slots = 2 * nearest.astype(np.intp) + (amounts < 0)
            more = slots.max(initial=-1) + 1 - len(self._amounts)
            if more > 0:
                self._amounts, self._moments = (
                    np.pad(totals, (0, more)) for totals in (self._amounts, self._moments)
                )
            np.add.at(self._amounts, slots, amounts)
            np.add.at(self._moments, slots, amounts * (scaled - nearest))

    def flow(self) -> CashFlow:
        slots = np.flatnonzero(self._amounts)
        times = (slots // 2 + self._moments[slots] / self._amounts[slots]) / _SLOTS_A_YEAR
        return by_date(times.round(12), self._amounts[slots])
