"""A pension scheme that has been valued, and can be asked for all that an actuary hands over."""

from __future__ import annotations

import os
from collections.abc import Mapping
from contextlib import nullcontext
from functools import partial
from typing import Any

from zinsfuss.api import keywords as k
from zinsfuss.api.argument_types import Rates
from zinsfuss.api.calls import interest
from zinsfuss.api.docstrings import RATE_OR_CURVE, documented
from zinsfuss.api.frames import Frame, as_frame
from zinsfuss.base.backports import Unpack
from zinsfuss.base.errors import UsageError
from zinsfuss.files.choices import Location
from zinsfuss.files.rows.held_columns import HeldColumns
from zinsfuss.files.tables.cache import FileCache
from zinsfuss.jobs.schemes import scheme as job
from zinsfuss.jobs.schemes.basis import SchemeBasis, basis_of, read_basis
from zinsfuss.jobs.schemes.member_file import opened_members
from zinsfuss.jobs.schemes.movements import movements
from zinsfuss.jobs.schemes.overrides import settings_given
from zinsfuss.jobs.schemes.sensitivities import sensitivities
from zinsfuss.jobs.schemes.sheets import sheets_of
from zinsfuss.jobs.schemes.trace import trace
from zinsfuss.output.charts.canvas import draw
from zinsfuss.output.charts.schemes import plot_payments
from zinsfuss.output.destination import WORKBOOK, Output
from zinsfuss.request.curves import CurveSource
from zinsfuss.request.question import Question
from zinsfuss.request.schemes import BasisChoice, MemberSource
from zinsfuss.results.answers import Results, joined

GivenBasis = Location | Mapping[str, Any]


class Scheme(Frame):
    """The totals by group, as a `Frame` whose last row is the total. `zinsfuss.scheme` makes one.

    Attributes
    ----------
    value, service_cost, duration
        The obligation, the service cost and Macaulay's duration of the whole scheme.

    Examples
    --------
    >>> basis = {"format": 1, "rate": "4%", "table": "sult"}
    >>> valued = scheme(basis, {"age": [65, 70], "amount": [12_000, 8_000]})
    >>> valued.members()["value"].round()
    array([166495.,  96136.])
    """

    def __init__(self, valued: job.Scheme) -> None:
        totals = valued.totals()
        super().__init__(as_frame(totals.columns))
        self._valued, self._results = valued, lambda: totals
        self._draw = partial(draw, plot_payments, Question(lambda: valued), valued)
        self.value, self.service_cost, self.duration = (
            float(self[name][-1]) for name in ("value", "service_cost", "duration")
        )

    def members(self) -> Frame:
        """A row for each member: the copied columns, the group, the value and the service cost."""
        parts = list(self._valued.by_member())
        return _frame(parts[0]._replace(columns=joined([part.columns for part in parts])))

    def sensitivity(self, vary: Mapping[str, float | str] | None = None) -> Frame:
        """The usual sensitivities, and those that `vary` adds, as {"rate": 0.01} does."""
        return _frame(sensitivities(self._valued, list((vary or {}).items())))

    def payments(self) -> Frame:
        """The expected payments of the benefits earned so far, by year, with their mean time."""
        return _frame(self._valued.payments())

    def trace(self, cells: Mapping[str, object]) -> Frame:
        """The working for the one member who has these cells, such as {"Member no": 3002}."""
        return _frame(trace(self._valued, [(name, str(cell)) for name, cell in cells.items()]))

    def against(self, old: GivenBasis) -> Frame:
        """The steps from an old basis to this one, an assumption at a time."""
        return _frame(movements(self._valued, _basis(old, "the old basis")))

    def to_workbook(self, path: Location, vary: Mapping[str, float | str] | None = None) -> None:
        """Write the totals, sensitivities, payments, members and basis to an .xlsx file."""
        output = Output(output=path)
        if output.chosen_format != WORKBOOK:
            raise UsageError("a workbook needs a name that ends in .xlsx", "path")
        output.write_sheets(sheets_of(self._valued, list((vary or {}).items())))


@documented(
    BasisChoice,
    MemberSource,
    CurveSource,
    basis="Path of a TOML file with the assumptions and the benefits, or the same keys in a dict.",
    input="Path of a CSV file or a workbook with a member in each row; or a data frame, or a dict "
    "of columns.",
    rate=f"{RATE_OR_CURVE} It replaces that of the basis.",
    set='Settings that replace those of the basis, such as {"salary_growth": "3%"}.',
    strict=MemberSource.strict,
)
def scheme(
    basis: GivenBasis,
    input: Any,
    rate: Rates = None,
    *,
    set: Mapping[str, Any] | None = None,
    **more: Unpack[k.SchemeKeywords],
) -> Scheme:
    """Value a pension scheme's members on a basis: pensioners, and deferred and active members.

    >>> benefit = {"on": ["retirement"], "pension": "1/60"}
    >>> group = {"name": "active", "retirement_age": 65, "benefit": [benefit]}
    >>> basis = {"format": 1, "rate": "5%", "table": "sult", "salary_growth": "3%"}
    >>> basis["group"] = [group]
    >>> scheme(basis, {"age": [40, 55], "service": [10, 25], "salary": [50_000, 64_000]})
    Valuation of the data on the basis
     group  members       value  service_cost  duration
    active        2  318,892.24     16,342.01     23.02
     total        2  318,892.24     16,342.01     23.02
    """
    cases, curve = interest(None, rate, more)
    settings = settings_given(BasisChoice(rate=cases.rate, set=set), curve)
    opened: job.Opener
    if isinstance(input, str | os.PathLike):
        opened = partial(opened_members, os.fspath(input))
    elif isinstance(input, Mapping) or hasattr(input, "columns"):
        held = HeldColumns(input)

        def opened(*_: object) -> nullcontext[HeldColumns]:
            return nullcontext(held)
    else:
        raise UsageError("input must be a path, a data frame, or a dict of columns", "input")
    file = MemberSource.picked_from(more)
    return Scheme(job.Scheme(_basis(basis, "the basis"), settings, file, opened, FileCache()))


def _basis(given: GivenBasis, name: str) -> SchemeBasis:
    return basis_of(given, name) if isinstance(given, Mapping) else read_basis(os.fspath(given))


def _frame(results: Results) -> Frame:
    return as_frame(results.columns, lambda: results)
