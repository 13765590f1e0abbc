"""Whether a basis says all that its benefits need, and nothing that they would pass over."""

from collections.abc import Collection, Mapping

from zinsfuss.base.errors import ZinsfussError, warn
from zinsfuss.base.wording import one_of
from zinsfuss.files.tables.catalogue import base_year
from zinsfuss.jobs.schemes.annuities import has_projection
from zinsfuss.jobs.schemes.basis import Place, SchemeBasis
from zinsfuss.jobs.schemes.settings import FIELDS, OF_INTEREST, Case
from zinsfuss.lives.decrements import DEATH
from zinsfuss.request.basis import table_names
from zinsfuss.request.schemes import EarlyStart, Formula, Leaving, Spouse
from zinsfuss.request.terms import AnnuityTerms

_OF_SERVICE = {*Leaving.fields, *Formula.fields, *EarlyStart.fields}
_OF_PENSIONS = {*AnnuityTerms.fields, *Spouse.fields, *EarlyStart.fields}
_OF_PENSIONS -= {"valuation_date", "birth_date", "table_before_start"}
_OF_AMOUNTS = {"amount", "amount_column"}
_OF_THE_OTHER = "also_age", "also_birth_date", "married"
# A setting counts only beside one of these. A pension on death stands in for `reversion`.
_ONLY_BESIDE = {
    "growth_before_start": ("start_age", "defer"),
    "reversion": _OF_THE_OTHER,
    "age_gap": ("married",),
    "married": ("reversion",),
    **dict.fromkeys(_OF_THE_OTHER[:2], ("reversion", "status")),
}
_LARGEST_ACCRUAL = 0.1


def check_complete(basis: SchemeBasis, columns: Mapping[str, str]) -> None:
    """`columns` has the header that gives each field."""
    for place in basis.benefits():
        _check_benefit(basis, place, {*basis.holding(place), *columns})


def check_used(basis: SchemeBasis, columns: Mapping[str, str]) -> None:
    """A setting that no benefit uses gets a warning. One in the wrong kind of group is refused."""
    _warn_about_accruals(basis)
    fitting, used = {}, {}
    for place in basis.benefits():
        case = basis.holding(place)
        names = {*case, *columns}
        fitting[place] = fitting_fields(case)
        used[place] = {name for name in fitting[place] if _has_company(name, names, case)}
    for level, settings in basis.settings.items():
        below = [place for place in used if level in place.levels()]
        for name in settings:
            if not any(name in used[place] for place in below):
                fits = any(name in fitting[place] for place in below)
                message = f"{basis.where(level, name)}: it has no effect, as {_why(name, fits)}"
                if level.group and not fits:
                    raise ZinsfussError(f"{message}; take it out", name)
                warn(message, field=name)
    for name, header in columns.items():
        if name in FIELDS and not any(name in names for names in used.values()):
            why = _why(name, any(name in names for names in fitting.values()))
            raise ZinsfussError(
                f"{basis.name}: the column {header} gives {name}, which has no effect, as {why}. "
                f'If that is right, write "{header}" = "copy" under [columns]',
                name,
            )


def _check_benefit(basis: SchemeBasis, place: Place, names: Collection[str]) -> None:
    def require(is_met: object, key: str, advice: str) -> None:
        if not is_met:
            raise ZinsfussError(f"{basis.where(place)}: {advice}", key)

    def has(*keys: str) -> bool:
        return any(key in names for key in keys)

    case = basis.holding(place)
    require(has("rate", "curve"), "rate", 'rate is missing; write rate = "4%", say, at the top')
    require(
        has("table") or (case.get("certain") and "on" not in case),
        "table",
        'table is missing; write table = "iam-2012", say, at the top. `zinsfuss tables` lists more',
    )
    require(
        has("valuation_date") or not has("birth_date", "also_birth_date", "hire_date"),
        "valuation_date",
        "dates need valuation_date; write valuation_date = 2025-12-31, say, at the top",
    )
    if has("improvement"):
        require(
            has("base_year", "year") or all(map(base_year, table_names(case.get("table")))),
            "base_year",
            "improvement needs base_year, the year of the table",
        )
    if has("improvement") or has_projection(case):
        require(
            has("valuation_date", "birth_year"),
            "valuation_date",
            "rates by year of birth need valuation_date; write valuation_date = 2025-12-31, say",
        )
    kinds = case.keys() & {"pension", "lump_sum"}
    if "on" not in case:
        require(not kinds, "on", 'on is missing; write on = ["retirement"], say')
        return
    require(
        len(kinds) == 1, "on", 'it needs either a pension or a lump_sum, as in pension = "1/60"'
    )
    require(has("retirement_age"), "retirement_age", "its group needs retirement_age = 65, say")
    if "pension" in kinds:
        is_whole = has("reduction") == has("unreduced_age")
        require(is_whole, "reduction", "reduction and unreduced_age go together; write both")
        require(
            DEATH not in case["on"] or has(*_OF_THE_OTHER),
            "married",
            'a pension on death is the spouse\'s; write married = "80%", say, under [spouse]',
        )


def _warn_about_accruals(basis: SchemeBasis) -> None:
    for place in basis.benefits():
        case = basis.holding(place)
        if case.get("pension", 0) > _LARGEST_ACCRUAL and "per_year_of_service" not in case:
            warn(
                f"{basis.where(place, 'pension')}: {case['pension']:.0%} of pay is taken for each "
                "year of service; to say which is meant, write per_year_of_service = true or false"
            )


def fitting_fields(case: Case) -> set[str]:
    """The fields that a benefit of this kind can use."""
    if "amount_column" in case and "on" not in case:
        return FIELDS.keys() - _OF_SERVICE - {"amount"}
    if "on" not in case:
        return FIELDS.keys() - _OF_SERVICE
    if "pension" in case:
        return FIELDS.keys() - _OF_AMOUNTS - {"lump_sum"}
    return FIELDS.keys() - _OF_AMOUNTS - _OF_PENSIONS - {"pension"}


def _has_company(name: str, names: Collection[str], case: Case) -> bool:
    if name in _OF_THE_OTHER and DEATH in case.get("on", ()):
        return True
    return any(other in names for other in _ONLY_BESIDE.get(name, [name]))


def _why(name: str, fits: bool) -> str:
    if name in OF_INTEREST:
        return "each benefit here has another rate or curve"
    if fits:
        return f"it needs {one_of(_ONLY_BESIDE[name])}"
    if name in _OF_AMOUNTS:
        return "no benefit here is a pension of that amount"
    if name in _OF_PENSIONS and name not in _OF_SERVICE:
        return "no benefit here is a pension"
    return "no benefit here is an active member's, or of that kind"
