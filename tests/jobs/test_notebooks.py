"""What a Python user sees: help, results as text and as HTML, and tables from pandas."""

import copy
import inspect
import pickle
import re
import warnings
from itertools import chain
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import zinsfuss as z
from tests.released.record import parameters_of

Q = [0.1, 0.2, 0.5]
RESULTS = {
    "move": lambda: z.move("sult", [20, 80], 0.05, timing="due"),
    "own terms": lambda: z.move("sult", np.arange(20, 90), 0.04, term=np.arange(70) + 1),
    "reserve": lambda: z.reserve("sult", 60, 0.05, kind="endowment", term=3),
    "reproduce": lambda: z.reproduce("lah1952", "1"),
    "estimate": lambda: z.interpolate({0.03: 22.775, 0.05: 16.454}, 0.04, likely=True),
    "estimates": lambda: z.invert_rate({0.03: [22.775, 20], 0.05: [16.454, 15]}, [[18], [17]]),
    "liability": lambda: z.liability({"4%": "$121.9m"}, [0.03, 0.05], duration=14),
    "pension": lambda: z.pension("sult", 65, monthly="$1,200", lump_sum="180k"),
    "pensions": lambda: z.pension("sult", [60, 65], 0.04, monthly=1200),
    "table": lambda: z.load_table("sult"),
    "curve": lambda: z.Curve({1: 0.02, 10: 0.03}),
    "payments": lambda: z.payments("sult", 65),
}


@pytest.mark.parametrize("name", z.__all__)
def test_each_public_name_has_a_short_signature_its_parameters_and_an_example(name):
    thing = getattr(z, name)
    words = inspect.getdoc(thing)
    assert ">>> " in words and "--" not in re.sub(r"-{3,}|option --\w+", "", words)
    if inspect.isfunction(thing) or name in ("LifeTable", "Curve", "CashFlow"):
        assert len(str(inspect.signature(thing))) < 550
        for parameter in chain(*parameters_of(thing).values()):
            assert re.search(rf"(?m)^(\w+, )?{parameter}(, \w+)?\n    [A-Z]", words), parameter


def test_a_misspelt_keyword_gets_the_nearest():
    with pytest.raises(TypeError, match="did you mean frequency"):
        z.annuity("sult", 65, 0.04, freqency=12)


def test_a_note_names_the_callers_line():
    with pytest.warns(z.Note) as notes:
        z.annuity("sult", 65, 4)
    assert notes[0].filename == __file__


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_shows_itself_briefly_as_text_and_as_html(name):
    result = RESULTS[name]()
    text, page = repr(result), ElementTree.fromstring(result._repr_html_())
    assert not re.search(r"array\(|float64|object at", text) and len(text.splitlines()) < 35
    lengths = [len(row) for row in page.iter("tr")]
    assert 2 <= len(lengths) <= 31 and len(set(lengths)) == 1


def test_the_figures_shown_are_the_published_ones():
    frame = RESULTS["move"]()
    cells = [cell.text for cell in ElementTree.fromstring(frame._repr_html_()).iter("td")]
    assert [cell[:6] for cell in cells] == ["20", "5%", "19.966", "80", "5%", "8.5484"]
    assert repr(frame).split()[-6:] == cells and "annuity-due" in repr(frame)


def test_a_name_stays_text_in_html():
    table = z.LifeTable(Q, 60, name="<script>alert(1)</script>")
    for page in table._repr_html_(), z.move(table, 60, 0.04)._repr_html_():
        assert "<script>" not in page and "&lt;script&gt;" in page


@pytest.mark.parametrize("copied", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_results_still_serve_as_a_dict_and_as_a_tuple(copied):
    frame, estimate = RESULTS["move"](), RESULTS["estimate"]()
    assert pd.DataFrame(copied(frame)).equals(pd.DataFrame({**frame}))
    twin = copied(estimate)
    assert twin == tuple(estimate) and twin.likely_lower == estimate.likely_lower
    assert "19.18" in repr(twin) and "7.5" in repr(estimate._replace(value=7.5))
    frame["mine"] = ["a", "b"]
    assert "mine" in repr(frame) and frame._repr_html_() is None


@pytest.mark.parametrize(
    "index, given, first_age, said",
    [
        (pd.Index([60, 61, 62], name="Age"), None, 60, ""),
        (pd.Index([1, 2, 3], name="x"), None, 1, ""),
        (pd.Index(["60", "61", "62+"], name="attained_age"), None, 60, ""),
        (pd.MultiIndex.from_product([["m"], [60.0, 61, 62]], names=["sex", "age"]), None, 60, ""),
        ([60, 61, 62], None, 60, "taken from the index, 60 to 62"),
        ([60, 61, 62], 60, 60, ""),
        (None, None, 0, ""),
        (None, 60, 60, ""),
        # These could be the numbers of rows, so the answer of release 1.1.0 stays.
        ([1, 2, 3], None, 0, "number the rows"),
        ([240, 241, 242], None, 0, "number the rows"),
        ([60, 61, 62], 20, 20, "the index has others"),
    ],
)
def test_a_series_has_its_ages_in_its_index(index, given, first_age, said):
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        table = z.LifeTable(pd.Series(Q, index), given)
        living = z.LifeTable.from_lx(pd.Series([100, 90, 72], index), given)
    assert table.first_age == living.first_age == first_age
    assert [said in str(note.message) for note in notes] == [True, True] * bool(said)
    assert z.annuity(table, first_age, 0) == pytest.approx(0.9 + 0.72 + 0.36)


@pytest.mark.parametrize(
    "index, fault",
    [
        ([60, 65, 70], "65 follows 60"),
        ([62, 61, 60], "61 follows 62"),
        ([60, 60, 61], "60 follows 60"),
        ([60.5, 61.5, 62.5], "starts with 60.5"),
        (pd.Index(["60-64", "65-69", "70+"], name="age"), "starts with 60-64"),
    ],
)
def test_an_index_that_is_no_run_of_ages_is_refused(index, fault):
    with pytest.raises(z.TableError, match=fault):
        z.LifeTable(pd.Series(Q, index))


def test_what_the_command_line_takes_as_words_python_takes_too():
    # From the published yearly value, by α(12) and β(12) at 5%.
    published = pytest.approx(1.00020 * 13.5498 - 0.46651, abs=1e-4)
    assert z.annuity("sult", 65, "5%", timing="due", frequency="monthly") == published
    assert z.annuity("sult", 65, 0.05, timing="due", frequency=["weekly", 12])[1] == published
    known = pd.Series({0.03: 22.775, 0.05: 16.454})
    assert z.interpolate(known, "4%", method="A").value == pytest.approx((22.775 + 16.454) / 2)


@pytest.mark.parametrize(
    "call, advice",
    [
        (lambda: z.LifeTable(pd.DataFrame({"age": [60], "qx": [0.1]})), "set_index"),
        (lambda: z.cashflow(pd.DataFrame({"month": [6], "amount": [5]}), 0.04), "a series"),
        (lambda: z.annuity("sult", [60, 65, 70], [0.03, 0.04]), "as a column"),
        (lambda: z.annuity("sult", 65, 0.04, selected_at=65), "load_table"),
    ],
)
def test_a_natural_mistake_is_told_what_to_do(call, advice):
    with pytest.raises((TypeError, z.ZinsfussError), match=advice):
        call()
