"""A reported liability, which can be asked for its value at any rate."""

from collections.abc import Mapping
from typing import cast

import numpy as np

from zinsfuss.api import keywords as k
from zinsfuss.api.calls import Frame, answered, as_frame, interest, rate_of
from zinsfuss.api.keywords import Each, refusing_others
from zinsfuss.api.typed_figures import as_typed
from zinsfuss.backports import Unpack
from zinsfuss.errors import ZinsfussError
from zinsfuss.jobs.liabilities import moves
from zinsfuss.numerics.arrays import Floats
from zinsfuss.output.memo import in_markdown
from zinsfuss.output.ranges import LIKELY_RANGE, with_ranges
from zinsfuss.readers.sensitivities import parse_shifts
from zinsfuss.request.liability_groups import Adjustments, Reported, Wanted
from zinsfuss.request.question import Question
from zinsfuss.results.answers import Answer
from zinsfuss.results.columns import OF_VALUES, RATE, VALUE

# The formatter would give each keyword a line of its own.
# fmt: off


class Liability:
    """A liability at one rate or at several. `zinsfuss.liability` makes one.

    Each attribute is a number, or an array in the shape that the arguments broadcast to.
    """

    rate: Floats  # On a curve, it is the one flat rate that gives the same value.
    value: Floats
    change: Floats  # This is the value less the central known one.
    likely_lower: Floats
    likely_upper: Floats
    lower: Floats  # The bounds are NaN where `note` says that there are none.
    upper: Floats
    duration: Floats
    note: str

    def __init__(self, report: Mapping[str, object], asked: Mapping[str, object]) -> None:
        self._report, self._asked = report, asked
        question = _question({**report, **asked})
        self._answer = answered(question.flat())
        for name, cells in self.columns().items():
            setattr(self, name, cells.reshape(question.shape())[()])

    @refusing_others
    def at(
        self, rate: k.Rates = None, *, shift: Each = None, **more: Unpack[k.ForRevaluation]
    ) -> "Liability":
        """The same report at another rate, `shift` or curve. Earlier adjustments stay."""
        kept = {name: value for name, value in self._asked.items() if name in Adjustments.fields}
        return Liability(self._report, {**kept, "rate": rate, "shift": shift, **more})

    def columns(self) -> Frame:
        """The command's columns, with a row for each case. A data frame takes them as they are."""
        return as_frame(self._answer.with_keys())

    def explain(self) -> str:
        """The working, as Markdown."""
        evidence, working = self._answer.evidence, self._answer.working
        assert working and evidence and evidence.known
        if evidence.known.figures.ndim > 1:
            raise ZinsfussError("explain takes one plan at a time")
        return in_markdown(working())

    def __repr__(self) -> str:
        if np.size(self.value) > 1:
            return f"<Liability in {np.size(self.value):,} cases>"
        shown = with_ranges(self._answer.results(), OF_VALUES, None, spells_out_unit=True).columns
        value, likely = (shown[column][0].strip() for column in (VALUE, LIKELY_RANGE))
        return f"<Liability {value} at {100 * shown[RATE][0]:.5g}%, likely {likely}>"


@refusing_others
def liability(
    known: k.Reported, rate: k.Rates = None, *, change: k.Reported | None = None,
    duration: Each = None, assets: Each = None, entry_age: bool | None = None,
    rounding: Each = None, shift: Each = None, **more: Unpack[k.ForLiability],
) -> Liability:
    """A liability from its annual report, at `rate`; by default, at its own.

    `known` maps rates to values, and `change` maps shifts of the rate to changes. Either side may
    be text as it is printed, and a number is as precise as its digits. `rate` may be a `Curve`.

    >>> plan = liability({"4%": "€121.9m"}, change={"+0.5%": "-8.3m", "-0.5%": "+9.3m"})
    >>> plan.at(0.031)
    <Liability €139.46m at 3.1%, likely €139.30m to €139.61m>
    >>> (plan.at(shift=[-0.01, 0.01]).change / 1e6).round(1)
    array([ 19.7, -15.7])
    """
    given: dict[str, object] = {
        "known": known, "change": change, "duration": duration, "assets": assets,
        "entry_age": entry_age, "rounding": rounding, "rate": rate, "shift": shift, **more,
    }
    report = {name: given.pop(name) for name in given.keys() & Reported.fields.keys()}
    return Liability(report, given)


# fmt: on
def _question(given: Mapping[str, object]) -> Question[Answer]:
    cases, curve = interest(None, rate_of(cast(k.Rates, given.get("rate"))), given)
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
