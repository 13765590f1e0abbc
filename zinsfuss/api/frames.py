"""Results with several columns, which show themselves as a table and can draw their chart."""

from __future__ import annotations

import os
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numpy as np

from zinsfuss.base.arrays import Array
from zinsfuss.base.display import Display
from zinsfuss.base.errors import UsageError
from zinsfuss.files.choices import Location
from zinsfuss.output.charts.canvas import Chart, draw
from zinsfuss.request.question import Question
from zinsfuss.results.answers import Answer, Results
from zinsfuss.results.columns import Columns

if TYPE_CHECKING:
    from matplotlib.axes import Axes

T = TypeVar("T")


class Frame(dict[str, Array]):
    """A dict of columns, each an array with a row for every result.

    The names are those of the command's CSV columns, and rates are fractions. `pandas.DataFrame`
    and `polars.DataFrame` take a frame as it is. Printed, or in a notebook, it shows as a table.

    >>> import zinsfuss
    >>> frame = zinsfuss.survival("sult", 60, [10, 20])
    >>> list(frame)
    ['age', 'term', 'survival', 'death', 'expectancy', 'complete_expectancy']
    >>> frame
    Chances and expectations of life on sult
    age  term  survival     death  expectancy  complete_expectancy
     60    10  0.942549  0.057451    9.733484             9.762209
     60    20  0.782924  0.217076   18.406319            18.514857
    """

    _results: Callable[[], Results] | None = None
    _draw: Callable[[str | None], Axes] | None = None

    def plot(self, path: Location | None = None) -> Axes:
        """Draw the chart that the command's --plot draws, and return its first panel.

        With a `path` that ends in .png, .svg or .pdf, the chart is saved there. Without one, a
        notebook shows it, and so does `matplotlib.pyplot.show()`.
        """
        if self._draw is None:
            raise UsageError("this result has no chart; pandas.DataFrame(result).plot() draws any")
        return self._draw(None if path is None else os.fspath(path))

    def _display(self) -> Display | None:
        """It is None once columns have been added, taken away or cut to other lengths."""
        from zinsfuss.output.ranges import display_of

        if self._results is None:
            return None
        results = self._results()
        shapes = {column.name: cells.shape for column, cells in results.columns.items()}
        if shapes != {name: np.shape(cells) for name, cells in self.items()}:
            return None
        columns = {column: np.asarray(self[column.name]) for column in results.columns}
        return display_of(results._replace(columns=columns))

    def __repr__(self) -> str:
        display = self._display()
        return display.as_text() if display else super().__repr__()

    def _repr_html_(self) -> str | None:
        display = self._display()
        return display.as_html() if display else None

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy keeps the columns alone, since a request cannot be pickled."""
        return Frame, (dict(self),)


def as_frame(columns: Columns, results: Callable[[], Results] | None = None) -> Frame:
    """The `results` have the same columns. They are laid out only if the frame is shown."""
    frame = Frame(
        (column.name, np.array([x or "" for x in cells], str) if cells.dtype == object else cells)
        for column, cells in columns.items()
    )
    frame._results = results
    return frame


def frame_of(question: Question[T], found: T, chart: Chart[T] | None = None) -> Frame:
    """A question's answer, with the chart that its command draws."""
    if isinstance(found, Answer):
        answer = headed(question, found)
        frame, found = as_frame(answer.with_keys(), answer.results), cast(T, answer)
    else:
        results = cast(Results, found)
        frame = as_frame(results.columns, lambda: results)
    frame._draw = chart and partial(draw, chart, question, found)
    return frame


def headed(question: Question[Any], answer: Answer) -> Answer:
    """A heading can speak for all the cases only if they differ in no more than age and rate."""
    if any(group.differs_by_case for group in question.groups[1:]):
        return answer._replace(heading=lambda: ["Cases that have their own terms or figures"])
    return answer
