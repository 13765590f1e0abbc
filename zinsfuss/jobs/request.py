"""The facts that a question about contracts is made of. The basis is in readers/tables."""

import math
from typing import Any, ClassVar

from zinsfuss.contracts.terms import INSURANCE_KINDS, TIMINGS, Annuity, Contract, Insurance
from zinsfuss.limits import MAX_ORDER
from zinsfuss.mortality.lives import FRACTIONAL, STATUSES
from zinsfuss.readers import forms
from zinsfuss.readers.facts import Facts, fact
from zinsfuss.readers.forms import FIGURES, NUMBER, NUMBERS, YEARS, Form, choice, choices, whole
from zinsfuss.readers.tables.hints import DECIMAL_MARKS


def _method_names(given: Any) -> list[str]:
    from zinsfuss.methods.registry import find_all

    names = []
    for name in given.split(",") if isinstance(given, str) else given:
        name = str.strip(name).lower()
        names += [name] if name in ("all", "exact") else [entry.name for entry in find_all(name)]
    return names


METHODS = Form("names", "names of methods", _method_names, _method_names, many=True)


class Ages(Facts):
    age = fact(forms.NUMBER_GRID, "20, 20.5, 20,30 or 20:60:10.", column=True)


class AtRates(Ages):
    rate = fact(forms.RATE_GRID, "4%, 0.04, 3%,4% or 3%:5%:0.25%.", column=True)


class OfValues(Ages):
    value = fact(forms.FIGURE_GRID, "The value whose rate is wanted.", column=True)


class LifeTerms(Facts):
    """Whose lives count, and from when until when."""

    title = "Contract"
    contract: ClassVar[type[Contract]] = Contract

    term = fact(YEARS, "Years (10 or 43/12) from the end of any deferral.", math.inf, column=True)
    defer = fact(YEARS, "Years before it starts.", 0, column=True)
    start_age = fact(NUMBERS, "Or the age at which it starts; at once if past.", column=True)
    end_age = fact(NUMBERS, "The age at which it ends, in place of --term.", column=True)
    fractional = fact(choice(*FRACTIONAL), "Survival within a year.", "udd", column=True)
    also = fact(forms.repeated(forms.OTHER_LIVES), "Another life, on the same table or its own.")
    status = fact(
        choices(*STATUSES), "A reversionary one pays --also after --age dies.", "joint", column=True
    )
    valuation_date = fact(forms.DATES, "The day on which ages and years of birth are counted.")
    birth_date = fact(forms.DATES, "With that, in place of --age.", column=True)
    also_age = fact(NUMBERS, "The other life, as a row of --input has it.", column=True)
    also_birth_date = fact(forms.DATES, "Or its date of birth.", column=True)
    also_sex = fact(forms.SEX, "Its sex; by default the other one.", varies=True)
    also_table = fact(forms.TABLE, "Its table; by default that of its sex.", varies=True)
    also_birth_year = fact(whole(), "Its year of birth; by default from its age.", varies=True)


OF_OTHER_LIFE = LifeTerms.also_sex, LifeTerms.also_table, LifeTerms.also_birth_year
OF_LIVES = (
    *(LifeTerms.also, LifeTerms.status, LifeTerms.valuation_date, LifeTerms.birth_date),
    *(LifeTerms.also_age, LifeTerms.also_birth_date, *OF_OTHER_LIFE),
)


class Terms(LifeTerms):
    timing = fact(choices(*TIMINGS), "In arrear (the default), in advance, or always.", column=True)
    frequency = fact(forms.FREQUENCIES, "Payments, or periods of death, a year.", column=True)
    increasing = fact(forms.FLAGS, "1 in the first year, 2 in the second, and so on.", column=True)
    decreasing = fact(forms.FLAGS, "n in the first year of a term of n, down to 1.", column=True)
    growth = fact(forms.RATES, "Yearly growth of the amount, from the second year.", 0, column=True)


class AnnuityTerms(Terms):
    contract = Annuity

    guarantee = fact(YEARS, "Years paid whether alive or not.", 0, column=True)
    complete = fact(
        forms.FLAGS, "Half an instalment more at the end of the period of death.", column=True
    )
    reversion = fact(
        forms.SHARES, "The share that the other life gets after this one.", column=True
    )
    certain = fact(forms.FLAG, "An annuity-certain: give --term, and no table.")


class Cover(Terms):
    contract = Insurance

    timing = fact(choices(*TIMINGS[::2]), "After the period of death, or at death.", column=True)
    kind = fact(choices(*INSURANCE_KINDS), "By default whole-life, or term.", column=True)


class Policy(Cover):
    premium_term = fact(YEARS, "Years of premiums; by default, all.", column=True)
    premium_frequency = fact(
        forms.FREQUENCIES, "Instalments of the year's premium; 1 by default.", 1, column=True
    )


