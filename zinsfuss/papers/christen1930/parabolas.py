"""Part III and the appendix: his own methods."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from zinsfuss.base.arrays import floats
from zinsfuss.contracts.contract import Annuity, Contract, Insurance
from zinsfuss.estimation.christen.parabola import fitted_degree, parabola_k, summed
from zinsfuss.interest.rates import force
from zinsfuss.lives.commutation import commutation_columns
from zinsfuss.lives.statuses import Life
from zinsfuss.lives.table import LifeTable
from zinsfuss.papers.christen1930.cells import FOR_LIFE, Row, move, retraced
from zinsfuss.papers.printed import PrintedTable, Retraced

_WHOLE_SERIES = "taylor-parabola-12"  # He adds terms until they vanish.
# He states no degree for R_x in Example 2, so this one was chosen because it fits.
_FITTING_DEGREE = 2.9


def parabolas(book: LifeTable, tables: dict[str, PrintedTable]) -> dict[str, Row]:
    columns = commutation_columns(book, 0.04)
    start, size = 20 - book.first_age, len(book.qx)
    degree = fitted_degree(columns["S"], start, 25)
    of_n, of_s, of_r = (tables["degrees-used"].given("m", column) for column in range(3))

    def fitted(name: str, m: float, unit: int) -> Row:
        def row(age: str) -> list[float]:
            place, column = int(age) - book.first_age, np.append(columns[name], 0) / unit
            parabola = column[start] * (max(size - place, 0) / (size - start)) ** m
            return [column[min(place, size)], parabola, column[min(place, size)] - parabola]

        return row

    def second_sum(age: str) -> list[float]:
        place = int(age) - book.first_age
        estimate, exact = summed(columns["S"][place], size - place, degree, 1), columns["S2"][place]
        return [estimate / 1000, exact / 1000, 100 * (estimate / exact - 1)]

    def terms(name: str, age: int, count: int, m: float) -> Iterator[float]:
        height = columns[name][start]
        for n in range(count):
            higher = summed(height, size - start, m, n) / columns["D"][age - book.first_age]
            yield higher * (0.005 / 1.04) ** (n + 1)

    def worked(name: str, age: int, count: int, contract: Contract, m: float) -> list[float]:
        up, down = (
            move(book, age, f"taylor-parabola-{count}", 4, i, contract, degree=m)
            for i in (4.5, 3.5)
        )
        base = float(contract.payments(Life(book, age)).value(0.04))
        return [
            base,
            *terms(name, age, count, m),
            base - up.value,
            *up.cells()[:3],
            down.value - base,
            *down.cells()[:3],
        ]

    def series(
        age: int, method: str, contract: Contract = FOR_LIFE, count: int = 3, **how: Any
    ) -> Row:
        return lambda rate: move(book, age, method, 4, rate, contract, **how).cells()[:count]

    def by_61(rate: float) -> Row:
        return lambda age: move(book, age, "christen-61-parabola", 4, rate).cells()

    def table_iii(age: str) -> list[Any]:
        """Age 45 is the pivot; elsewhere he uses the degree that the text gives for that pivot."""
        his = fitted_degree(columns["R"], start, 25) if age == "45" else 2.873
        return retraced(fitted("R", of_r, 100)(age), fitted("R", his, 100)(age))

    def table_xiv(age: str) -> list[Any]:
        """From his own a_x at 4%, with the exponential of eq. 61b rounded to two decimals."""
        row, old = int(age) - book.first_age, tables["XI"].stated()[int(age) // 10 - 2]
        ratio = summed(1, size - row - 1, of_s, 1)
        rise = round(math.exp(0.02 / 1.04 * ratio), 2) - 1
        right = move(book, age, "christen-61-parabola", 4, 3)
        his = right._replace(
            value=old + columns["S"][row + 1] / columns["D"][row] / ratio / 2 * rise
        )
        return retraced(right.cells(), his.cells())

    def of_insurance(row: Callable[[float], Row]) -> Row:
        return lambda label: retraced(row(of_r)(label), row(_FITTING_DEGREE)(label))

    def example_2(m: float) -> Row:
        return lambda _: [columns["R"][start], *worked("R", 20, 5, Insurance(), m)[:-4]]

    def example_42(_: str) -> list[Any]:
        moved = move(book, 30, "christen-42", 4, 5, Annuity("continuous"))
        c = math.log(Life(book, 30).survival(floats(15)) * (1 - 15 / Life(book, 30).horizon))
        old = move(book, 30, "sos", 4, 4, Annuity("continuous")).exact
        terms = (Retraced(-15 * force(i), c - 15 * force(i)) for i in (0.04, 0.05))
        return [old, c, *terms, *moved.cells()]

    return {
        "christen-42": example_42,
        "degree": lambda t: [fitted_degree(columns[name], start, int(t)) for name in "SR"],
        "I": fitted("N", of_n, 1000),
        "II": fitted("S", of_s, 1000),
        "III": table_iii,
        "(57)": lambda _: [parabola_k(of_n, 1)],
        "IV": second_sum,
        "example-1": lambda _: worked("S", 19, 4, FOR_LIFE, degree),
        "V": series(19, _WHOLE_SERIES),
        "example-2": of_insurance(example_2),
        "VI": of_insurance(lambda m: series(20, _WHOLE_SERIES, Insurance(), degree=m)),
        "VII": series(19, _WHOLE_SERIES, Insurance(), via_annuity=True),
        "VIII": series(20, "poukka-parabola"),
        "IX": series(19, "poukka-parabola", Annuity(term=30), 4),
        "X": series(50, "poukka-parabola", Annuity(term=30), 4),
        "XI": lambda age: [move(book, age, "sos", 4, 4).exact, *np.delete(by_61(4.5)(age), 1)],
        "XII": by_61(3.5),
        "XIII": by_61(5),
        "XIV": table_xiv,
    }
