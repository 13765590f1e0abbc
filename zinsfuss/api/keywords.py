"""The public functions' keywords, in typed groups. mypy holds each group to a request's fields."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from typing import Any, TypedDict, TypeVar, cast

from numpy.typing import ArrayLike

from zinsfuss.files.choices import Location, Table
from zinsfuss.interest.curve import Curve

OneOrMany = ArrayLike | None  # This is one value for all cases, or an array with one for each.
EachTable = Table | Sequence[Table | None] | ArrayLike
Tables = EachTable | Mapping[str, Table]  # A mapping has one for each sex.
Dates = date | Sequence[date | None] | OneOrMany
Printed = Mapping[Any, Any] | Iterable[tuple[Any, Any]]  # Both sides may be numbers or text.
ValuesByRate = Mapping[float, ArrayLike] | Sequence[tuple[ArrayLike, ArrayLike]]
GivenCurve = Curve | Location | Mapping[float, float]
Rates = ArrayLike | Curve | None  # Text such as "3%/4%/4.5%" gives segment rates.
# This is text as on the command line, a list of such, or a mapping such as {"1-10": 100_000}.
ByYears = OneOrMany | Mapping[Any, Any] | Sequence[str | Mapping[Any, Any]]
Names = str | Sequence[str] | None
T = TypeVar("T")


class OfTable(TypedDict, total=False):
    sex: OneOrMany
    birth_year: OneOrMany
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
    status: OneOrMany
    valuation_date: Dates
    birth_date: Dates
    also_age: OneOrMany
    also_birth_date: Dates
    also_sex: OneOrMany
    also_table: EachTable | None
    also_birth_year: OneOrMany


class RarerTerms(TypedDict, total=False):
    start_age: OneOrMany
    end_age: OneOrMany
    increasing: OneOrMany
    decreasing: OneOrMany


class OfTerms(RarerTerms, total=False):
    timing: OneOrMany
    term: OneOrMany
    defer: OneOrMany
    frequency: OneOrMany
    growth: OneOrMany


class RarerAnnuityTerms(TypedDict, total=False):
    complete: OneOrMany
    reversion: OneOrMany
    growth_before_start: OneOrMany
    table_before_start: Tables | None
    death_before_start: OneOrMany


class OfAnnuity(OfTerms, RarerAnnuityTerms, total=False):
    guarantee: OneOrMany


class OfInsurance(OfTerms, total=False):
    kind: OneOrMany


class RarerPolicyTerms(TypedDict, total=False):
    premium: OneOrMany
    return_premiums: OneOrMany


class OfPremiums(TypedDict, total=False):
    premium_term: OneOrMany
    premium_frequency: OneOrMany


class OfCosts(TypedDict, total=False):
    expense: ByYears
    lapse: ByYears


class OfMoney(OfCosts, total=False):
    amount: ByYears


class OfPolicy(RarerPolicyTerms, OfPremiums, OfMoney, total=False):
    count: OneOrMany
    preliminary_term: OneOrMany


class OfRisk(TypedDict, total=False):
    percentile: OneOrMany
    policies: OneOrMany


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
    spread: OneOrMany
    compounding: float | str | None


class OfInterest(OfQuotes, total=False):
    curve: GivenCurve | None


class OfMethods(TypedDict, total=False):
    k1: OneOrMany
    k2: OneOrMany
    beta: OneOrMany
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
    assets: OneOrMany
    duration: OneOrMany
    modified_duration: OneOrMany
    convexity: OneOrMany
    macaulay_convexity: OneOrMany
    rounding: OneOrMany
    kind: str | None
    factors: Location | None
    period: bool | None


class OfAdjustments(TypedDict, total=False):
    apply_to: Printed | None
    other: Mapping[str, Printed] | None
    assume: Mapping[str, OneOrMany] | None
    years: OneOrMany
    paid: OneOrMany
    service_cost: OneOrMany


class RarerOfferTerms(TypedDict, total=False):
    cola_from: OneOrMany
    cola_before_start: OneOrMany
    pop_up: OneOrMany
    death_before_start: str | None
    refund: str | None
    bridge: OneOrMany
    bridge_until: OneOrMany


class OfOffer(RarerOfferTerms, total=False):
    monthly: OneOrMany
    start_age: OneOrMany
    cola: OneOrMany
    guarantee: OneOrMany
    survivor: OneOrMany


# Each of these is all that a function takes beyond the keywords that it spells out.
class ForLives(OfTable, OfLives, total=False):
    strict: bool | None


class ForPolicy(ForLives, RarerTerms, OfInterest, RarerPolicyTerms): ...


class ForInsurance(ForPolicy, OfPremiums, OfCosts): ...


class ForPremium(ForPolicy, OfRisk, total=False):
    count: OneOrMany
    preliminary_term: OneOrMany


class ForAnnuity(ForInsurance, RarerAnnuityTerms): ...


class ForOneContract(ForLives, OfAnnuity): ...


class ForAnnuityRate(ForOneContract, OfMoney): ...


class ForContract(ForOneContract, OfInsurance): ...


class ForVariance(ForContract, OfInterest): ...


class ForValueOnCurve(ForContract, OfQuotes, OfPolicy, OfRisk): ...


class ForPayments(ForContract, RarerPolicyTerms, OfPremiums, OfCosts): ...


class ForQuote(ForContract, OfPremiums, OfMoney, total=False):
    return_premiums: OneOrMany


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
    modified_duration: OneOrMany
    convexity: OneOrMany
    macaulay_convexity: OneOrMany


class ForPension(OfTable, RarerOfferTerms, ForRider, total=False):
    spouse_sex: OneOrMany
    life_expectancy: OneOrMany
    sensitivity: bool | None


class ForMove(ForContract, ForReserve): ...


class ForEstimate(OfFigures, OfFile, OfAnnuity, OfMethods, total=False):
    age: OneOrMany
    sex: str | None
    old_rates: OneOrMany
    bounds: str | None
    compounding: float | str | None


def subset(keywords: Mapping[str, object], group: Callable[..., T]) -> T:
    """Those of the keywords that belong to the group."""
    return cast(T, {n: value for n, value in keywords.items() if n in group.__annotations__})
