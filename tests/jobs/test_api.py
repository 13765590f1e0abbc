"""Python meets the command line's checks, and gets its columns."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from pytest import approx

import zinsfuss as z
from zinsfuss.cases.field_columns import column_reader
from zinsfuss.cli.declaration import command
from zinsfuss.request import parsers
from zinsfuss.request.fields import Field
from zinsfuss.request.terms import AnnuityTerms, AtRates

HM, KNOWN = "--table hm --age 30,50 --rate 5%", {0.03: 22.775, 0.05: 16.454}
TWINS = {
    f"annuity {HM} --from 4% --method all": lambda: z.move(
        "hm", [30, 50], 0.05, 0.04, method="all"
    ),
    f"insurance {HM} --from 3%,4% --via annuity --method AH,exact": lambda: z.move(
        "hm", [30, 50], 0.05, [0.03, 0.04], of="insurance", via="annuity", method=["AH", "exact"]
    ),
    f"premium {HM} --from 4% --term 9 --premium-term 5": lambda: z.move(
        "hm", [30, 50], 0.05, 0.04, of="premium", term=9, premium_term=5
    ),
    "insurance --table hm --age 30,50 --curve curve.csv": lambda: z.value_on_curve(
        "hm", [30, 50], {30: 0.04, 1: 0.02}, of="insurance"
    ),
    f"reserve {HM} --term 3 --from 4%": lambda: z.reserve(
        "hm", [30, 50], 0.05, term=3, old_rates=0.04
    ),
    f"rider {HM} --term 9 --also 40:af": lambda: z.rider(
        "hm", [30, 50], 0.05, term=9, also=("af", 40)
    ),
    "rider --rate 3% --term 9 --event recurring --incidence 2%": lambda: z.rider(
        None, None, 0.03, term=9, event="recurring", incidence=0.02
    ),
    f"commutation {HM},4%": lambda: z.commutation("hm", [0.05, 0.04], age=[30, 50]),
    f"k-table {HM} --from 3% --order 1,2": lambda: z.k_table(
        z.load_table("hm"), [30, 50], 0.05, old_rate=0.03, order=[1, 2]
    ),
    "compare --table hm --from 4% --by-rate": lambda: z.compare(
        "hm", old_rates=[0.04], by_rate=True
    ),
    "reproduce lah1953": lambda: z.reproduce("lah1953"),
}


@pytest.mark.parametrize("line", TWINS)
def test_data_frames_hold_what_the_command_writes(run, save, line):
    save("term,rate\n1,2%\n30,4%\n", "curve.csv")
    columns, written = TWINS[line](), run(line).rows
    for frame in pd.DataFrame(columns), pl.DataFrame(columns):
        assert list(frame.columns) == list(written[0]) and len(frame) == len(written)
    assert pl.Object not in frame.dtypes
    for name, column in columns.items():
        cells = [row[name] for row in written]
        if column.dtype.kind == "U":
            assert column.tolist() == cells
        else:
            assert column == approx([float(cell or "nan") for cell in cells], nan_ok=True)


def test_terms_differ_by_row_and_keep_their_order():
    found = z.reserve("sult", [60, 40], 0.05, kind="endowment", term=[2, 1], premium_term=[1, 1])
    assert found["age"].tolist() == [60, 60, 60, 40, 40]
    assert found["value"] == approx([0, 1 / 1.05, 1, 0, 1])
    moved = z.move("hm", [50, 30], 0.04, [0.03, 0.05], method="AH", k1=[0.8, 0.9])["value"]
    for value, age, k1 in zip(moved, [50, 30], [0.8, 0.9], strict=True):
        low, high = z.annuity("hm", age, [0.03, 0.05])
        assert value == approx((1 - k1) * (low + high) / 2 + k1 * 2 / (1 / low + 1 / high))
    both = z.interpolate(KNOWN, [[0.04], [0.06]], method="G", timing=["due", "immediate"]).value
    assert both[0] == approx([1 + (21.775 * 15.454) ** 0.5, (22.775 * 16.454) ** 0.5])


@pytest.mark.parametrize(
    "arguments, field, row",
    [
        ({"status": "nonsense"}, "status", None),
        ({"increasing": "no"}, "increasing", None),
        ({"increasing": np.nan}, "increasing", None),
        ({"increasing": [True, False, np.nan]}, "increasing", 2),
        ({"rate": "three"}, "rate", None),
        ({"rate": [0.03, "3%"]}, "rate", 1),
        ({"rate": [-2, 0.03]}, "rate", 0),
        ({"age": [60] * 700 + [160, 170]}, "age", 700),
        ({"age": None}, "age", None),
        ({"age": [[60, 61], [62]]}, "age", None),
        ({"timing": ["due", "late"]}, "timing", 1),
        ({"age": [60, 70], "term": 2.5}, "term", None),
        ({"term": [5, 9], "guarantee": [5, 10]}, "guarantee", 1),
        ({"also": ("hm", 60)}, "also", None),
        ({"table": 5}, "table", None),
    ],
)
def test_a_bad_argument_is_named_with_its_row(arguments, field, row):
    with pytest.raises(z.ZinsfussError) as refusal:
        z.annuity(**{"table": "hm", "age": 60, "rate": 0.03, **arguments})
    message = str(refusal.value)
    assert refusal.value.field == field and message.startswith(field) and "--" not in message
    assert ("(row" not in message) if row is None else message.endswith(f"(row {row})")


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda: z.interpolate({0.03: [22.8, 10], 0.05: 16.5}, 0.04), r"^known.*\(row 1\)"),
        (lambda: z.interpolate(5, 0.04), "^known"),
        (lambda: z.interpolate({0.03: "x"}, 0.04), "^known"),
        (lambda: z.move("hm", 40, 0.03, 0.04, of="bond"), "^of"),
        (lambda: z.move("hm", 40, 0.03, 0.04, kind="term"), "^kind"),
        (lambda: z.move("hm", 40, 0.03, beta=2), "^beta needs old_rates"),
        (lambda: z.value_on_curve("hm", 40, {-1: 0.03}), "^curve"),
        (lambda: z.payments("hm", [40, 50]), "^age"),
        (lambda: z.annuity("hm", [1, 2], [1, 2, 3]), "broadcast"),
        (lambda: z.k_table("hm", order=1.5), "^order"),
        (lambda: z.commutation("hm", []), "^rate"),
        (lambda: z.reproduce("lah"), "^paper"),
    ],
)
def test_other_refusals(call, words):
    with pytest.raises(z.ZinsfussError, match=words):
        call()


@pytest.mark.parametrize("status", ["joint", "last-survivor", "reversionary"])
@pytest.mark.parametrize(
    "function, value_in_1_0_0",
    [(z.annuity, 15.439657845081708), (z.insurance, 0.521175014220921), (z.premium, 0.031702303)],
)
def test_a_status_with_no_other_life_values_the_single_life(function, value_in_1_0_0, status):
    for age in 65, 65, [65] * 20:
        with pytest.warns(z.Note, match="status has no effect without also"):
            assert function("sult", age, 0.03, status=status) == approx(value_in_1_0_0, rel=1e-9)


def test_a_rate_of_3_is_doubted():
    with pytest.warns(z.Note, match="300%"):
        assert z.annuity(z.LifeTable([0, 1]), 0, 3) == approx(1 / 4)


def test_a_field_is_declared_once_for_options_columns_and_python():
    class Terms(AnnuityTerms):
        bonus = Field(parsers.RATES, "A bonus.", 0.01, column=True)

    seen = []

    @command()
    def example(cases: AtRates, terms: Terms) -> None:
        seen.append(terms.bonus)

    for arguments in ["--bonus", "3%"], []:
        example.for_words(arguments).main(arguments, standalone_mode=False)
    assert seen == [0.03, 0.01] and column_reader("bonus", Terms.fields) == "rate"
    with pytest.raises(z.ZinsfussError, match="bonus must be a fraction"):
        Terms(bonus="3%")
