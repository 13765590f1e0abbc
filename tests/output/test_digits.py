import numpy as np

from zinsfuss.output.digits import shortest


def test_fast_digits_are_reprs():
    random = np.random.default_rng(17)
    numbers = 10 ** random.uniform(-6, 18, 60_000)
    numbers = np.concatenate(
        [
            numbers,
            numbers.round(3),
            -numbers[:99],
            2.0 ** np.arange(-20, 60),
            [0, 0.1, 1e15, 999.9999999999999],
        ]
    )
    numbers = np.concatenate(
        [numbers, *(np.nextafter(10.0 ** np.arange(-5, 17), end) for end in (0, np.inf))]
    )
    assert shortest(numbers) == list(map(repr, numbers.tolist()))
