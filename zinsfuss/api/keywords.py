"""The public functions' keywords, in typed groups. mypy holds each group to a request's fields."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from functools import wraps
from typing import Any, ParamSpec, TypedDict, TypeVar, cast, get_args

from numpy.typing import ArrayLike

from zinsfuss.interest.curve import Curve
from zinsfuss.readers.parsers import Location, Table

Each = ArrayLike | None  # This is one value for all cases, or an array with one for each.
EachTable = Table | Sequence[Table | None] | ArrayLike
Tables = EachTable | Mapping[str, Table]  # A mapping has one for each sex.
Dates = date | Sequence[date | None] | Each
Reported = Mapping[Any, Any] | Iterable[tuple[Any, Any]]  # Both sides may be numbers or text.
ValuesByRate = Mapping[float, ArrayLike] | Sequence[tuple[ArrayLike, ArrayLike]]
GivenCurve = Curve | Location | Mapping[float, float]
Rates = ArrayLike | Curve | None  # Text such as "3%/4%/4.5%" gives segment rates.
# This is text as on the command line, a list of such, or a mapping such as {"1-10": 100_000}.
ByYears = Each | Mapping[Any, Any] | Sequence[str | Mapping[Any, Any]]
Names = str | Sequence[str] | None
P = ParamSpec("P")
T = TypeVar("T")


class OfTable(TypedDict, total=False):
    sex: Each
    birth_year: Each
    improvement: Location | Mapping[str, Table] | None
    base_year: int | None


class OfFile(TypedDict, total=False):
    sheet: str | None
    column: int | str | None
    where: Mapping[str, object] | None


class OfReading(OfFile, total=False):
    measure: str | None
    unit: str | None
    decimal: str | None
    select_rows: str | None
    expand: bool
    first_age: int | None
    last_age: int | None
    encoding: str | None
    member: str | None
    improvement_sheet: str | None
    improvement_column: int | str | None
    improvement_where: Mapping[str, object] | None
    improvement_member: str | None
    improvement_unit: str | None
    improvement_decimal: str | None
    improvement_sign: str | None


class OfLives(TypedDict, total=False):
    fractional: str | None
    also: Sequence[tuple[EachTable | None, ArrayLike]] | None
    status: Each
    valuation_date: Dates
    birth_date: Dates
    also_age: Each
    also_birth_date: Dates
    also_sex: Each
    also_table: EachTable | None
    also_birth_year: Each


class RarerTerms(TypedDict, total=False):
    start_age: Each
    end_age: Each
    increasing: Each
    decreasing: Each


class OfTerms(RarerTerms, total=False):
    timing: Each
    term: Each
    defer: Each
    frequency: Each
    growth: Each


class RarerAnnuityTerms(TypedDict, total=False):
    complete: Each
    reversion: Each
    growth_before_start: Each
    table_before_start: Tables | None
    death_before_start: Each


class OfAnnuity(OfTerms, RarerAnnuityTerms, total=False):
    guarantee: Each


class OfInsurance(OfTerms, total=False):
    kind: Each


class RarerPolicyTerms(TypedDict, total=False):
    premium: Each
    return_premiums: Each


class OfPremiums(TypedDict, total=False):
    premium_term: Each
    premium_frequency: Each


class OfCosts(TypedDict, total=False):
    expense: ByYears
    lapse: ByYears


class OfMoney(OfCosts, total=False):
    amount: ByYears


class OfPolicy(RarerPolicyTerms, OfPremiums, OfMoney, total=False):
    count: Each
    preliminary_term: Each


class OfRisk(TypedDict, total=False):
    percentile: Each
    policies: Each


OF_ANY_CONTRACT = OfAnnuity.__annotations__.keys() | OfInsurance.__annotations__.keys()


class OfCurve(TypedDict, total=False):
    curve_sheet: str | None
    curve_column: int | str | None
    curve_date: Dates
    curve_kind: str | None
    curve_unit: str | None
    curve_compounding: float | str | None
    date_order: str | None
    input_decimal: str | None


class OfQuotes(OfCurve, total=False):
    spread: Each
    compounding: float | str | None


class OfInterest(OfQuotes, total=False):
    curve: GivenCurve | None


class OfMethods(TypedDict, total=False):
    k1: Each
    k2: Each
    beta: Each
    first_payment: float | None
    horizon: float | None


class OfTableMethods(OfMethods, total=False):
    via: str | None
    k_from: Table | None
    degree: float | None
    parabola_age: int | None
    pivot: float | None
    parabola_column: str | None
    standard: Table | None


class OfFigures(TypedDict, total=False):
    change: ValuesByRate | None
    assets: Each
    duration: Each
    modified_duration: Each
    convexity: Each
    macaulay_convexity: Each
    rounding: Each
    kind: str | None
    factors: Location | None
    period: bool | None


class OfAdjustments(TypedDict, total=False):
    apply_to: Reported | None
    other: Mapping[str, Reported] | None
    assume: Mapping[str, Each] | None
    years: Each
    paid: Each
    service_cost: Each


class RarerOfferTerms(TypedDict, total=False):
    cola_from: Each
    cola_before_start: Each
    pop_up: Each
    death_before_start: str | None
    refund: str | None
    bridge: Each
    bridge_until: Each


class OfOffer(RarerOfferTerms, total=False):
    monthly: Each
    start_age: Each
    cola: Each
    guarantee: Each
    survivor: Each


# Each of these is all that a function takes beyond the keywords that it spells out.
class ForLives(OfTable, OfLives): ...


class ForPolicy(ForLives, RarerTerms, OfInterest, RarerPolicyTerms): ...


class ForInsurance(ForPolicy, OfPremiums, OfCosts): ...


class ForPremium(ForPolicy, OfRisk, total=False):
    count: Each
    preliminary_term: Each


class ForAnnuity(ForInsurance, RarerAnnuityTerms): ...


class ForOneContract(ForLives, OfAnnuity): ...


class ForAnnuityRate(ForOneContract, OfMoney): ...


class ForContract(ForOneContract, OfInsurance): ...


class ForVariance(ForContract, OfInterest): ...


class ForValueOnCurve(ForContract, OfQuotes, OfPolicy, OfRisk): ...


class ForPayments(ForContract, RarerPolicyTerms, OfPremiums, OfCosts): ...


class ForQuote(ForContract, OfPremiums, OfMoney, total=False):
    return_premiums: Each


class ForPremiumRate(ForQuote, total=False):
    compounding: float | str | None


class ForSpread(ForQuote, OfCurve): ...


class ForReserve(ForLives, OfInsurance, OfPolicy, OfRisk, OfTableMethods, OfInterest): ...


class ForCashflow(OfMethods, OfQuotes): ...


class ForRider(OfInterest, total=False):
    valuation_date: Dates


class ForCurve(OfCurve, total=False):
    valuation_date: Dates


class ForRevaluation(OfAdjustments, ForRider): ...


class ForLiability(ForRevaluation, total=False):
    modified_duration: Each
    convexity: Each
    macaulay_convexity: Each


class ForPension(OfTable, RarerOfferTerms, ForRider, total=False):
    spouse_sex: Each
    life_expectancy: Each
    sensitivity: bool | None


class ForMove(ForContract, ForReserve): ...


class ForEstimate(OfFigures, OfFile, OfAnnuity, OfMethods, total=False):
    age: Each
    sex: str | None
    old_rates: Each
    bounds: str | None
    compounding: float | str | None


def subset(keywords: Mapping[str, object], group: Callable[..., T]) -> T:
    """Those of the keywords that belong to the group."""
    return cast(T, {n: value for n, value in keywords.items() if n in group.__annotations__})


def refusing_others(function: Callable[P, T]) -> Callable[P, T]:
    """Python itself would let any keyword into `**more`, so a misspelt one would be ignored."""
    annotations = function.__annotations__
    known = {*annotations, *get_args(annotations["more"])[0].__annotations__} - {"more", "return"}

    @wraps(function)
    def checked(*arguments: P.args, **keywords: P.kwargs) -> T:
        if not known.issuperset(keywords):
            unknown = min(keywords.keys() - known)
            raise TypeError(f"{function.__name__}() got an unexpected keyword argument {unknown!r}")
        return function(*arguments, **keywords)

    return checked
