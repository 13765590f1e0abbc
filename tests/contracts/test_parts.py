"""Contracts drawn from the registry of parts: no engine may drop a part, or value it otherwise."""

from dataclasses import MISSING, fields, replace
from functools import cached_property
from typing import get_args

import numpy as np
import pytest
from pytest import approx

import zinsfuss as z
from zinsfuss.base.per_row import PerRow
from zinsfuss.base.records import record
from zinsfuss.contracts import parts
from zinsfuss.contracts.arrays.batch import layouts_of
from zinsfuss.contracts.arrays.layout import KINDS_TAKEN
from zinsfuss.contracts.contract import Contract
from zinsfuss.contracts.distribution import distribution, full_distribution
from zinsfuss.contracts.events import Event, takes_two
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.schedule import Schedule
from zinsfuss.contracts.valuation import Valuation
from zinsfuss.interest.curve import Curve
from zinsfuss.interest.discount import FlatRates, OnCurve
from zinsfuss.lives.decrements import Decrement, Decrements
from zinsfuss.lives.statuses import Lives

TABLES = [z.load_table(name) for name in ("hm", "us-2000-female")]
CURVE = OnCurve(Curve([0.5, 3.25, 10, 40], [-0.005, 0.01, 0.03, 0.025]))


CAUSES = "lapse", "disability", "a cause that no engine has heard of"


class FallingCover(parts.DeathBenefit):
    """No engine has heard of this part, which enters the registry by being defined."""

    def amounts(self, opens, times):
        return self.size / (1 + times)


def made(kind, schedule, size, cause=CAUSES[0]):
    """A new kind of part may have further numbers, which all get the same value."""
    names = [f.name for f in fields(kind) if f.default is MISSING and f.default_factory is MISSING]
    terms = dict.fromkeys([*names, "size"], size) | {"schedule": schedule}
    if "cause" in terms:  # It pays at the ends of policy years.
        defer, stop = np.ceil(schedule.defer), np.ceil(schedule.stop) + 2
        yearly = replace(schedule, defer=defer, stop=stop, timing="immediate", frequency=1)
        terms |= {"cause": cause, "schedule": yearly}
    return kind(**terms)


def event_of(kind):
    return made(kind, Schedule(0, 1), 1).event


def contract_of(kinds, runs, causes=()):
    @record
    class Drawn(Contract):
        size: float = 1
        leaving: float = 0.05

        @cached_property
        def parts(self):
            whole = self.whole_term()
            schedules = {
                "whole": whole,
                "early": replace(whole, stop=2),
                "late": replace(whole, start=2),
                "shifted": replace(
                    whole, defer=self.defer + (2 if causes else 1.5), vests=self.defer
                ),
                "once": Schedule(self.defer + self.term, stop=1, vests=self.defer),
            }
            each = [
                Decrement(cause, [(1, self.leaving), (3 + n, self.leaving / 2)])
                for n, cause in enumerate(causes)
            ]
            decrements = Decrements(each, np.ceil(self.defer + self.term) - 1) if each else None
            schedules = {run: replace(x, decrements=decrements) for run, x in schedules.items()}
            return [
                made(
                    kind,
                    schedules[run],
                    self.size + n,
                    (causes or CAUSES)[-1 - n % 2 * (len(causes) > 1)],
                )
                for n, (kind, run) in enumerate(zip(kinds, runs, strict=True))
            ]

    return Drawn


