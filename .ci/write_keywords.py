"""Writes zinsfuss/api/keywords.py from the fields' declarations: python .ci/write_keywords.py

Editors and type checkers need each keyword's name in a typed group. A test fails until it is there.
"""

import ast
import textwrap
from pathlib import Path
from typing import get_args

from zinsfuss.jobs.lifetimes import SurvivalTerms
from zinsfuss.request.basis import Basis
from zinsfuss.request.curves import CurveSource
from zinsfuss.request.estimates import KnownFigures, RateChange
from zinsfuss.request.files import CaseFile
from zinsfuss.request.liabilities import Adjustments, Reported
from zinsfuss.request.pensions import Household, Offer, Rivals
from zinsfuss.request.policies import PolicyTerms, RiskMeasures
from zinsfuss.request.schemes import MemberSource
from zinsfuss.request.terms import AnnuityTerms, AtAnyRates, InsuranceTerms

API = Path(__file__).parents[1] / "zinsfuss" / "api"


def fields(group, only="", without=""):
    """Each with the class that declares it."""
    names = only.split() or [name for name, field in group.fields.items() if field.is_option]
    return {name: group for name in names if name not in without.split()}


# All else about a table is said to `load_table`.
TABLE = fields(Basis, only="sex birth_year improvement base_year")
STRICT = fields(CaseFile, only="strict")
ANNUITY = STRICT | TABLE | fields(AnnuityTerms, without="certain")
INSURANCE = STRICT | TABLE | fields(InsuranceTerms)
CONTRACT = ANNUITY | INSURANCE
CURVE = fields(CurveSource)
COMPOUNDING = fields(AtAnyRates, only="compounding")
INTEREST = CURVE | COMPOUNDING | fields(AtAnyRates, only="spread")
VALUED_POLICY = fields(PolicyTerms, without="preliminary_term")
QUOTED_POLICY = fields(PolicyTerms, without="preliminary_term premium count")
PRICED_POLICY = fields(PolicyTerms) | fields(RiskMeasures, only="percentile policies")
METHODS = fields(RateChange, only="k1 k2 beta first_payment horizon")
TABLE_METHODS = fields(RateChange, without="likely bounds")
OF_LIVES = " ".join(fields(SurvivalTerms, without="term defer start_age end_age"))

# Each group has what a function takes, less the parameters that it spells out.
GROUPS = {
    "TableKeywords": fields(Basis),
    "AnnuityKeywords": ANNUITY | VALUED_POLICY | INTEREST,
    "InsuranceKeywords": INSURANCE | VALUED_POLICY | INTEREST,
    "PremiumKeywords": INSURANCE | PRICED_POLICY | INTEREST,
    "ReserveKeywords": INSURANCE | PRICED_POLICY | INTEREST | TABLE_METHODS,
    "MoveKeywords": CONTRACT | PRICED_POLICY | INTEREST | TABLE_METHODS,
    "ValueOnCurveKeywords": CONTRACT | PRICED_POLICY | INTEREST,
    "VarianceKeywords": CONTRACT | INTEREST,
    "OneContractKeywords": ANNUITY,
    "PaymentsKeywords": CONTRACT | VALUED_POLICY,
    "AnnuityRateKeywords": ANNUITY
    | fields(PolicyTerms, only="amount expense lapse surrender_value"),
    "PremiumRateKeywords": CONTRACT | QUOTED_POLICY | COMPOUNDING,
    "SpreadKeywords": CONTRACT | QUOTED_POLICY | CURVE,
    "SurvivalKeywords": STRICT | TABLE | fields(SurvivalTerms),
    "CashflowKeywords": METHODS | INTEREST,
    "RiderKeywords": INTEREST,
    "CurveKeywords": CURVE,
    "RevaluationKeywords": STRICT | fields(Adjustments) | INTEREST,
    "LiabilityKeywords": STRICT | fields(Reported) | fields(Adjustments) | INTEREST,
    "PensionKeywords": STRICT
    | TABLE
    | fields(Household)
    | fields(Offer)
    | fields(Rivals)
    | INTEREST,
    "SchemeKeywords": CURVE | fields(MemberSource, without="input keep_formulas"),
    "OfferKeywords": fields(Offer),
    "EstimateKeywords": (
        STRICT
        | fields(KnownFigures)
        | fields(Basis, only="sex sheet column where")
        | fields(AnnuityTerms, without=f"certain {OF_LIVES}")
        | METHODS
        | fields(RateChange, only="old_rates bounds")
        | fields(AtAnyRates, only="age compounding")
    ),
}
# These types go by the parser's name, where the declaration leaves the type open.
TYPES = {
    "table": "Tables",
    "date": "Dates",
    "column=value": "Mapping[str, object]",
    "age[:table]": "OtherLives",
    "rate=value": "Printed",
    "shift=change": "Printed",
    "years=amount": "Printed",
    "name:shift=change": "Mapping[str, Printed]",
    "name=shift": "Mapping[str, object]",
    "path": "Location",
    "text": "int | str",
    "name": "str",
    "encoding": "str",
}
TAKE_NONE = "OneOrMany", "Dates", "ByYears"
HEAD = '''"""Each public function's further keywords. .ci/write_keywords.py writes this file."""

# ruff: noqa: UP013
# fmt: off
from collections.abc import Mapping
from typing import TypedDict

from zinsfuss.api.argument_types import (
    ByYears,
    Dates,
    GivenCurve,
    OneOrMany,
    OtherLives,
    Printed,
    Tables,
)
from zinsfuss.files.choices import Location
'''


def annotation(name, group):
    field = group.fields[name]
    declared = next(k.__annotations__[name] for k in group.__mro__ if name in vars(k))
    given = get_args(declared)[0]
    if field.parser.is_by_policy_year:
        kind = "ByYears"
    elif name == "curve":
        kind = "GivenCurve"
    elif given in (bool, int, float, str, float | str) and not field.varies:
        kind = given.__name__ if isinstance(given, type) else "float | str"
    elif field.parser.many and field.parser.name == "text":
        kind = "str | list[str]"
    elif field.column and field.parser.name in ("name", "text"):
        kind = "OneOrMany"
    else:
        kind = TYPES.get(field.parser.name, "OneOrMany")
    return kind if kind in TAKE_NONE else f"{kind} | None"


def spelt_out():
    """By the name of a group, the parameters of the functions that take it."""
    found = {}
    for path in API.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.arguments) and node.kwarg and node.kwarg.arg == "more":
                group = node.kwarg.annotation.slice.attr
                found.setdefault(group, set()).update(a.arg for a in node.args + node.kwonlyargs)
    return found


def text():
    pieces, spelt = [HEAD], spelt_out()
    for title, keywords in GROUPS.items():
        names = sorted(keywords.keys() - spelt.get(title, set()))
        # An entry's spaces are hidden, so that no line ends within it.
        entries = (f'"{n}": {annotation(n, keywords[n])},'.replace(" ", "~") for n in names)
        body = textwrap.fill(
            " ".join(entries), 100, initial_indent="    ", subsequent_indent="    "
        )
        pieces.append(
            f'{title} = TypedDict("{title}", {{\n{body.replace("~", " ")}\n}}, total=False)\n'
        )
    return "\n".join(pieces)


if __name__ == "__main__":
    (API / "keywords.py").write_text(text(), encoding="utf-8")
