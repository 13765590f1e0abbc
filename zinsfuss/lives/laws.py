"""Laws of mortality. Each gives the cumulative hazard −ln(tp_x) and the force μ_x."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.base.arrays import Floats, floats


class Makeham(NamedTuple):
    """μ_x = a + b·c^x. Gompertz's law has a = 0, and Dormoy's has b = 0."""

    a: float
    b: float
    c: float

    @classmethod
    def from_survivors(cls, s: float, g: float, c: float) -> Makeham:
        """From l_x = k·s^x·g^(c^x)."""
        return cls(-math.log(s), -math.log(g) * math.log(c), c)

    @property
    def end(self) -> float:
        return math.inf

    def hazard(self, age: ArrayLike, years: ArrayLike) -> Floats:
        t = floats(years)
        if self.b == 0:
            return self.a * t + 0 * floats(age)
        slope = math.log(self.c)
        with np.errstate(over="ignore", invalid="ignore"):
            ageing = self.b * np.exp(slope * floats(age)) * np.expm1(slope * t) / slope
        return floats(self.a * t + ageing)

    def force(self, age: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):
            return floats(self.a + self.b * (self.c if self.b else 1) ** floats(age))


class Achard(NamedTuple):
    """l_x = k·e^(−s·x)·(ω − x)^m. Achard's own has s = 0, and de Moivre's m = 1 as well."""

    omega: float
    m: float
    s: float

    @property
    def end(self) -> float:
        return self.omega

    def hazard(self, age: ArrayLike, years: ArrayLike) -> Floats:
        t = floats(years)
        with np.errstate(divide="ignore"):
            spent = np.minimum(t / (self.omega - floats(age)), 1)
            return floats(self.s * t - self.m * np.log1p(-spent))

    def force(self, age: ArrayLike) -> Floats:
        return floats(self.s + self.m / np.maximum(self.omega - floats(age), 1e-300))


Law = Makeham | Achard
