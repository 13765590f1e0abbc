"""Annuity factors by age and rate, as they are published."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from zinsfuss.numerics.arrays import Floats, require


@dataclass(frozen=True, eq=False)
class FactorTable:
    name: str
    ages: Floats
    rates: Floats
    figures: Floats  # It is an array of (ages, rates), with NaN where there is no factor.
    rounding: Floats

    def columns(self, which: Sequence[int]) -> "FactorTable":
        figures, rounding = self.figures[:, which], self.rounding[:, which]
        return replace(self, rates=self.rates[list(which)], figures=figures, rounding=rounding)

    def check_ages(self, ages: Floats) -> None:
        first, last = self.ages[[0, -1]]
        require(
            (ages >= first) & (ages <= last),
            ages,
            lambda bad: (
                f"age {bad:g} is outside {self.name}, which covers ages {first:g} to {last:g}"
            ),
            "age",
        )
