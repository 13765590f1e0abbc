import numpy as np

from zinsfuss.files.rows.number_columns import read_numbers


def test_fast_reading_is_floats():
    random = np.random.default_rng(15)
    cells = [
        f"{x:.{n}f}"
        for x, n in zip(random.lognormal(0, 3, 5000), random.integers(0, 9, 5000), strict=True)
    ]
    for column in cells, [*cells, "007", "5.", ".5"], [*cells, "0.1234567890123456789", "-1e3"]:
        assert read_numbers(column, ".")[0].tolist() == list(map(float, column))
    assert all(read_numbers(["1", bad], ".")[1] for bad in ("1.2.3", ".", "1\n2", "1 2"))
