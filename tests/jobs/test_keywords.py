"""Every keyword of a public function reaches a field of its request, and no other is taken."""

import runpy
from pathlib import Path

import pytest

import zinsfuss as z
from tests.released.record import parameters_of

LIFE, KNOWN = ("hm", 40, 0.03), {0.03: 22.775, 0.05: 16.454}
CALLS = {
    z.load_table: ("hm",),
    z.annuity: LIFE,
    z.insurance: LIFE,
    z.premium: LIFE,
    z.variance: LIFE,
    z.move: LIFE,
    z.reserve: LIFE,
    z.annuity_rate: ("hm", 40, 15),
    z.premium_rate: ("hm", 40, 0.03),
    z.value_on_curve: ("hm", 40, {1: 0.03}),
    z.payments: ("hm", 40),
    z.total_payments: ("hm", 40),
    z.survival: ("hm", 40),
    z.interpolate: (KNOWN, 0.04),
    z.invert_rate: (KNOWN, 19),
    z.cashflow: ({1: 105}, 0.03),
    z.commutation: ("hm", 0.03),
    z.k_table: ("hm",),
    z.compare: ("hm",),
    z.rider: LIFE,
    z.liability: (KNOWN, 0.04),
    z.pension: LIFE,
    z.curve: ({1: 0.03},),
    z.implied_spread: ("hm", 40, 15, {1: 0.03}),
}


def test_the_typed_keywords_are_those_that_the_fields_declare():
    script = runpy.run_path(Path(__file__).parents[2] / ".ci" / "write_keywords.py")
    written = (script["API"] / "keywords.py").read_text(encoding="utf-8")
    assert written == script["text"](), "run python .ci/write_keywords.py"


class Nonsense:
    """No field can take this, not even as text."""

    def __str__(self):
        raise TypeError


@pytest.mark.parametrize("function", CALLS, ids=lambda function: function.__name__)
def test_no_keyword_is_ignored(function):
    needed = {z.rider: {"term": 9}, z.pension: {"monthly": 900}}.get(function, {})
    for keyword in parameters_of(function)["keywords"]:
        with pytest.raises(z.ZinsfussError) as refusal:
            function(*CALLS[function], **needed | {keyword: Nonsense()})
        assert refusal.value.field == keyword


@pytest.mark.parametrize("function", CALLS, ids=lambda function: function.__name__)
@pytest.mark.parametrize("keyword", ["guarantees", "more"])
def test_an_unknown_keyword_is_refused_as_python_would(function, keyword):
    with pytest.raises(TypeError, match=f"unexpected keyword argument '{keyword}'"):
        function(*CALLS[function], **{keyword: 1})


@pytest.mark.parametrize(
    "function, keyword, values",
    [
        (z.premium, "premium_term", [5, 10]),
        (z.premium, "premium_frequency", [1, 12]),
        (z.insurance, "frequency", [1, 12]),
        (z.annuity, "guarantee", [0, 5]),
        (z.variance, "defer", [0, 5]),
    ],
)
def test_one_array_among_single_values_gives_an_array(function, keyword, values):
    alone = [function(*LIFE, **{keyword: value}) for value in values]
    assert function(*LIFE, **{keyword: values}) == pytest.approx(alone, rel=1e-12)