def drawn_portfolio(first_kind, seed, count=12):
    random = np.random.default_rng([seed, *first_kind.__name__.encode()])

    def one_of(*options):
        return options[random.integers(len(options))]

    def by_row(low, high, steps):
        return np.asarray(np.ceil(random.uniform(low, high, one_of(count, None)) * steps) / steps)

    kinds = [first_kind, *(one_of(*parts.PARTS) for _ in range(seed % 3))]
    runs = [one_of("whole", "whole", "early", "late", "shifted", "once") for _ in kinds]
    timing = one_of("immediate", "due", "due", "continuous")
    frequency = 1 if timing == "continuous" else one_of(1, 4)
    terms = {
        "timing": timing,
        "frequency": frequency,
        "term": by_row(4, 14, frequency),
        "defer": one_of(0, by_row(0, 6, one_of(1, 10))),
        "growth": one_of(0, by_row(-0.02, 0.05, 100)),
        "increasing": one_of(False, False, True),
        "size": by_row(1, 9, 10),
    }
    may_be_widowed = any(takes_two(event_of(kind)) for kind in kinds)
    lives = [
        Lives(PerRow(TABLES, random.integers(2, size=count)), np.resize(ages, count))
        for _ in range(2 if may_be_widowed else one_of(1, 1, 2))
        for ages in [by_row(40, 85, one_of(1, 10))]
    ]
    if not may_be_widowed:
        terms["status"] = one_of("joint", "last-survivor")
    terms = {name: np.asarray(term) for name, term in terms.items()}
    fractional = one_of("udd", "udd", "udd", "balducci")
    rates = np.resize(by_row(-0.02, 0.1, 1000), count)
    causes = CAUSES[: seed // 3 + (first_kind is parts.ExitBenefit)]
    if causes:
        terms |= {"leaving": by_row(0.01, 0.2, 100), "defer": np.ceil(terms["defer"])}
    return Portfolio(lives, contract_of(kinds, runs, causes), terms, fractional), rates


def answers(cases, rates):
    """Each answer is an array with the rows along its last axis."""
    valuation, flat = Valuation(cases), FlatRates(rates)
    return {
        "higher sums": valuation.sums(flat, 2),
        "sums on a curve": valuation.sums(CURVE, 2),
        "variance": valuation.variance(flat),
    }


def test_every_event_is_drawn():
    assert {type(event_of(kind)) for kind in parts.PARTS} == set(get_args(Event))


@pytest.mark.parametrize("kind", parts.PARTS, ids=lambda kind: kind.__name__)
def test_the_outcomes_add_up_to_the_value(kind):
    for seed in range(9):
        cases, rates = drawn_portfolio(kind, seed)
        one, flat = cases.rows(0), FlatRates(rates[:1])
        request = one.first_contract().parts, one.first_status(), flat
        found = distribution(*request)
        assert found.chances.sum() == approx(1, rel=1e-12)
        assert found.chances @ found.values == approx(one.first_value(flat), rel=1e-9)
        if not found.smooth:
            assert full_distribution(*request).variance() == approx(found.variance(), rel=1e-9)


@pytest.mark.parametrize("count", [1, 12])
def test_several_decrements_act_in_their_order(count):
    """A tenth die in each year. Of the living, a half lapse, and then a half of the rest retire."""
    causes = "lapse", "retirement"
    lives = [Lives(PerRow([z.LifeTable([0.1] * 9)]), np.zeros(count))]
    terms = {"term": np.asarray(3.0), "leaving": np.asarray(0.5)}
    contract = contract_of([parts.ExitBenefit] * 2, ["whole"] * 2, causes)
    cases = Valuation(Portfolio(lives, contract, terms))
    # Retiring brings 1, and lapsing 2. At a rate of 100%, each year halves them.
    chances = np.array([0.9 / 4, 0.9 / 2, 0.81 / 16, 0.81 / 8])
    paid = np.array([1 / 2, 2 / 2, 1 / 4, 2 / 4])
    assert cases.value(1) == approx([chances @ paid] * count)
    assert cases.variance(FlatRates(1)) == approx(
        [chances @ paid**2 - (chances @ paid) ** 2] * count
    )


@pytest.mark.parametrize("seed", [0, 1, 2, 4, 6, 8])  # From 3 on there are decrements.
@pytest.mark.parametrize("kind", parts.PARTS, ids=lambda kind: kind.__name__)
def test_one_twelve_and_a_thousand_rows_agree(kind, seed):
    cases, rates = drawn_portfolio(kind, seed)
    alone = [answers(cases.rows(row), rates[row]) for row in range(12)]
    values = np.array([one["higher sums"][0] for one in alone])
    assert np.median(values) > 0
    for rows in np.arange(12), np.arange(1000) % 12:
        many = cases.rows(rows)
        for name, found in answers(many, rates[rows]).items():
            expected = np.stack([one[name] for one in alone], axis=-1)[..., rows]
            np.testing.assert_allclose(found, expected, rtol=1e-9, atol=1e-12, err_msg=name)
        payments = Valuation(many).payments(np.ones(len(rows)))
        total = sum((paid * 1.03**-times).sum() for times, paid in payments)
        assert total == approx(Valuation(cases).value(0.03)[rows].sum(), rel=1e-11)


@pytest.mark.parametrize("kind", parts.PARTS, ids=lambda kind: kind.__name__)
def test_thousands_of_rows_that_differ_only_in_whole_ages_agree_too(kind):
    def on(ages):
        terms = {"term": np.asarray(10.0), "size": np.asarray(7.0)}
        lives = [Lives(PerRow(TABLES[:1]), np.asarray(ages))]
        causes = CAUSES[:1] if kind is parts.ExitBenefit else ()
        contract = contract_of([parts.LifeAnnuity, kind], ["whole", "whole"], causes)
        return Valuation(Portfolio(lives, contract, terms))

    ages = np.arange(3000) % 5 + 60
    alone = np.array([on(age).value(0.03) for age in range(60, 65)])[ages - 60]
    np.testing.assert_allclose(on(ages).value(0.03), alone, rtol=1e-12)
    np.testing.assert_allclose(on(ages).rate(alone), 0.03, rtol=1e-10)


@pytest.mark.parametrize("kind", parts.PARTS, ids=lambda kind: kind.__name__)
def test_the_array_engine_takes_the_kinds_that_it_names_and_no_other(kind):
    cases, _ = drawn_portfolio(kind, seed=0)
    assert bool(list(layouts_of(cases, 12))) == (kind in KINDS_TAKEN)


@pytest.mark.parametrize("count", [1, 12, 1000])
def test_a_part_that_no_engine_knows_gets_its_own_amounts(count):
    lives = [Lives(PerRow([z.LifeTable([0.1, 0.2, 0.5, 1])]), np.zeros(count))]
    cases = Valuation(Portfolio(lives, contract_of([FallingCover], ["whole"]), {}))
    chances, paid = np.array([0.1, 0.18, 0.36, 0.36]), np.array([1 / 4, 1 / 12, 1 / 32, 1 / 80])
    assert cases.value(1) == approx([chances @ paid] * count)
    assert cases.variance(FlatRates(1)) == approx(
        [chances @ paid**2 - (chances @ paid) ** 2] * count
    )
