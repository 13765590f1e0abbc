"""What a column's figures say of themselves, where its header says nothing."""

import numpy as np

from zinsfuss.numerics.arrays import Floats
from zinsfuss.readers.files import vocabulary
from zinsfuss.readers.files.numbers import parse_number
from zinsfuss.readers.tables.candidates import Candidate
from zinsfuss.readers.tables.entries import Entry


def measure_of(candidate: Candidate, numbers: Floats, rates: Floats) -> str | None:
    """`rates` are the numbers freed of their unit."""
    living = np.trim_zeros(numbers, "f")
    steps = np.diff(living)
    mostly_falls = (steps < 0).sum() > (steps > 0).sum()
    if mostly_falls:
        counts = living[0] >= 1000 or (living[0] > 100 and not (living % 1).any())
        if counts or (living[0] in (1, 100) and (steps <= 0).all()):
            return "l"
    titled = [m for title in candidate.block.titles if (m := vocabulary.measure(title))]
    if titled[-1:] in (["q"], ["m"]):
        return titled[-1]
    return "q" if (rates <= 1).mean() > 0.8 and (not mostly_falls or rates[0] < 0.5) else None


def like_factors(entries: list[Entry]) -> bool:
    """Under either decimal mark: from no radix, no more than a life expectancy, and falling."""
    readings = [np.array([parse_number(e.cell, mark) for e in entries], float) for mark in ".,"]
    whole = [numbers for numbers in readings if np.isfinite(numbers).all() and len(numbers) > 1]
    # 98,123 may be the number living; 121.96 is not, but is a factor at a negative rate.
    most = 250 if len(whole) == 1 else 95 - 0.8 * entries[0].age.years
    return any(
        1.5 < reading[0] < most
        and reading[0] != 100
        and (reading % 1).any()
        and (np.diff(reading) < 0).mean() > 0.7
        for reading in whole
    )
