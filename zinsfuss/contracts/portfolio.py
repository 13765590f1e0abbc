"""Many contracts, each with its own lives and terms."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from zinsfuss.contracts.terms import Contract
from zinsfuss.errors import ZinsfussError
from zinsfuss.interest.cashflow import CashFlow
from zinsfuss.mortality.lives import Certain, Life, Lives, Several, Status, WithReversion
from zinsfuss.mortality.table import LifeTable
from zinsfuss.numerics.arrays import Floats, groups, take_rows
from zinsfuss.numerics.per_row import PerRow

OF_STATUS = "status", "reversion"
BY_ROW = {"term": math.inf, "defer": 0.0, "guarantee": 0.0, "growth": 0.0}  # with their defaults


@dataclass(eq=False, repr=False)
class Portfolio:
    """`terms` holds fields of the contract, `status` and `reversion`. All arrays broadcast."""

    lives: Sequence[Lives]  # none if the payments are certain
    contract: type[Contract]
    terms: Mapping[str, Any]
    fractional: str = "udd"
    kinks: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        given = {"term": math.inf, "defer": 0, **self.terms}
        self.terms = {name: np.asarray(own) for name, own in given.items()}

    @property
    def table(self) -> LifeTable | None:
        """That of the first case's first life."""
        return self.lives[0].tables.first if self.lives else None

    @property
    def is_one(self) -> bool:
        return not any(array.ndim for array in self.arrays())

    def arrays(self) -> list[NDArray[Any]]:
        of_lives = (array for own in self.lives for array in (own.tables.which, own.ages))
        return [*of_lives, *self.terms.values()]

    def mapped(self, change: Callable[[NDArray[Any]], NDArray[Any]]) -> Portfolio:
        terms = {name: change(own) for name, own in self.terms.items()}
        return replace(self, lives=[own.mapped(change) for own in self.lives], terms=terms)

    def rows(self, rows: Any) -> Portfolio:
        return self.mapped(lambda array: np.asarray(take_rows(array, rows)))

    def changed(self, **terms: Any) -> Portfolio:
        return replace(self, terms={**self.terms, **terms})

    def first_contract(self) -> Contract:
        fields = {name: own.item(0) for name, own in self.terms.items() if name not in OF_STATUS}
        return self.contract(**fields, woolhouse=self.fractional == "woolhouse", kinks=self.kinks)

    def first_status(self) -> Status:
        lives = [
            Life(own.tables.first, own.ages.item(0), self.fractional) for own in self.present()
        ]
        if len(lives) < 2:
            return lives[0] if lives else Certain()
        if "reversion" in self.terms:
            return WithReversion(lives, self.terms["reversion"].item(0))
        return Several(lives, self.terms["status"].item(0) if "status" in self.terms else "joint")

    def first_payments(self) -> CashFlow:
        return self.first_contract().payments(self.first_status())

    def present(self) -> list[Lives]:
        """The lives that the first case has."""
        return [
            *self.lives[:1],
            *(own for own in self.lives[1:] if not math.isnan(own.ages.item(0))),
        ]

    def distinct(self, *apart: Floats) -> Iterator[tuple[Any, Portfolio]]:
        """Each contract among flat columns, with its rows. They agree in the columns `apart`."""
        for rows in self.distinct_rows(*apart):
            yield rows, self if rows is ... else self.rows(rows[0])

    def distinct_rows(self, *apart: Floats) -> list[Any]:
        varying = [column for column in (*self.arrays(), *apart) if column.ndim]
        known = (np.nan_to_num(own, nan=-1) if own.dtype.kind == "f" else own for own in varying)
        return list(groups(*known)) if varying else [...]

    def shapes(self) -> list[NDArray[Any]]:
        """The columns in which rows must agree to be valued together."""
        fields = (own for name, own in self.terms.items() if name not in (*BY_ROW, "reversion"))
        return [*fields, *(np.isnan(own.ages) for own in self.lives[1:])]

    def flattened(self, figures: Floats) -> tuple[tuple[int, ...], Portfolio, Floats]:
        """The common shape, and the terms and figures as flat columns or single values."""
        try:
            shape = np.broadcast_shapes(figures.shape, *(array.shape for array in self.arrays()))
        except ValueError as error:
            raise ZinsfussError(f"the arrays do not broadcast together: {error}") from None

        def flat(array: NDArray[Any]) -> NDArray[Any]:
            return array.reshape(()) if array.size == 1 else np.broadcast_to(array, shape).ravel()

        return shape, self.mapped(flat), flat(figures)


def one_contract(
    contract: Contract, table: LifeTable, age: ArrayLike, fractional: str = "udd"
) -> Portfolio:
    terms = {n: own for n, own in vars(contract).items() if n not in ("woolhouse", "kinks")}
    return Portfolio([Lives(PerRow([table]), np.asarray(age))], type(contract), terms, fractional)
