"""A pension in money, beside a lump sum or other pensions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from zinsfuss.api import keywords as k
from zinsfuss.api.argument_types import OneOrMany, Rates, Tables
from zinsfuss.api.calls import answered, interest
from zinsfuss.api.docstrings import RATE_OR_CURVE, documented
from zinsfuss.api.frames import Frame, as_frame, frame_of
from zinsfuss.base.arrays import Floats
from zinsfuss.base.backports import Unpack
from zinsfuss.base.display import Display
from zinsfuss.files.choices import Location
from zinsfuss.jobs.pensions import comparison
from zinsfuss.output.charts.pensions import plot_pension
from zinsfuss.output.memo import in_markdown
from zinsfuss.output.ranges import display_of
from zinsfuss.request.basis import Basis
from zinsfuss.request.curves import CurveSource
from zinsfuss.request.pensions import Household, Offer, Rivals, Today
from zinsfuss.request.question import Question
from zinsfuss.results.answers import Answer
from zinsfuss.text.money import MoneyStyle, currency_among

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_GROUPS = Today, Household, Offer, Rivals, Basis, CurveSource
_OF_ALTERNATIVES = (
    'Each is a mapping with the terms of another choice, such as {"start_age": 70}. One with no '
    "`monthly` gets the amount of equal value."
)
_TYPED = Offer.fields | {
    x.name: x for x in (Rivals.lump_sum, Household.tax, Household.lump_sum_tax)
}

# The formatter would give each keyword a line of its own.
# fmt: off


class Choices:
    """What `zinsfuss.pension` found. Printed, it gives the answer in sentences.

    Each attribute is a number, or an array in the shape that the arguments broadcast to. With
    `alternatives` there is one more axis at the end, for the choices.

    Attributes
    ----------
    monthly
        The amount a month, as you gave it or as it was found.
    value
        What the expected payments are worth today.
    break_even_rate
        At this rate the choice is worth as much as the lump sum, or else as the first choice.
    break_even_age, chance
        At this age the sums that the two have paid cross. You live to it with this chance.
    note
        It says how a figure was found, or why it is NaN.
    yearly, name, cash
        Present if some choice has them.
    cash_per_1, value_per_1
        So much cash is given for each 1 a year given up, and so much is that 1 worth.
    chance_ahead
        With `odds`, this is the chance over both lives that the choice turns out worth more.

    Examples
    --------
    >>> print(pension("sult", 65, 0.04, lump_sum=200_000).monthly.round(2))
    1156.48
    """

    monthly: Floats
    value: Floats
    break_even_rate: Floats
    break_even_age: Floats
    chance: Floats
    note: str
    name: str
    yearly: Floats
    cash: Floats
    cash_per_1: Floats
    value_per_1: Floats
    chance_ahead: Floats

    def __init__(self, question: Question[Answer]) -> None:
        self._flat = question.flat()
        self._answer = answered(self._flat)
        count = len(self._answer.methods)
        shape = question.shape()
        if count > 1:
            shape += (count,)
        for name, cells in as_frame(self._answer.columns()).items():
            setattr(self, name, cells.reshape(shape)[()])

    def columns(self) -> Frame:
        """The command's columns, with a row for each case and choice, for a data frame."""
        return frame_of(self._flat, self._answer, plot_pension)

    def explain(self) -> str:
        """The working for the first case, as Markdown."""
        assert self._answer.working
        return in_markdown(self._answer.working())

    def plot(self, path: Location | None = None) -> Axes:
        """Draw what each choice has paid by age. See `Frame.plot`."""
        return self.columns().plot(path)

    def __str__(self) -> str:
        assert self._answer.summary
        summary = self._answer.summary()
        return "\n".join([*summary.heading, *self._answer.basis, *summary.remarks])

    def __repr__(self) -> str:
        return repr(self.columns()) if self._has_several_cases else self._summary().as_text()

    def _repr_html_(self) -> str | None:
        several = self._has_several_cases
        return self.columns()._repr_html_() if several else self._summary().as_html()

    @property
    def _has_several_cases(self) -> bool:
        return np.size(self.value) > len(self._answer.methods)

    def _summary(self) -> Display:
        assert self._answer.summary
        return display_of(self._answer.summary()._replace(basis=self._answer.basis), True)


@documented(*_GROUPS, rate=RATE_OR_CURVE, alternatives=_OF_ALTERNATIVES)
def pension(
    table: Tables, age: OneOrMany = None, rate: Rates = None, *, monthly: OneOrMany = None,
    lump_sum: OneOrMany = None, start_age: OneOrMany = None, cola: OneOrMany = None,
    guarantee: OneOrMany = None, spouse_age: OneOrMany = None, survivor: OneOrMany = None,
    alternatives: Sequence[k.OfferKeywords] | None = None, **more: Unpack[k.PensionKeywords],
) -> Choices:
    """Compare a monthly pension with a lump sum, or with other pensions.

    Give two of `monthly`, `lump_sum` and `rate`, and the third is found. The pension is for life,
    and is paid at the start of each month. Amounts may be text, such as "$1,200" or "180k".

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
    currency = currency_among([*given.values(), others]) or MoneyStyle()
    given |= {"alternatives": others, "currency": currency}
    cases, curve = interest(age, rate, more)
    basis = Basis.picked_from({"table": table, **more})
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
