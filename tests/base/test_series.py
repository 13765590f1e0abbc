import numpy as np
from pytest import approx

from zinsfuss.base import series


def test_powers_of_a_series():
    assert series.power(np.array([1.0, 1, 0, 0]), -0.5) == approx([1, -1 / 2, 3 / 8, -5 / 16])
