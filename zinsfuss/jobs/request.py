"""The facts that a question about contracts is made of. The basis is in readers/tables."""

import math
from typing import Any, ClassVar

from zinsfuss.contracts.terms import INSURANCE_KINDS, TIMINGS, Annuity, Contract, Insurance
from zinsfuss.limits import MAX_ORDER
from zinsfuss.mortality.lives import FRACTIONAL, STATUSES
from zinsfuss.readers import parsers
from zinsfuss.readers.fields import FieldGroup, field
from zinsfuss.readers.parsers import FIGURES, NUMBER, NUMBERS, YEARS, Parser, choice, choices, whole
from zinsfuss.readers.tables.choice import DECIMAL_MARKS


def _method_names(given: Any) -> list[str]:
    from zinsfuss.methods.registry import find_all

    names = []
    for name in given.split(",") if isinstance(given, str) else given:
        name = str.strip(name).lower()
        names += [name] if name in ("all", "exact") else [entry.name for entry in find_all(name)]
    return names


METHODS = Parser("names", "names of methods", _method_names, _method_names, many=True)


class Ages(FieldGroup):
    age = field(parsers.NUMBER_GRID, "20, 20.5, 20,30 or 20:60:10.", column=True)


class AtRates(Ages):
    rate = field(parsers.RATE_GRID, "4%, 0.04, 3%,4% or 3%:5%:0.25%.", column=True)


class OfValues(Ages):
    value = field(parsers.FIGURE_GRID, "The value whose rate is wanted.", column=True)


class LifeTerms(FieldGroup):
    """Whose lives count, and from when until when."""

    title = "Contract"
    contract: ClassVar[type[Contract]] = Contract

    term = field(YEARS, "Years (10 or 43/12) from the end of any deferral.", math.inf, column=True)
    defer = field(YEARS, "Years before it starts.", 0, column=True)
    start_age = field(NUMBERS, "Or the age at which it starts; at once if past.", column=True)
    end_age = field(NUMBERS, "The age at which it ends, in place of --term.", column=True)
    fractional = field(choice(*FRACTIONAL), "Survival within a year.", "udd", column=True)
    also = field(
        parsers.repeated(parsers.OTHER_LIVES), "Another life, on the same table or its own."
    )
    status = field(
        choices(*STATUSES), "A reversionary one pays --also after --age dies.", "joint", column=True
    )
    valuation_date = field(parsers.DATES, "The day on which ages and years of birth are counted.")
    birth_date = field(parsers.DATES, "With that, in place of --age.", column=True)
    also_age = field(NUMBERS, "The other life, as a row of --input has it.", column=True)
    also_birth_date = field(parsers.DATES, "Or its date of birth.", column=True)
    also_sex = field(parsers.SEX, "Its sex; by default the other one.", varies=True)
    also_table = field(parsers.TABLE, "Its table; by default that of its sex.", varies=True)
    also_birth_year = field(whole(), "Its year of birth; by default from its age.", varies=True)


OF_OTHER_LIFE = LifeTerms.also_sex, LifeTerms.also_table, LifeTerms.also_birth_year
OF_LIVES = (
    *(LifeTerms.also, LifeTerms.status, LifeTerms.valuation_date, LifeTerms.birth_date),
    *(LifeTerms.also_age, LifeTerms.also_birth_date, *OF_OTHER_LIFE),
)


class Terms(LifeTerms):
    timing = field(
        choices(*TIMINGS), "In arrear (the default), in advance, or always.", column=True
    )
    frequency = field(parsers.FREQUENCIES, "Payments, or periods of death, a year.", column=True)
    increasing = field(
        parsers.FLAGS, "1 in the first year, 2 in the second, and so on.", column=True
    )
    decreasing = field(parsers.FLAGS, "n in the first year of a term of n, down to 1.", column=True)
    growth = field(
        parsers.RATES, "Yearly growth of the amount, from the second year.", 0, column=True
    )


class AnnuityTerms(Terms):
    contract = Annuity

    guarantee = field(YEARS, "Years paid whether alive or not.", 0, column=True)
    complete = field(
        parsers.FLAGS, "Half an instalment more at the end of the period of death.", column=True
    )
    reversion = field(
        parsers.SHARES, "The share that the other life gets after this one.", column=True
    )
    certain = field(parsers.FLAG, "An annuity-certain: give --term, and no table.")


class InsuranceTerms(Terms):
    contract = Insurance

    timing = field(choices(*TIMINGS[::2]), "After the period of death, or at death.", column=True)
    kind = field(choices(*INSURANCE_KINDS), "By default whole-life, or term.", column=True)


class PremiumTerms(InsuranceTerms):
    premium_term = field(YEARS, "Years of premiums; by default, all.", column=True)
    premium_frequency = field(
        parsers.FREQUENCIES, "Instalments of the year's premium; 1 by default.", 1, column=True
    )


class Measures(FieldGroup):
    sensitivity = field(
        parsers.FLAG, "Add Macaulay and modified duration, and (modified) convexity."
    )
    sums = field(whole(1, MAX_ORDER), "Add the higher sums B_n and k_n up to this order.")
    key_rates = field(parsers.FLAG, "With --curve: the modified duration, split over its terms.")
    variance = field(parsers.FLAG, "Add the variance of the present value.")


