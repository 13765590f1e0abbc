"""What was understood of a file of members, so that its total can be checked at a glance."""

import numpy as np

from zinsfuss.numerics.arrays import Floats


class Census:
    def __init__(self) -> None:
        self.rows, self._youngest, self._oldest, self._amount = 0, np.inf, -np.inf, 0.0
        self._lives = 0.0

    def add(self, rows: int, ages: Floats, counts: Floats, amounts: Floats) -> None:
        """NaN stands for a row that has no such figure, or was not valued."""
        self.rows += rows
        self._youngest = np.fmin.reduce(ages, initial=self._youngest)
        self._oldest = np.fmax.reduce(ages, initial=self._oldest)
        self._lives += np.nansum(counts)
        self._amount += np.nansum(amounts)

    def words(self, has_amounts: bool, is_yearly: bool) -> str:
        ends = dict.fromkeys(f"{round(age, 2):g}" for age in (self._youngest, self._oldest))
        ages = f", aged {' to '.join(ends)}" * bool(np.isfinite(self._youngest))
        amount = f"{self._amount:,.2f}".removesuffix(".00")
        amounts = f"with amounts that sum to {amount}" if has_amounts else "each for an amount of 1"
        lives = f" for {self._lives:,.10g} lives" * bool(self._lives != self.rows)
        rows = f"{self.rows:,} row{'s' * (self.rows != 1)}"
        return f"{rows}{lives}{ages}, {amounts}{' a year' * is_yearly}"
