"""Christen 1930. His error is exact − approximate, the reverse of ours."""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from zinsfuss.api.exact import load_table
from zinsfuss.contracts.portfolio import one_contract
from zinsfuss.contracts.terms import Annuity, Contract, Insurance
from zinsfuss.evidence.gathering import Settings
from zinsfuss.interest.knumbers import k_number
from zinsfuss.interest.rates import discount, force
from zinsfuss.methods.christen.makeham import AF, hochart_lives
from zinsfuss.methods.christen.parabola import fitted_degree, summed
from zinsfuss.methods.contract_moves import Mover
from zinsfuss.mortality.commutation import commutation_columns
from zinsfuss.mortality.lives import Life
from zinsfuss.mortality.table import LifeTable, check_ages
from zinsfuss.numerics.arrays import floats
from zinsfuss.papers.printed import Computed, PrintedTable

BASIS = "Recomputed on the bundled tables; hm-textbook is a reconstruction"
_FOR_LIFE = Annuity()
_WHOLE_SERIES = "taylor-parabola-12"  # he adds terms until they vanish
Row = Callable[[str], list[Any]]


class Moved(NamedTuple):
    value: float
    exact: float

    @property
    def error(self) -> float:
        return self.exact - self.value

    def cells(self) -> list[float]:
        return [self.value, self.exact, self.error, 100 * abs(self.error) / self.exact]


def _move(
    table: LifeTable,
    age: float | str,
    method: str,
    old: float,
    new: float | str,
    contract: Contract = _FOR_LIFE,
    via_annuity: bool = False,
    degree: float | None = None,
) -> Moved:
    """Rates are in percent, as the row labels have them."""
    life, rate = Life(table, float(age)), floats(float(str(new).rstrip("%")) / 100)
    mover = Mover([old / 100], rate, Settings(degree=degree), via_annuity)
    (result,) = mover.results(one_contract(contract, table, life.age), [method])
    return Moved(float(result.value), float(contract.payments(life).value(rate)))


def _with_errors(*moves: Moved) -> list[float]:
    return [figure for move in moves for figure in (move.value, move.error)]


def _survey(book: LifeTable) -> dict[str, Row]:
    """Part II: the methods of others."""
    hm, af, rf, af_law = map(load_table, ("hm", "af", "rf", "af-makeham"))

    def vaz_dias(age: str) -> list[float]:
        down, up = (_move(af, age, "vaz-dias", old, 3.25) for old in (3.5, 3))
        return [down.value, down.exact, up.value]

    def time_shift(_: str) -> list[Any]:
        shifted = 20 * force(0.05) / force(0.04)
        between = np.interp(shifted, [24, 25], discount(0.04, [24, 25]))
        return [
            force(0.04),
            force(0.05),
            shifted,
            *discount(0.04, [1, 20, 24, 25]),
            between,
            discount(0.05, 20),
        ]

    return {
        "time-shift": time_shift,
        "vaz-dias": vaz_dias,
        "weber": lambda x: _move(rf, x, "weber", 4, 4.25, Annuity(term=40)).cells()[:3],
        "steffensen-16": lambda x: [
            _move(book, x, "steffensen-16", 0, i).error for i in (3, 4, 5, 6)
        ],
        "steffensen-19": lambda x: [
            _move(hm, x, f"steffensen-{n}", 3.5, i).error for n in (19, 21) for i in (3, 4)
        ],
        "meidell-23": lambda x: _with_errors(
            *(_move(book, x, "meidell-23", 4, i) for i in (3, 3.5, 5))
        ),
        "meidell-24": lambda x: _with_errors(
            *(_move(book, x, "meidell-24", 3.5, i) for i in (3, 4))
        ),
        "meidell-25": lambda x: _with_errors(
            *(_move(book, x, "meidell-24", 3.5, i, Annuity("due", 20)) for i in (3, 4))
        ),
        "hochart": lambda x: [
            *hochart_lives(AF, 35, 0.035, 0.04),
            *_move(af_law, x, "hochart", 3.5, 4).cells()[:3],
        ],
        "palmqvist": lambda x: _with_errors(
            *(_move(hm, x, "palmqvist", 4, i) for i in (3.5, 4.5, 5))
        ),
        "poukka-k": lambda x: list(
            k_number(_FOR_LIFE.payments(Life(book, int(x))), [0.03, 0.04, 0.05], 1)
        ),
        "poukka": lambda x: [
            _move(book, x, "poukka", *step).error for step in ((3, 3.5), (3, 5), (5, 4))
        ],
        "beta": lambda k: [1 / (2 * float(k) - 1)],
        "christen-44": lambda step: _with_errors(
            _move(
                af_law,
                30,
                "christen-44",
                float(step.split("%")[0]),
                step.split()[-1],
                Annuity(term=20),
            )
        ),
    }


