"""What `interpolate` and `invert_rate` give back."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from zinsfuss.api.frames import Frame, frame_of
from zinsfuss.numerics.arrays import Floats
from zinsfuss.output.charts.values import plot_values
from zinsfuss.readers.parsers import Location
from zinsfuss.request.question import Question
from zinsfuss.results.answers import Answer
from zinsfuss.results.columns import NOTE, OF_VALUES

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class _Four(NamedTuple):
    value: Floats
    lower: Floats
    upper: Floats
    note: Any


class Estimate(_Four):
    """A method's answer, with bounds that always hold. It unpacks into its first four attributes.

    Attributes
    ----------
    value
        This is the estimate. It is NaN where `note` says why there is none.
    lower, upper
        The true value lies between these, for any positive payments.
    note
        It names the fit that "auto" chose, or gives the reason for a NaN.
    likely_lower, likely_upper
        This range should hold nine true values in ten. They are None unless you ask for `likely`.

    Examples
    --------
    >>> import zinsfuss
    >>> found = zinsfuss.interpolate({0.03: 22.775, 0.05: 16.454}, 0.04)
    >>> value, lower, upper, note = found
    >>> print(value.round(3), note)
    19.181 makeham-fit
    """

    likely_lower: Floats | None = None
    likely_upper: Floats | None = None
    _frame: Callable[[], Frame] | None = None

    def columns(self) -> Frame:
        """The command's columns, with a row for each case. A data frame takes them as they are."""
        if self._frame is None:
            return Frame(zip(self._fields, map(np.ravel, self), strict=True))
        return self._frame()

    def plot(self, path: Location | None = None) -> Axes:
        """Draw the estimate by rate, within its bounds. See `Frame.plot`."""
        return self.columns().plot(path)

    def __repr__(self) -> str:
        return repr(self.columns()) if self._frame else super().__repr__()

    def _repr_html_(self) -> str | None:
        return self.columns()._repr_html_()

    def __getstate__(self) -> dict[str, object]:
        """A request cannot be pickled."""
        return {name: value for name, value in vars(self).items() if name != "_frame"}


def estimate_of(asked: Question[Answer], answer: Answer, shape: tuple[int, ...] | None) -> Estimate:
    """The answer's arrays are flat if there is a `shape` to give them."""
    (columns,), of = answer.methods, answer.estimates
    assert of
    found = {c: (x if shape is None else x.reshape(shape))[()] for c, x in columns.items()}
    estimate = Estimate(found[of.result], found[of.bounds[0]], found[of.bounds[1]], found[NOTE])
    estimate.likely_lower, estimate.likely_upper = map(found.get, of.likely)
    estimate._frame = partial(_as_rows, asked, answer)
    return estimate


def _as_rows(asked: Question[Answer], answer: Answer) -> Frame:
    (columns,), of = answer.methods, answer.estimates
    assert of
    keys, figures = (
        {c: np.broadcast_to(x, columns[of.result].shape).ravel() for c, x in some.items()}
        for some in (answer.keys, columns)
    )
    chart = plot_values if of is OF_VALUES else None
    return frame_of(asked, answer._replace(keys=keys, methods=[figures]), chart)
