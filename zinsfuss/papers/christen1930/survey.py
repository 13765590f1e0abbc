"""Part II: the methods of others."""

import math
from functools import partial
from typing import Any

import numpy as np

from zinsfuss.api.exact import load_table
from zinsfuss.base.arrays import floats
from zinsfuss.contracts.contract import Annuity
from zinsfuss.estimation.christen.makeham import AF, hochart_lives
from zinsfuss.interest.knumbers import k_number
from zinsfuss.interest.rates import certain, discount, force
from zinsfuss.lives.statuses import Life
from zinsfuss.lives.table import LifeTable
from zinsfuss.papers.christen1930.cells import FOR_LIFE, Row, move, retraced, with_errors
from zinsfuss.papers.printed import Computed, PrintedTable


def _steffensen_16(book: LifeTable, age: str) -> list[Any]:
    """He works with two decimals, and between the whole years of a table of annuities-certain."""
    rates, years = floats([0.03, 0.04, 0.05, 0.06]), floats(range(100))
    moves = [move(book, age, "steffensen-16", 0, 100 * rate) for rate in rates]
    expectation, first = FOR_LIFE.payments(Life(book, int(age))).higher_sums(0, 1)
    e = round(expectation, 2)
    terms = e - rates * (first - e * (e + 1) / 2)
    values = [np.interp(n, years, certain(i, years)) for n, i in zip(terms, rates, strict=True)]
    his = np.round([move.exact for move in moves], 2) - np.round(values, 2)
    errors = [move.error for move in moves]
    return retraced(errors, list(his)) if age == "80" else errors


def _meidell_23(book: LifeTable, age: str) -> list[Any]:
    """Once he takes the complete expectation of life."""
    moves = [move(book, age, "meidell-23", 4, rate) for rate in (3, 3.5, 5)]
    e, a = FOR_LIFE.payments(Life(book, int(age))).value([0, 0.04]) + floats([0.5, 0])
    his = [
        move._replace(value=e * (a / e) ** (force(rate) / force(0.04)))
        for move, rate in zip(moves, (0.03, 0.035, 0.05), strict=True)
    ]
    return retraced(with_errors(*moves), with_errors(*his))


def survey(book: LifeTable) -> dict[str, Row]:
    hm, af, rf, af_law = map(load_table, ("hm", "af", "rf", "af-makeham"))

    def vaz_dias(age: str) -> list[float]:
        down, up = (move(af, age, "vaz-dias", old, 3.25) for old in (3.5, 3))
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
        "weber": lambda x: move(rf, x, "weber", 4, 4.25, Annuity(term=40)).cells()[:3],
        "steffensen-16": partial(_steffensen_16, book),
        "steffensen-19": lambda x: [
            move(hm, x, f"steffensen-{n}", 3.5, i).error for n in (19, 21) for i in (3, 4)
        ],
        "meidell-23": partial(_meidell_23, book),
        "meidell-24": lambda x: with_errors(*(move(book, x, "meidell-24", 3.5, i) for i in (3, 4))),
        "meidell-25": lambda x: with_errors(
            *(move(book, x, "meidell-24", 3.5, i, Annuity("due", 20)) for i in (3, 4))
        ),
        "hochart": lambda x: [
            *hochart_lives(AF, 35, 0.035, 0.04),
            *move(af_law, x, "hochart", 3.5, 4).cells()[:3],
        ],
        "palmqvist": lambda x: with_errors(
            *(move(hm, x, "palmqvist", 4, i) for i in (3.5, 4.5, 5))
        ),
        "poukka-k": lambda x: list(
            k_number(FOR_LIFE.payments(Life(book, int(x))), [0.03, 0.04, 0.05], 1)
        ),
        "poukka": lambda x: [
            move(book, x, "poukka", *step).error for step in ((3, 3.5), (3, 5), (5, 4))
        ],
        "beta": lambda k: [1 / (2 * float(k) - 1)],
        "christen-44": lambda step: with_errors(
            move(
                af_law,
                30,
                "christen-44",
                float(step.split("%")[0]),
                step.split()[-1],
                Annuity(term=20),
            )
        ),
    }


def fontaine(book: LifeTable, printed: PrintedTable) -> dict[str, Computed]:
    """His scheme starts from given values, with a constant second difference."""
    flow = FOR_LIFE.payments(Life(book, 65))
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
