"""Gross premiums for 100,000 policies, against a numba loop and heavylight's term assurance."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import compiled
import numpy as np
import peers
from measuring import Line, against_copy, best_times, line, write_csv

import zinsfuss

POLICIES = 100_000
COSTS, LAPSES = np.array([0.25, 30, 1.5, 0.05, 10, 100]), np.array([0.1, 0.04])
TYPED = "--expense=first=25%+30+1.5/1000,renewal=5%+10,claim=100", "--lapse=1=10%,2-=4%"
TABLE = "us-2000-male"


def pricing(folder: Path) -> Iterator[Line]:
    qx, generator = zinsfuss.load_table(TABLE).qx, np.random.default_rng(1952)
    ages, terms = generator.integers(20, 66, POLICIES), generator.integers(5, 41, POLICIES)
    book = ages, terms, generator.integers(10, 1000, POLICIES) * 1000.0

    def own(figures: np.ndarray) -> np.ndarray:
        return figures * generator.uniform(0.5, 1.5, (POLICIES, len(figures)))

    products = generator.choice([0.8, 1, 1.3], (POLICIES, 1))
    bases = {
        "one basis of expenses and lapses": (0.03, COSTS, LAPSES),
        "each with its own expenses": (0.03, own(COSTS), LAPSES),
        "three bases of expenses and lapses": (0.03, COSTS * products, LAPSES * products),
        "each with its own rate": (generator.uniform(0.001, 0.08, POLICIES), COSTS, LAPSES),
        "each with its own expenses and lapses": (0.03, own(COSTS), own(LAPSES)),
    }
    for work, (rates, costs, lapses) in bases.items():
        by_row = (np.broadcast_to(x, (POLICIES, x.shape[-1])) for x in (costs, lapses))
        loop = partial(
            compiled.gross_premiums, qx, *book, np.broadcast_to(rates, POLICIES), *by_row
        )
        ours = partial(_endowments, qx, *book, rates, costs.T.copy(), lapses.T.copy())
        np.testing.assert_allclose(ours(), loop(), rtol=1e-11)
        mine, theirs = best_times(ours, loop, repeats=25)
        yield line(f"Gross premiums of endowments, {work}", mine, "a numba loop", theirs)

    ours, theirs = (partial(f, qx, *book, 0.03) for f in (_term_cover, peers.term_in_heavylight))
    np.testing.assert_allclose(ours(), theirs(), rtol=1e-10)
    mine, other = best_times(ours, theirs, repeats=2)
    yield line("Monthly term cover, with lapses", mine, "heavylight's TermAssurance", other)

    yield from _reserves(*book)

    file = write_csv(folder / "book.csv", "age,term,amount", "{},{},{}", *book)
    command = "premium", "--table", TABLE, "--rate", "3%", "--kind", "endowment", *TYPED
    found, rows = against_copy("The endowments through `premium --input`", file, *command)
    np.testing.assert_allclose(rows["value"], _endowments(qx, *book, 0.03, COSTS, LAPSES), 1e-11)
    yield found


def _reserves(ages: np.ndarray, terms: np.ndarray, sums: np.ndarray) -> Iterator[Line]:
    curve = zinsfuss.Curve(range(1, 51), 0.035 - 0.02 * np.exp(-np.arange(1, 51) / 8))
    gross = dict(typed[2:].split("=", 1) for typed in TYPED)

    def reserves(rate, rows=slice(None), **policy):
        book = {"kind": "endowment", "term": terms[rows], "amount": sums[rows]}
        return zinsfuss.reserve(TABLE, ages[rows], rate, **book, **policy)

    # One policy alone goes to the plain engine.
    alone, among = (reserves(curve, rows, variance=True, **gross) for rows in (0, slice(50)))
    for column in "value", "variance":
        right = alone[column]
        np.testing.assert_allclose(among[column][: len(right)], right, rtol=1e-9, atol=1e-6)
    on_curve, flat, with_expenses, net = best_times(
        partial(reserves, curve, **gross),
        partial(reserves, 0.03, **gross),
        partial(reserves, 0.03, variance=True, **gross),
        partial(reserves, 0.03, variance=True),
    )
    yield line("Their gross reserves on a curve", on_curve, "the same at a flat rate", flat)
    work = "Their gross reserves with variances"
    yield line(work, with_expenses, "the same without expenses and lapses", net)
    yield line(work, with_expenses, "the same without variances", flat)


def _endowments(qx, ages, terms, sums, rates, costs, lapses):
    """The table is new each time, so that whatever is built for it is counted."""
    expense = {
        "first": {"share": costs[0], "per_policy": costs[1], "per_1000": costs[2]},
        "renewal": {"share": costs[3], "per_policy": costs[4]},
        "claim": costs[5],
    }
    policy = {"amount": sums, "expense": expense, "lapse": {"1": lapses[0], "2-": lapses[1]}}
    table = zinsfuss.LifeTable(qx[:-1])
    return zinsfuss.premium(table, ages, rates, kind="endowment", term=terms, **policy)


def _term_cover(qx, ages, terms, sums, rate):
    """That model covers a month more than its term, and pays at the start of the month of death."""
    return zinsfuss.premium(
        zinsfuss.LifeTable(qx[:-1]),
        ages,
        rate,
        term=terms + 1 / 12,
        frequency=12,
        premium_frequency=12,
        fractional="constant-force",
        amount=sums * (1 + rate) ** (1 / 12),
        expense="first=500",
        lapse=0.1,
    )