def _fontaine(book: LifeTable, printed: PrintedTable) -> dict[str, Computed]:
    """His scheme starts from given values, with a constant second difference."""
    flow = _FOR_LIFE.payments(Life(book, 65))
    exact = flow.value(np.arange(6, 13) / 200)
    given = [printed.given(rate) for rate in ("3.5%", "4%", "4.5%")]
    first, second = np.diff(given)[0], np.diff(given, 2)[0]
    steps = np.arange(-1, 7)
    scheme = given[0] + steps * first + steps * (steps - 1) / 2 * second
    rows = {f"{3 + n / 2:g}%": [scheme[n], scheme[n + 1] - scheme[n], second] for n in range(7)}
    third = (scheme[1] - 7 * first + 28 * second - flow.value(0)) / math.comb(9, 3)
    true = [
        flow.value(0),
        exact[0],
        *(np.diff(exact, n)[0] for n in (1, 2)),
        np.diff(exact, 3)[1],
        third,
    ]
    return {"fontaine": rows, "fontaine-check": {"a_65": true}}


def _parabolas(book: LifeTable, stated: PrintedTable) -> dict[str, Row]:
    """Part III, and the appendix."""
    columns = commutation_columns(book, 0.04)
    start, size = 20 - book.first_age, len(book.qx)
    degree = fitted_degree(columns["S"], start, 25)
    # The text gives no degree for its insurances; their terms show that it was cut to one decimal.
    r_degree = round(fitted_degree(columns["R"], start, 25), 1)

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
            _move(book, age, f"taylor-parabola-{count}", 4, i, contract, degree=m)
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
        age: int, method: str, contract: Contract = _FOR_LIFE, count: int = 3, **how: Any
    ) -> Row:
        return lambda rate: _move(book, age, method, 4, rate, contract, **how).cells()[:count]

    def by_61(rate: float) -> Row:
        return lambda age: _move(book, age, "christen-61-parabola", 4, rate).cells()

    def example_42(_: str) -> list[float]:
        moved = _move(book, 30, "christen-42", 4, 5, Annuity("continuous"))
        c = math.log(Life(book, 30).survival(floats(15)) * (1 - 15 / Life(book, 30).horizon))
        old = _move(book, 30, "sos", 4, 4, Annuity("continuous")).exact
        return [old, c, *(float(c - 15 * force(i)) for i in (0.04, 0.05)), *moved.cells()]

    return {
        "christen-42": example_42,
        "degree": lambda t: [fitted_degree(columns[name], start, int(t)) for name in "SR"],
        "I": fitted("N", stated.given("m", 0), 1000),
        "II": fitted("S", stated.given("m", 1), 1000),
        "III": fitted("R", stated.given("m", 2), 100),
        "IV": second_sum,
        "example-1": lambda _: worked("S", 19, 4, _FOR_LIFE, degree),
        "V": series(19, _WHOLE_SERIES),
        "example-2": lambda _: [
            columns["R"][start],
            *worked("R", 20, 5, Insurance(), r_degree)[:-4],
        ],
        "VI": series(20, _WHOLE_SERIES, Insurance(), degree=r_degree),
        "VII": series(19, _WHOLE_SERIES, Insurance(), via_annuity=True),
        "VIII": series(20, "poukka-parabola"),
        "IX": series(19, "poukka-parabola", Annuity(term=30), 4),
        "X": series(50, "poukka-parabola", Annuity(term=30), 4),
        "XI": lambda age: [_move(book, age, "sos", 4, 4).exact, *np.delete(by_61(4.5)(age), 1)],
        "XII": by_61(3.5),
        "XIII": by_61(5),
        "XIV": by_61(3),
    }


def recompute(tables: dict[str, PrintedTable], table: LifeTable | None) -> dict[str, Computed]:
    book = table or load_table("hm-textbook")
    check_ages(book, [10, 80])
    rows = _survey(book) | _parabolas(book, tables["degrees-used"])
    return _fontaine(book, tables["fontaine"]) | {
        name: {label: row(label) for label in tables[name].rows} for name, row in rows.items()
    }
