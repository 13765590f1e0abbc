"""A pension in money, beside a lump sum or other pensions."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from zinsfuss.api import keywords as k
from zinsfuss.api.calls import Frame, answered, as_frame, interest, rate_of
from zinsfuss.api.keywords import Each, refusing_others
from zinsfuss.backports import Unpack
from zinsfuss.jobs.pensions import comparison
from zinsfuss.numerics.arrays import Floats
from zinsfuss.output.memo import in_markdown
from zinsfuss.readers.amounts import currency_among
from zinsfuss.readers.tables.basis import Basis
from zinsfuss.request.pension_groups import Household, Offer, Rivals, Today
from zinsfuss.request.question import Question
from zinsfuss.results.answers import Answer

_TYPED = Offer.fields | {"lump_sum": Rivals.lump_sum}

# The formatter would give each keyword a line of its own.
# fmt: off


class Choices:
    """What `zinsfuss.pension` found. Printed, it gives the answer in sentences.

    Each attribute is a number, or an array in the shape that the arguments broadcast to. With
    `alternatives` there is one more axis at the end, for the choices. NaN has its reason in `note`.
    """

    monthly: Floats
    value: Floats
    break_even_rate: Floats  # These three compare with the lump sum, or else the first choice.
    break_even_age: Floats
    chance: Floats
    note: str

    def __init__(self, question: Question[Answer]) -> None:
        self._answer = answered(question.flat())
        count = len(self._answer.methods)
        shape = (*question.shape(), *[count] * (count > 1))
        for name, cells in as_frame(self._answer.columns()).items():
            setattr(self, name, cells.reshape(shape)[()])

    def columns(self) -> Frame:
        """The command's columns, with a row for each case and choice, for a data frame."""
        return as_frame(self._answer.with_keys())

    def explain(self) -> str:
        """The working for the first case, as Markdown."""
        assert self._answer.working
        return in_markdown(self._answer.working())

    def __str__(self) -> str:
        assert self._answer.summary
        summary = self._answer.summary()
        return "\n".join([*summary.heading, *summary.basis, *filter(None, summary.remarks)])

    def __repr__(self) -> str:
        count = np.size(self.value) // len(self._answer.methods)
        return f"<Choices in {count:,} cases>" if count > 1 else str(self)


@refusing_others
def pension(
    table: k.Tables, age: Each, rate: k.Rates = None, *, monthly: Each = None,
    lump_sum: Each = None, start_age: Each = None, cola: Each = None, guarantee: Each = None,
    spouse_age: Each = None, survivor: Each = None, alternatives: Sequence[k.OfOffer] | None = None,
    **more: Unpack[k.ForPension],
) -> Choices:
    """A pension for life, paid monthly in advance. Two of `monthly`, `lump_sum` and `rate` give
    the third.

    It starts at `start_age`, rises by `cola` a year, and is paid for at least `guarantee` years.
    A spouse of `spouse_age` gets the share `survivor`. Each of the `alternatives` holds the terms
    of another choice; one with no `monthly` gets the amount of equal value. Figures may be text.

    >>> found = pension("us-2010cm", 65, monthly="$1,150", lump_sum="180k")
    >>> print(found.break_even_rate.round(4), found.break_even_age, found.chance.round(2))
    0.0374 78.0 0.74
    >>> two = pension("sult", 65, 0.04, monthly=2000, spouse_age=62, alternatives=[{"survivor": 1}])
    >>> two.monthly.round(2)
    array([2000.  , 1679.38])
    """
    given = _parsed({
        "monthly": monthly, "lump_sum": lump_sum, "start_age": start_age, "cola": cola,
        "guarantee": guarantee, "spouse_age": spouse_age, "survivor": survivor, **more,
    })
    others: Any = [alternatives] if isinstance(alternatives, Mapping) else alternatives
    if isinstance(others, Sequence) and all(isinstance(terms, Mapping) for terms in others):
        others = [list(_parsed(terms).items()) for terms in others]
    given |= {"alternatives": others, "currency": currency_among([*given.values(), others])}
    cases, curve = interest(age, rate_of(rate), more)
    basis = Basis(table=table, **k.subset(more, k.OfTable))
    groups = Household.picked_from(given), Offer.picked_from(given), Rivals.picked_from(given)
    today = Today.picked_from(cases.given())
    return Choices(Question(comparison.pension, today, basis, *groups, curve))


# fmt: on
def _parsed(terms: Mapping[str, object]) -> dict[str, object]:
    """Text is read as on the command line."""
    return {
        name: _TYPED[name].parse(term) if name in _TYPED and isinstance(term, str) else term
        for name, term in terms.items()
    }
