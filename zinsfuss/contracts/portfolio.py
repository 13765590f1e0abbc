"""Many contracts, each with its own lives and terms."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.base.arrays import (
    Array,
    ArrayMap,
    Floats,
    Ints,
    Rows,
    common_shape,
    floats,
    groups,
    take_rows,
)
from zinsfuss.base.per_row import PerRow
from zinsfuss.base.progress import tracked
from zinsfuss.contracts.contract import Contract, TermName
from zinsfuss.interest.cashflow import CashFlow
from zinsfuss.interest.discount import Discount
from zinsfuss.lives.statuses import Certain, Life, Lives, Several, Status, WithReversion
from zinsfuss.lives.table import LifeTable

_OF_TWO_LIVES = "status", "reversion"


@dataclass(eq=False, repr=False)
class Portfolio:
    """`terms` holds fields of the contract by name. All the arrays broadcast together."""

    lives: Sequence[Lives]  # There are none if the payments are certain.
    contract_type: type[Contract]
    terms: Mapping[Any, Array]  # Each key is a `TermName`.
    fractional: str = "udd"

    def __post_init__(self) -> None:
        self.terms = {"term": floats(math.inf), "defer": floats(0), **self.terms}

    @classmethod
    def of(
        cls, contract: Contract, table: LifeTable, ages: ArrayLike, fractional: str = "udd"
    ) -> Portfolio:
        """One contract at each of these ages."""
        given = ((field.name, getattr(contract, field.name)) for field in fields(contract))
        terms = {n: np.asarray(x) for n, x in given if x is not None}
        return cls([Lives(PerRow([table]), np.asarray(ages))], type(contract), terms, fractional)

    @property
    def table(self) -> LifeTable | None:
        """The table of the first case's first life."""
        return self.lives[0].tables.first if self.lives else None

    @property
    def is_one(self) -> bool:
        return not any(array.ndim for array in self.arrays())

    def arrays(self) -> list[Array]:
        of_lives = (array for life in self.lives for array in (life.tables.which, life.ages))
        return [*of_lives, *self.terms.values()]

    def mapped(self, change: ArrayMap) -> Portfolio:
        terms = {name: change(array) for name, array in self.terms.items()}
        return replace(self, lives=[life.mapped(change) for life in self.lives], terms=terms)

    def rows(self, rows: Rows) -> Portfolio:
        return self.mapped(lambda array: np.asarray(take_rows(array, rows)))

    def changed(self, **terms: ArrayLike) -> Portfolio:
        return replace(self, terms={**self.terms, **{n: np.asarray(t) for n, t in terms.items()}})

    def numbers(self) -> dict[TermName, Array]:
        """The terms in which rows of one shape may differ."""
        return {n: term for n, term in self.terms.items() if self.contract_type.is_number(n)}

    def shapes(self) -> list[Array]:
        """The columns in which rows must agree to be valued together."""
        numbers = self.numbers()
        others = (array for name, array in self.terms.items() if name not in numbers)
        return [*others, *(np.isnan(life.ages) for life in self.lives[1:])]

    def contract_by_row(self) -> Contract:
        """For rows of one shape: a contract whose numbers are arrays."""
        return self._contract({name: floats(array) for name, array in self.numbers().items()})

    def first_contract(self) -> Contract:
        return self._contract({})

    def _contract(self, numbers: Mapping[TermName, Floats]) -> Contract:
        terms: dict[TermName, Any] = {
            name: numbers.get(name, array.item(0)) for name, array in self.terms.items()
        }
        for name in _OF_TWO_LIVES if len(self.first_lives()) < 2 else ():
            terms.pop(name, None)
        terms["woolhouse"] = self.fractional == "woolhouse"
        return self.contract_type.of_terms(terms)

    def first_lives(self) -> list[Lives]:
        """The lives that the first case has. An age of NaN stands for one that it lacks."""
        others = (life for life in self.lives[1:] if not math.isnan(life.ages.item(0)))
        return [*self.lives[:1], *others]

    def first_status(self) -> Status:
        lives = [Life(t.first, ages.item(0), self.fractional) for t, ages in self.first_lives()]
        if len(lives) < 2:
            return lives[0] if lives else Certain()
        if "reversion" in self.terms:
            return WithReversion(lives, self.terms["reversion"].item(0))
        return Several(lives, self.terms["status"].item(0) if "status" in self.terms else "joint")

    def first_payments(self, kinks: Sequence[float] = ()) -> CashFlow:
        return self.first_contract().payments(self.first_status(), kinks)

    def dated_for(self, discount: Discount) -> Portfolio:
        is_affected = discount.jumps and self.fractional == "woolhouse"
        return self.changed(keeps_segment=True) if is_affected else self

    def first_value(self, discount: Discount) -> Floats:
        return discount.value_of(self.dated_for(discount).first_payments(discount.kinks))

    def aged(self, years: int) -> Portfolio:
        lives = [life._replace(ages=np.asarray(life.ages + years)) for life in self.lives]
        return replace(self, lives=lives)

    def distinct(self, *apart: Array) -> Iterator[tuple[Rows, Portfolio]]:
        """Each distinct contract with its rows, which also agree in the columns `apart`."""
        for rows in tracked(self.distinct_rows(*apart)):
            yield rows, self.rows(rows[0])
        if not any(column.ndim for column in (*self.arrays(), *apart)):
            yield ..., self

    def distinct_rows(self, *apart: Array) -> list[Ints]:
        """The rows of each distinct contract. There are none if no column has rows."""
        varying = [column for column in (*self.arrays(), *apart) if column.ndim]
        keys = (np.nan_to_num(c, nan=-1) if c.dtype.kind == "f" else c for c in varying)
        return list(groups(*keys)) if varying else []

    def flattened(self, figures: Floats) -> tuple[tuple[int, ...], Portfolio, Floats]:
        """The common shape, and the cases and the figures as flat columns or single values."""
        shape = common_shape([figures, *self.arrays()])

        def flat(array: Array) -> Array:
            return array.reshape(()) if array.size == 1 else np.broadcast_to(array, shape).ravel()

        return shape, self.mapped(flat), flat(figures)

    def check_ages(self) -> None:
        for place, life in enumerate(self.lives):
            life.check(may_lack=place > 0)