class CurveSource(FieldGroup):
    curve = field(parsers.CURVE, "Spot rates by term, in place of --rate.")
    input_decimal = field(choice(*DECIMAL_MARKS), "The decimal mark, if 1.234 leaves it open.")


class RateChange(FieldGroup):
    title = "Methods"

    old_rates = field(
        parsers.RATE_LIST, "The rates at which values are known.", (), option="--from"
    )
    method = field(METHODS, "auto (the default), all, exact, or see `zinsfuss methods`.")
    likely = field(parsers.FLAG, "Add the range that should hold nine true values in ten.")
    bounds = field(choice("payments", "survival"), "For any payments, or any life.", "payments")
    k1 = field(
        parsers.K_NUMBERS, "A number, own, series-N, parabola, estimate[-AG], joint.", column=True
    )
    k2 = field(NUMBERS, "A number.", column=True)
    beta = field(NUMBERS, "Palmqvist's exponent; 1.5 by default.")
    horizon = field(
        NUMBER, "For bounds: the last year of payment. Default: the contract's, or 120."
    )
    first_payment = field(NUMBER, "For bounds: the first. Default: the contract's, or 0.")
    k_from = field(parsers.TABLE, "Borrow k_1 and k_2 from this table.")
    degree = field(NUMBER, "Christen's parabola: its degree m.")
    parabola_age = field(whole(), "Or the first age x_0 of its fit.")
    pivot = field(NUMBER, "And t_0, the years to the second.")
    parabola_column = field(choice("S", "N", "R", "M"), "The highest column that it may use.")
    standard = field(parsers.TABLE, "Blaschke-Gram's standard Makeham table.")
    via = field(choice("direct", "annuity"), "Move the insurance, or its annuity by A = 1 - d*a.")

    def names(self, has_known: bool = False) -> list[str]:
        """The methods to run; none where only the exact answer is wanted."""
        has_start = has_known or bool(self.old_rates)
        names = self.method or ["auto"] * has_start
        return [] if names == ["exact"] and not has_start else names

    @property
    def runs_auto(self) -> bool:
        return bool({"auto", "all"} & set(self.method or ["auto"]))

    def refuse_settings(self) -> None:
        self.refuse(
            "needs --from", *(f for f in self.fields.values() if f is not RateChange.method)
        )


class KnownFigures(FieldGroup):
    title = "What is known"

    known = field(parsers.KNOWN, "A value at a rate, such as 3%=22.775. Repeat it.", ())
    change = field(parsers.CHANGES, "A sensitivity, such as +0.5%=-8.3m or -0.5%=+7.6%.", ())
    assets = field(parsers.AMOUNTS, "The values are net of these; so are the results.", column=True)
    factors = field(parsers.PATH, "Or a table of factors by age and rate. --from picks its rates.")
    period = field(parsers.FLAG, "They rest on a period life table, so one column is enough.")
    duration = field(FIGURES, "Macaulay duration: the mean time of payment.", column=True)
    modified_duration = field(FIGURES, "Or -V'/V, which is that over 1 + i.", column=True)
    convexity = field(FIGURES, "Modified convexity V''/V.", column=True)
    macaulay_convexity = field(FIGURES, "Or the mean squared time of payment.", column=True)
    rounding = field(
        parsers.ROUNDING, "How far off a value may be; by default half its last digit's unit."
    )
    kind = field(
        choice("annuity", "liability", "entry-age"),
        "A life annuity of 1 a year, any payments, or benefits less future costs.",
        "annuity",
        column=True,
    )


class KnownOfAnyKind(KnownFigures):
    kind = field(
        choice(*KnownFigures.kind.parser.choices, *INSURANCE_KINDS),
        "A life annuity of 1 a year, a liability, or an insurance.",
        "annuity",
        column=True,
    )


class CaseFile(FieldGroup):
    title = "Many cases"

    input = field(parsers.PATH, "CSV, a workbook or -. Columns named like options override them.")
    map = field(
        parsers.repeated(parsers.TEXT), "HEADER=NAME names a column; auto takes look-alikes.", ()
    )
    pass_through = field(
        parsers.repeated(parsers.TEXT), "A column that only looks like an option.", ()
    )
    skip_bad_rows = field(parsers.FLAG, "Report them and go on; the exit code is then 1.")
    keep_formulas = field(parsers.FLAG, "Do not put ' before text that starts with = + - or @.")
    input_sheet = field(parsers.TEXT, "Pick the workbook's sheet.")
    input_decimal = field(CurveSource.input_decimal.parser, CurveSource.input_decimal.help)
    date_order = field(choice("day-first", "month-first"), "If 03/04/1960 leaves it open.")


class FileTotals(FieldGroup):
    title = CaseFile.title

    total = field(parsers.FLAG, "Give the whole file's value at each rate, in place of its rows.")
    payments = field(
        parsers.PATH, "Also write its expected payments, as `cashflow` reads them.", writes=True
    )
