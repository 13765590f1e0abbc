"""A reported liability, which can be asked for its value at any rate."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, cast

import numpy as np

from zinsfuss.api import keywords as k
from zinsfuss.api.argument_types import OneOrMany, Printed, Rates
from zinsfuss.api.calls import answered, interest
from zinsfuss.api.docstrings import RATE_OR_CURVE, documented
from zinsfuss.api.frames import Frame, frame_of, headed
from zinsfuss.api.typed_figures import as_typed
from zinsfuss.base.arrays import Floats
from zinsfuss.base.backports import Unpack
from zinsfuss.base.display import Display
from zinsfuss.cases.net_figures import warn_if_gross
from zinsfuss.files.choices import Location
from zinsfuss.jobs.liabilities import moves
from zinsfuss.output.charts.liabilities import plot_liability
from zinsfuss.output.memo import in_markdown
from zinsfuss.output.ranges import LIKELY_RANGE, display_of, with_ranges
from zinsfuss.request.curves import CurveSource
from zinsfuss.request.liabilities import Adjustments, Reported, Wanted, check_one_plan
from zinsfuss.request.question import Question
from zinsfuss.results.answers import Answer
from zinsfuss.results.columns import OF_VALUES, RATE, VALUE
from zinsfuss.text.sensitivities import parse_shifts

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_GROUPS = Reported, Wanted, Adjustments, CurveSource

# The formatter would give each keyword a line of its own.
# fmt: off


class Liability:
    """A liability at one rate or at several. `zinsfuss.liability` makes one.

    Each attribute is a number, or an array in the shape that the arguments broadcast to.

    Attributes
    ----------
    rate
        The wanted rate. On a curve, it is the one flat rate that gives the same value.
    value, change
        The estimate, and its difference from the central known value.
    likely_lower, likely_upper
        A range that should hold nine true values in ten.
    lower, upper
        The true value lies between these. They are NaN where `note` says that there are none.
    duration
        Macaulay's duration at the wanted rate.
    note
        It says what was allowed for in the figures.
    funded_status, funded_ratio
        With `plan_assets`, these are the assets less the value, and the assets over the value.

    Examples
    --------
    >>> plan = liability({0.052: "£840.3m"}, change={0.005: "-47.6m", -0.005: "+52.5m"})
    >>> print(plan.duration.round(1), plan.at(0.042).value.round(-5))
    12.5 950900000.0
    """

    rate: Floats
    value: Floats
    change: Floats
    likely_lower: Floats
    likely_upper: Floats
    lower: Floats
    upper: Floats
    duration: Floats
    note: str
    funded_status: Floats
    funded_ratio: Floats

    def __init__(self, report: Mapping[str, object], asked: Mapping[str, object]) -> None:
        self._report, self._asked = report, asked
        question = _question({**report, **asked})
        self._flat = question.flat()
        self._answer = answered(self._flat)
        warn_if_gross(self._flat)
        for name, cells in self.columns().items():
            setattr(self, name, cells.reshape(question.shape())[()])

    @documented(*_GROUPS, rate=RATE_OR_CURVE)
    def at(
        self, rate: Rates = None, *, shift: OneOrMany = None, **more: Unpack[k.RevaluationKeywords]
    ) -> Liability:
        """The same report at another rate, shift or curve. Earlier adjustments stay.

        >>> liability({"4%": "121.9m"}, duration=14).at(0.05)
        <Liability 107.1m at 5%, likely 105.9m to 108.3m>
        """
        kept = {name: value for name, value in self._asked.items() if name in Adjustments.fields}
        return Liability(self._report, {**kept, "rate": rate, "shift": shift, **more})

    def columns(self) -> Frame:
        """The command's columns, with a row for each case. A data frame takes them as they are."""
        return frame_of(self._flat, self._answer, plot_liability)

    def explain(self) -> str:
        """The working, as Markdown."""
        assert self._answer.working
        check_one_plan(self._flat, "explain")
        return in_markdown(self._answer.working())

    def plot(self, path: Location | None = None) -> Axes:
        """Draw the liability by rate, with its likely range and bounds. See `Frame.plot`."""
        return self.columns().plot(path)

    def _display(self) -> Display:
        return display_of(headed(self._flat, self._answer).results(), is_summary=True)

    def _repr_html_(self) -> str:
        return self._display().as_html()

    def __repr__(self) -> str:
        if np.size(self.value) > 1:
            return self._display().as_text()
        shown = with_ranges(self._answer.results(), OF_VALUES, None, spells_out_unit=True).columns
        value, likely = (shown[column][0].strip() for column in (VALUE, LIKELY_RANGE))
        return f"<Liability {value} at {100 * shown[RATE][0]:.5g}%, likely {likely}>"


@documented(*_GROUPS, rate=RATE_OR_CURVE)
def liability(
    known: Printed, rate: Rates = None, *, change: Printed | None = None,
    duration: OneOrMany = None, assets: OneOrMany = None, entry_age: bool | None = None,
    rounding: OneOrMany = None, shift: OneOrMany = None, **more: Unpack[k.LiabilityKeywords],
) -> Liability:
    """Move a pension liability from its annual report to another rate.

    With no `rate` it stays at its own, and `at` moves it later. A number is taken to be rounded to
    its last digit, as a report's would be.

    >>> plan = liability({"4%": "€121.9m"}, change={"+0.5%": "-8.3m", "-0.5%": "+9.3m"})
    >>> plan.at(0.031)
    <Liability €139.46m at 3.1%, likely €139.30m to €139.61m>
    >>> (plan.at(shift=[-0.01, 0.01]).change / 1e6).round(1)
    array([ 19.7, -15.7])
    >>> plan = liability({"5%": 840}, 0.04, expected={"1-5": 260, "6-10": 280}, plan_assets=900)
    >>> print(plan.value.round(), plan.funded_ratio.round(2))
    946.0 0.95
    """
    given: dict[str, object] = {
        "known": known, "change": change, "duration": duration, "assets": assets,
        "entry_age": entry_age, "rounding": rounding, "rate": rate, "shift": shift, **more,
    }
    report = {name: given.pop(name) for name in given.keys() & Reported.fields.keys()}
    return Liability(report, given)


# fmt: on
def _question(given: Mapping[str, object]) -> Question[Answer]:
    cases, curve = interest(None, cast(Rates, given.get("rate")), given)
    shift = given.get("shift")
    if isinstance(shift, str):
        shift = np.squeeze(parse_shifts(shift))
    if shift is None and cases.rate is None and curve.curve is None:
        shift = 0
    fields = Reported.fields | Adjustments.fields
    typed = as_typed({n: x for n, x in given.items() if n in fields}, fields, is_report=True)
    wanted = Wanted.picked_from(cases.given() | {"shift": shift})
    return Question(
        moves.liability, wanted, Reported.picked_from(typed), Adjustments.picked_from(typed), curve
    )
