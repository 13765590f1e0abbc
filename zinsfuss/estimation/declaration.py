"""How a method is declared: its name, source, inputs and the contracts that it suits."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeVar

from zinsfuss.base.arrays import Floats
from zinsfuss.base.errors import MethodError
from zinsfuss.base.limits import MAX_ORDER
from zinsfuss.estimation.evidence.gathering import Evidence

Formula = TypeVar("Formula", bound=Callable[..., Any])

OUT_OF_RANGE = "the move is outside the formula's range"
DECLARED: dict[str, list[Method]] = {}  # They are kept by the module of their formula.


class Inputs(NamedTuple):
    """What a method was given in one case. Those given the same can fairly be ranked."""

    figures: float  # It is given so many figures; a whole table counts as infinitely many.
    words: str


class Need(NamedTuple):
    """Inputs, in words, and how they are taken from the evidence (for an order and a rate)."""

    words: str
    take: Callable[[Evidence, int, Floats], Any]
    settings: tuple[str, ...] = ()  # `take` reads these settings.
    uses_more: str = ""  # It is "figures" or "table" if the method makes use of any more of them.
    one_life: bool = False  # Such a method takes the table itself, so cases cannot be stacked.
    # This says which inputs were taken, where `words` leave a choice.
    inputs: Callable[[Evidence, int], Inputs] | None = None


class Scope(NamedTuple):
    words: str
    fits: Callable[[Evidence], bool]
    is_of_annuities: bool = True


ANY_PAYMENTS = Scope("any payments", lambda _: True, is_of_annuities=False)


class Annotated(NamedTuple):
    """A result, for a formula that has more to say than a value."""

    value: Floats
    note: Any = ""
    predicted_error: Floats | None = None
    basis: str = ""  # This says where its constants came from.


@dataclass(frozen=True)
class Method:
    name: str
    source: str
    formula: Callable[..., Any]
    explanation: str
    needs: Need
    suits: Scope = ANY_PAYMENTS
    aliases: tuple[str, ...] = ()
    # Of a family NAME-N, `all` runs these orders. The first is the default.
    orders: tuple[int, ...] = ()
    order: int = 0
    options: tuple[str, ...] = ()  # The formula takes these settings as keywords.
    after_first: bool = False  # If so, a payment made at once is set aside, and added back.
    within_bounds: bool = False
    out_of_range: str = OUT_OF_RANGE
    inverse: Callable[[Any, Floats], Floats] | None = None
    # This gives the relative standard deviation, for the likely range.
    deviation: Callable[[Any, Floats], Floats] | None = None

    @property
    def family(self) -> str:
        return f"{self.name}-N" if self.orders and not self.order else self.name

    def inputs(self, evidence: Evidence) -> Inputs:
        told = self.needs.inputs
        return told(evidence, self.order) if told else Inputs(math.inf, self.needs.words)

    def of_order(self, order: int) -> Method:
        if not 1 <= order <= MAX_ORDER:
            raise MethodError(f"the order of {self.name} must be from 1 to {MAX_ORDER}", "method")
        plain = order == 1 and self.name in self.aliases
        return replace(self, name=self.name if plain else f"{self.name}-{order}", order=order)


def register(entry: Method) -> None:
    formula: Any = getattr(entry.formula, "func", entry.formula)
    DECLARED.setdefault(formula.__module__, []).append(entry)


def method(name: str, source: str, needs: Need, **details: Any) -> Callable[[Formula], Formula]:
    """Registers a formula; its docstring is the explanation that users see."""

    def decorate(formula: Formula) -> Formula:
        explanation = " ".join((formula.__doc__ or "").split())
        register(Method(name, source, formula, explanation, needs, **details))
        return formula

    return decorate
