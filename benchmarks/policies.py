"""Reserves and variances of 100,000 policies, against the plain values of the same policies."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from measuring import Line, best_times, line

import zinsfuss

POLICIES = 100_000


def policies(_: Path) -> Iterator[Line]:
    table, generator = zinsfuss.load_table("us-2000-male"), np.random.default_rng(1953)
    ages, terms = generator.integers(20, 66, POLICIES), generator.integers(5, 41, POLICIES)
    exact_ages, rates = ages + generator.random(POLICIES), generator.uniform(0.001, 0.08, POLICIES)
    pension = {"timing": "due", "frequency": 12, "start_age": 65, "guarantee": 5}
    contracts = {
        "Reserves, endowments": (zinsfuss.premium, {"kind": "endowment", "term": terms}),
        "Reserves, whole-life": (zinsfuss.premium, {}),
        "Variances, endowments": (zinsfuss.insurance, {"kind": "endowment", "term": terms}),
        "Variances, whole-life": (zinsfuss.insurance, {}),
        "Variances, temporary annuities": (zinsfuss.annuity, {"term": terms}),
        "Variances, monthly guaranteed pensions": (zinsfuss.annuity, pension),
    }
    cases = {
        "whole ages, one rate": (ages, 0.03),
        "whole ages, own rates": (ages, rates),
        "fractional ages, one rate": (exact_ages, 0.03),
        "fractional ages, own rates": (exact_ages, rates),
    }
    for work, (plain, contract) in contracts.items():
        further = _further(plain)
        for kind, case in cases.items():
            _check(further, table, case, contract)
            jobs = (partial(function, table, *case, **contract) for function in (further, plain))
            ours, values = best_times(*jobs, repeats=9)
            yield line(f"{work}: {kind}", ours, f"`{plain.__name__}`", values)


def _further(plain: Callable) -> Callable:
    if plain is zinsfuss.premium:
        return lambda *case, **contract: zinsfuss.reserve(*case, **contract)["value"]
    return partial(zinsfuss.variance, of=plain.__name__)


def _check(function: Callable, table: zinsfuss.LifeTable, case: tuple, contract: dict) -> None:
    """The first policies, each valued alone by the plain engine, give the same figures."""

    def alone(row: int) -> np.ndarray:
        terms = {name: np.broadcast_to(term, POLICIES)[row] for name, term in contract.items()}
        return function(table, *(np.broadcast_to(x, POLICIES)[row] for x in case), **terms)

    expected = np.hstack([alone(row) for row in range(10)])
    found = function(table, *case, **contract)[: len(expected)]
    np.testing.assert_allclose(found, expected, rtol=1e-8, atol=1e-12)