class Extras(Facts):
    sensitivity = fact(forms.FLAG, "Add Macaulay and modified duration, and (modified) convexity.")
    sums = fact(whole(1, MAX_ORDER), "Add the higher sums B_n and k_n up to this order.")
    key_rates = fact(forms.FLAG, "With --curve: the modified duration, split over its terms.")
    variance = fact(forms.FLAG, "Add the variance of the present value.")


class Curve(Facts):
    curve = fact(forms.CURVE, "Spot rates by term, in place of --rate.")
    input_decimal = fact(choice(*DECIMAL_MARKS), "The decimal mark, if 1.234 leaves it open.")


class Move(Facts):
    title = "Methods"

    old_rates = fact(forms.RATE_LIST, "The rates at which values are known.", (), option="--from")
    method = fact(METHODS, "auto (the default), all, exact, or see `zinsfuss methods`.")
    likely = fact(forms.FLAG, "Add the range that should hold nine true values in ten.")
    bounds = fact(choice("payments", "survival"), "For any payments, or any life.", "payments")
    k1 = fact(
        forms.K_NUMBERS, "A number, own, series-N, parabola, estimate[-AG], joint.", column=True
    )
    k2 = fact(NUMBERS, "A number.", column=True)
    beta = fact(NUMBERS, "Palmqvist's exponent; 1.5 by default.")
    horizon = fact(NUMBER, "For bounds: the last year of payment. Default: the contract's, or 120.")
    first_payment = fact(NUMBER, "For bounds: the first. Default: the contract's, or 0.")
    k_from = fact(forms.TABLE, "Borrow k_1 and k_2 from this table.")
    degree = fact(NUMBER, "Christen's parabola: its degree m.")
    parabola_age = fact(whole(), "Or the first age x_0 of its fit.")
    pivot = fact(NUMBER, "And t_0, the years to the second.")
    parabola_column = fact(choice("S", "N", "R", "M"), "The highest column that it may use.")
    standard = fact(forms.TABLE, "Blaschke-Gram's standard Makeham table.")
    via = fact(choice("direct", "annuity"), "Move the insurance, or its annuity by A = 1 - d*a.")

    def names(self, has_known: bool = False) -> list[str]:
        """The methods to run; none where only the exact answer is wanted."""
        has_start = has_known or bool(self.old_rates)
        names = self.method or ["auto"] * has_start
        return [] if names == ["exact"] and not has_start else names

    @property
    def runs_auto(self) -> bool:
        return bool({"auto", "all"} & set(self.method or ["auto"]))

    def refuse_settings(self) -> None:
        self.refuse("needs --from", *(f for f in self.declared.values() if f is not Move.method))


class Known(Facts):
    title = "What is known"

    known = fact(forms.KNOWN, "A value at a rate, such as 3%=22.775. Repeat it.", ())
    change = fact(forms.CHANGES, "A sensitivity, such as +0.5%=-8.3m or -0.5%=+7.6%.", ())
    assets = fact(forms.AMOUNTS, "The values are net of these; so are the results.", column=True)
    factors = fact(forms.PATH, "Or a table of factors by age and rate. --from picks its rates.")
    period = fact(forms.FLAG, "They rest on a period life table, so one column is enough.")
    duration = fact(FIGURES, "Macaulay duration: the mean time of payment.", column=True)
    modified_duration = fact(FIGURES, "Or -V'/V, which is that over 1 + i.", column=True)
    convexity = fact(FIGURES, "Modified convexity V''/V.", column=True)
    macaulay_convexity = fact(FIGURES, "Or the mean squared time of payment.", column=True)
    rounding = fact(
        forms.ROUNDING, "How far off a value may be; by default half its last digit's unit."
    )
    kind = fact(
        choice("annuity", "liability", "entry-age"),
        "A life annuity of 1 a year, any payments, or benefits less future costs.",
        "annuity",
        column=True,
    )


class KnownOrCover(Known):
    kind = fact(
        choice(*Known.kind.form.choices, *INSURANCE_KINDS),
        "A life annuity of 1 a year, a liability, or an insurance.",
        "annuity",
        column=True,
    )


class CaseFile(Facts):
    title = "Many cases"

    input = fact(forms.PATH, "CSV, a workbook or -. Columns named like options override them.")
    map = fact(
        forms.repeated(forms.TEXT), "HEADER=NAME names a column; auto takes look-alikes.", ()
    )
    pass_through = fact(forms.repeated(forms.TEXT), "A column that only looks like an option.", ())
    skip_bad_rows = fact(forms.FLAG, "Report them and go on; the exit code is then 1.")
    keep_formulas = fact(forms.FLAG, "Do not put ' before text that starts with = + - or @.")
    input_sheet = fact(forms.TEXT, "Pick the workbook's sheet.")
    input_decimal = fact(Curve.input_decimal.form, Curve.input_decimal.help)
    date_order = fact(choice("day-first", "month-first"), "If 03/04/1960 leaves it open.")


class Summary(Facts):
    title = CaseFile.title

    total = fact(forms.FLAG, "Give the whole file's value at each rate, in place of its rows.")
    payments = fact(
        forms.PATH, "Also write its expected payments, as `cashflow` reads them.", writes=True
    )
