"""The figures of a policy that go by its years, and the years that each is for."""

import math
from typing import NamedTuple


class When(NamedTuple):
    """The policy years from `first` to `last`, counted from 1; or an occasion with a `name`."""

    first: int = 1
    last: float = math.inf
    name: str = ""

    def __str__(self) -> str:
        """As it is typed."""
        if self.name or self.first == self.last:
            return self.name or str(self.first)
        return f"{self.first}-{self.last:g}".removesuffix("inf")


ALWAYS = When(name="always")  # No years were named.
FIRST, RENEWAL = When(1, 1, "first"), When(2, math.inf, "renewal")
CLAIM, MATURITY = When(name="claim"), When(name="maturity")


class Entry(NamedTuple):
    """What a figure is: an "amount", a rate of "lapse", or one of the three kinds of cost."""

    kind: str
    when: When = ALWAYS

    @property
    def order(self) -> tuple[bool, "Entry"]:
        """Figures are sorted by their years, with the sum at maturity last."""
        return self.when == MATURITY, self


# These are a sum for each policy, a share of the premium, and a sum for each 1000 insured.
COSTS = PER_POLICY, SHARE, PER_1000 = "per_policy", "share", "per_1000"
