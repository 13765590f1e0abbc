"""The lattice of rates, against plain sums.

Callers fall back on slower sums where it gives None, so only a direct test sees it fail.
"""

import numpy as np
import pytest

from zinsfuss.interest.lattice import Lattice, rates_behind

TIMES = np.arange(1.0, 81)


def streams(seed, count=5000):
    """Falling payments of very different sizes, each row with its stream, rate and value."""
    random = np.random.default_rng(seed)
    amounts = np.cumprod(random.uniform(0.85, 1, (6, len(TIMES))), axis=1)
    amounts *= 10 ** random.uniform(-3, 6, (6, 1))
    which, rates = random.integers(0, 6, count), random.uniform(-0.03, 0.2, count)
    return amounts, which, rates, (amounts[which] * (1 + rates[:, None]) ** -TIMES).sum(axis=1)


@pytest.mark.parametrize("seed", range(3))
def test_values_at_ordinary_rates_come_from_the_lattice(seed):
    amounts, which, rates, values = streams(seed)
    (found,) = Lattice.over(TIMES, amounts[None], rates).values(which, rates)
    np.testing.assert_allclose(found, values, rtol=1e-13)


@pytest.mark.parametrize("seed", range(3))
def test_ordinary_rates_are_found_on_the_lattice(seed):
    amounts, which, rates, values = streams(seed)
    found = rates_behind(TIMES, amounts, which, values)
    assert found is not None
    np.testing.assert_allclose(found, rates, rtol=0, atol=1e-13)


def test_a_rate_beyond_the_table_of_guesses_is_handed_back():
    amounts, which, _, values = streams(0)
    values[0] = amounts[which[0]] @ 3.0**-TIMES
    assert rates_behind(TIMES, amounts, which, values) is None
