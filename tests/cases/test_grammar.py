"""A text means the same in a cell and in an option, and what it means is known beforehand."""

import random
from decimal import Decimal

import pytest
from pytest import approx

from zinsfuss.files.rows.number_columns import read_numbers
from zinsfuss.text.numbers import amount_of

SCALES = {"": 0, "k": 3, " m": 6, " Mio": 6, " bn": 9, " Mrd.": 9}
# A payment of 1 that is certain, and is not discounted, is worth its amount.
ONE_PAYMENT = "annuity --table sult --age 60 --rate 0 --term 1 --timing due --strict --input -"


def written(draw, mark):
    """A sum as a person might write it with this decimal mark, and its exact value."""
    figure = Decimal(draw.randrange(1, 10 ** draw.randint(1, 9))).scaleb(-draw.choice([0, 1, 2, 3]))
    grouping = draw.choice(["", " ", "'", "," if mark == "." else "."])
    digits = f"{figure:,f}".translate({ord(","): grouping, ord("."): mark})
    scale = draw.choice(list(SCALES))
    return digits + scale, float(figure.scaleb(SCALES[scale]))


@pytest.mark.parametrize("mark", ".,")
def test_a_column_is_read_as_each_of_its_cells_is(mark):
    draw = random.Random(mark)
    for _ in range(100):
        texts, values = zip(*(written(draw, mark) for _ in range(5)), strict=True)
        assert [amount_of(text).readings[mark].value for text in texts] == list(values)
        numbers, faults = read_numbers(list(texts), mark, money=True)
        assert (numbers.tolist(), faults) == (list(values), {})


@pytest.mark.parametrize("mark", ".,")
def test_a_sum_has_its_value_or_is_refused_in_a_cell_and_in_an_option_alike(run, mark):
    draw, valued = random.Random(mark), 0
    for _ in range(30):
        text, value = written(draw, mark)
        in_a_cell = run(ONE_PAYMENT, f'amount\t\n"{text}"\t\n')
        typed = run(f'{ONE_PAYMENT} --amount "{text}" --pass-through name', "name\nAnn\n")
        assert bool(in_a_cell.code) == bool(typed.code) == amount_of(text).is_open, text
        if not typed.code:
            assert [in_a_cell.number(), typed.number()] == approx([value, value], rel=1e-14), text
            valued += 1
    assert 20 <= valued < 30
