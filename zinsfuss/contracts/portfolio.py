"""Many contracts at once, each with its own age, terms and rate."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from zinsfuss.contracts.terms import Contract
from zinsfuss.errors import ZinsfussError
from zinsfuss.interest.cashflow import CashFlow
from zinsfuss.interest.rates import checked_rates
from zinsfuss.mortality.lives import Status, status_of
from zinsfuss.mortality.table import LifeTable, check_ages
from zinsfuss.numerics.arrays import Floats, floats, groups, part, scalar_or_array

Columns = Mapping[str, NDArray[Any]]
_WORTH_A_LATTICE = 200  # rows


@dataclass(eq=False, repr=False)
class Portfolio:
    """`terms` holds `age` and the fields of the contract; any of them may be an array."""

    table: LifeTable | None
    contract: type[Contract]
    terms: Mapping[str, Any]
    fractional: str = "udd"
    also: Sequence[tuple[LifeTable, float]] = ()
    status: str = "joint"

    def __post_init__(self) -> None:
        self.terms = {"term": math.inf, "defer": 0, **self.terms}

    def values(self, rate: ArrayLike) -> Floats:
        return self._solve(checked_rates(rate), inverse=False)

    def rates(self, value: ArrayLike) -> Floats:
        return self._solve(floats(value), inverse=True)

    def contract_of(self, terms: Mapping[str, Any]) -> Contract:
        fields = {name: np.asarray(own).item(0) for name, own in terms.items() if name != "age"}
        return self.contract(**fields, woolhouse=self.fractional == "woolhouse")

    def case(self, terms: Mapping[str, Any]) -> tuple[Contract, Status]:
        """The first row's contract, and the lives that it is written on."""
        age = np.asarray(terms["age"]).item(0)
        status = status_of(self.table, age, self.fractional, self.also, self.status)
        return self.contract_of(terms), status

    def distinct(self, *apart: Floats) -> Iterator[tuple[Any, Contract, Status]]:
        """Each contract among flat columns, with its rows. They agree in the columns `apart`."""
        columns = {name: np.asarray(value) for name, value in self.terms.items()}
        varying = [column for column in (*columns.values(), *apart) if column.ndim]
        for rows in groups(*varying) if varying else [...]:
            yield rows, *self.case({name: part(column, rows) for name, column in columns.items()})

    def _flattened(self, figures: Floats) -> tuple[tuple[int, ...], Columns, Floats]:
        """The common shape, and the terms and figures as flat columns or single values."""
        arrays = {name: np.asarray(value) for name, value in self.terms.items()}
        try:
            shape = np.broadcast_shapes(figures.shape, *(a.shape for a in arrays.values()))
        except ValueError as error:
            raise ZinsfussError(f"the arrays do not broadcast together: {error}") from None

        def flat(array: NDArray[Any]) -> NDArray[Any]:
            return array.reshape(()) if array.size == 1 else np.broadcast_to(array, shape).ravel()

        return shape, {name: flat(array) for name, array in arrays.items()}, flat(figures)

    def _solve(self, figures: Floats, inverse: bool) -> Floats:
        shape, columns, figures = self._flattened(figures)
        count = int(np.prod(shape))
        if self.table is not None:
            check_ages(self.table, columns["age"])
        if count >= _WORTH_A_LATTICE and self.table is not None and not self.also:
            from zinsfuss.contracts.tails import solve_by_tails

            results, rest = solve_by_tails(
                self.contract_of, self.table, self.fractional, columns, figures, count, inverse
            )
        else:
            results, rest = np.empty(count), np.arange(count)
        solve: Callable[[CashFlow, Floats], Floats] = CashFlow.rate if inverse else CashFlow.value
        if len(rest):
            left = replace(self, terms={name: part(own, rest) for name, own in columns.items()})
            for rows, contract, status in left.distinct():
                results[rest[rows]] = solve(contract.payments(status), part(figures, rest[rows]))
        return scalar_or_array(results.reshape(shape))
