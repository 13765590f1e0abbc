"""From a public function's arguments to a question, and from its answer or refusal back."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np

from zinsfuss.errors import TableError, UsageError, ZinsfussError, note, warn
from zinsfuss.jobs.answers import Columns, Results
from zinsfuss.jobs.question import Question
from zinsfuss.jobs.request import (
    AnnuityTerms,
    AtRates,
    CurveSource,
    InsuranceTerms,
    KnownFigures,
    Measures,
    PremiumTerms,
    RateChange,
    Terms,
)
from zinsfuss.jobs.worth import values
from zinsfuss.numerics.per_row import PerRow
from zinsfuss.readers.amounts import settled
from zinsfuss.readers.fields import FieldGroup
from zinsfuss.readers.files.money import amount_of
from zinsfuss.readers.tables.basis import Basis

T = TypeVar("T")
_CONTRACTS: dict[str, type[Terms]] = {
    "annuity": AnnuityTerms,
    "insurance": InsuranceTerms,
    "premium": PremiumTerms,
}
_RATES = ("rate", "growth", "old_rates", "old_rate")


def question(
    job: Callable[..., T], arguments: dict[str, Any], *kinds: type[FieldGroup]
) -> Question[T]:
    given = {name: value for name, value in arguments.items() if value is not None}
    if "status" in given and not given.keys() & {"also", "also_age", "also_birth_date"}:
        warn("status has no effect without also, so the single life is valued")
        given["also"] = []
    made = Question(job, *(kind(**given) for kind in kinds))
    taken = made.given()
    for name in given.keys() - taken.keys():
        raise UsageError(f"{name} does not go with this contract", name)
    for name in taken.keys() & _RATES:
        _doubt_rates(name, taken[name])
    for rate, _ in taken.get("known", ()):
        _doubt_rates("known", rate)
    return made


def terms_of(
    given: dict[str, Any], offered: Sequence[str] = ("annuity", "insurance")
) -> type[Terms]:
    """Takes `of` out of the arguments."""
    if (of := given.pop("of")) not in offered:
        raise UsageError(f"of must be {' or '.join(offered)}, not {of!r}", "of")
    return _CONTRACTS[of]


def values_of(arguments: dict[str, Any]) -> Columns:
    given = dict(arguments)
    terms = terms_of(given) if "curve" in given else terms_of(given, list(_CONTRACTS))
    asked = question(values.value, given, AtRates, Basis, terms, RateChange, Measures, CurveSource)
    return named_columns(answered(asked.flat()).with_keys())


def as_typed(arguments: dict[str, Any]) -> dict[str, Any]:
    """Each figure with its rounding: that of its digits if it is text, and else `rounding`."""
    half = KnownFigures(rounding=arguments["rounding"]).rounding

    def typed(figure: Any) -> Any:
        amount = amount_of(figure) if isinstance(figure, str) else None
        return amount if amount and amount.readings else (figure, 0 if half is None else half)

    def each(pairs: Any, entry: Callable[[Any], tuple[Any, ...]]) -> Any:
        try:
            items = pairs.items() if isinstance(pairs, Mapping) else pairs
            return [(key, *entry(figure)) for key, figure in items]
        except (TypeError, ValueError):  # the fact's own check says what is wrong
            return pairs

    given = {name: own for name, own in arguments.items() if own is not None}
    figures = (name for name, field in KnownFigures.fields.items() if field.parser.cells == "typed")
    given |= {name: typed(given[name]) for name in given.keys() & {"value", *figures}}
    given["known"] = each(given.get("known"), lambda figure: (typed(figure),))
    given["change"] = each(
        given.get("change"),
        lambda own: (typed(own), isinstance(own, str) and amount_of(own).is_share),
    )
    return settled(given)


def as_table(
    job: Callable[..., Results], arguments: dict[str, Any], *kinds: type[FieldGroup]
) -> Columns:
    """Of a job whose arguments are lists, and not a value for each case."""
    asked = question(job, arguments, *kinds)
    for name, value in asked.given().items():
        if np.iterable(value) and not list(value):
            raise UsageError(f"{name} is empty", name)
    return named_columns(answered(asked, by_row=False).columns)


def answered(asked: Question[T], by_row: bool = True) -> T:
    """A refusal names its argument and, among many cases, the first row at fault."""
    try:
        return asked.answer()
    except ZinsfussError as error:
        fault, place = error, ""
    if by_row and not isinstance(fault, UsageError) and np.prod(asked.shape()) > 1:
        outcomes = asked.flat().outcomes(np.arange(np.prod(asked.shape())))
        rows, fault = next(
            ((rows, own) for rows, own in outcomes if isinstance(own, ZinsfussError)),
            (np.empty(0, np.intp), fault),
        )
        own = asked.given().get(fault.field or "", 0)
        if len(rows) == 1 and (rows[0] or isinstance(own, list | tuple | PerRow) or np.ndim(own)):
            place = f" (row {rows[0]})"
    # A file's choices are picked in load_table, so they keep their options.
    fields = {} if isinstance(fault, TableError) else asked.fields()
    keywords = {field.option: name for name, field in fields.items()}
    message = re.sub(r"--[\w-]+", lambda flag: keywords.get(flag[0], flag[0]), str(fault))
    named = f"{fault.field}: " if fault.field and not message.startswith(fault.field) else ""
    fault.args = (f"{named}{message}{place}",)
    raise fault


def named_columns(columns: Columns) -> Columns:
    """As a data frame takes them: arrays of numbers or of text, all of one length."""
    arrays = {name: np.asarray(column) for name, column in columns.items()}
    return {
        name: np.array([text or "" for text in own], dtype=str) if own.dtype == object else own
        for name, own in arrays.items()
    }


def _doubt_rates(name: str, rates: Any) -> None:
    if isinstance(rates, list):
        rates = np.hstack([0, *rates])
    if np.size(rates) and 1 <= (highest := float(np.asarray(rates).max())) < np.inf:
        note(f"{name} {highest:g} is taken as {100 * highest:g}%; rates are fractions such as 0.04")
