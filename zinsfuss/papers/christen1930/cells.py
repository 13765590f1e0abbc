"""One move, as his tables print it. His error is exact − approximate, the reverse of ours."""

from collections.abc import Callable
from typing import Any, NamedTuple

from zinsfuss.base.arrays import floats
from zinsfuss.contracts.contract import Annuity, Contract
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.estimation.contract_moves import ContractMover
from zinsfuss.estimation.evidence.gathering import Settings
from zinsfuss.lives.statuses import Life
from zinsfuss.lives.table import LifeTable
from zinsfuss.papers.printed import Retraced

FOR_LIFE = Annuity()
Row = Callable[[str], list[Any]]


class Moved(NamedTuple):
    value: float
    exact: float

    @property
    def error(self) -> float:
        return self.exact - self.value

    def cells(self) -> list[float]:
        return [self.value, self.exact, self.error, 100 * abs(self.error) / self.exact]


def move(
    table: LifeTable,
    age: float | str,
    method: str,
    old: float,
    new: float | str,
    contract: Contract = FOR_LIFE,
    via_annuity: bool = False,
    degree: float | None = None,
) -> Moved:
    """Rates are in percent, as the row labels have them."""
    life, rate = Life(table, float(age)), floats(float(str(new).rstrip("%")) / 100)
    mover = ContractMover([old / 100], rate, Settings(degree=degree), via_annuity)
    (result,) = mover.results(Portfolio.of(contract, table, life.age), [method])
    return Moved(float(result.value), float(contract.payments(life).value(rate)))


def with_errors(*moves: Moved) -> list[float]:
    return [figure for move in moves for figure in (move.value, move.error)]


def retraced(right: list[Any], his: list[Any]) -> list[Any]:
    return [Retraced(*pair) for pair in zip(right, his, strict=True)]
