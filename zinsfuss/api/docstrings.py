"""A public function's parameters are explained by the same sentences as the command's options."""

import inspect
import re
import textwrap
from collections.abc import Callable, Iterable, Mapping
from contextlib import nullcontext
from functools import cache, wraps
from typing import ParamSpec, TypeVar, cast

from zinsfuss.api import keywords as k
from zinsfuss.api.strictness import strictly
from zinsfuss.base.wording import did_you_mean, one_of
from zinsfuss.request.basis import Basis
from zinsfuss.request.curves import CurveSource
from zinsfuss.request.estimates import RateChange
from zinsfuss.request.fields import AnyField, FieldGroup
from zinsfuss.request.files import CaseFile
from zinsfuss.request.policies import PolicyTerms, RiskMeasures
from zinsfuss.request.terms import AnnuityTerms, AtAnyRates, InsuranceTerms

P = ParamSpec("P")
T = TypeVar("T")

# Most functions that value a contract take their keywords from these groups.
OF_CONTRACTS = (
    *(AtAnyRates, Basis, AnnuityTerms, InsuranceTerms),
    *(PolicyTerms, RiskMeasures, CurveSource, RateChange),
)
RATE_OR_CURVE = (
    "Yearly rate of interest, as a fraction such as 0.04. It may also be a `Curve`, or "
    'segment rates as text such as "3%/4%/4.5%".'
)
OF_TWO = 'The contract is an "annuity" or an "insurance".'
OF_THREE = 'The result is the value of an "annuity" or an "insurance", or else a "premium".'

_BY_YEAR = 'By policy year, give text as on the command line, or a mapping such as {"1-10": ...}.'
_STRICT = (
    "With True, a fact of the case that cannot change the result is refused, and so is text with "
    'two readings, such as "1,250".'
)
_TEXT = "Either side may be text as a report prints it."
# These take the place of a field's hint, which says how it is typed on the command line.
_HINTS = {
    "table": 'It may also be a `LifeTable`. Some bundled names are "sult" and "us-2010cm".',
    "known": f"Give a mapping of rates to values. {_TEXT}",
    "change": f"Give a mapping of shifts to changes. {_TEXT}",
    "apply_to": "Give a mapping of its rate to its value.",
    "other": 'Give a mapping such as {"inflation": {"+0.5%": "+4.1m"}}.',
    "assume": 'Give a mapping such as {"inflation": 0.002}.',
    "also": "Give a list of (table, age) pairs, in which a table of None is the first life's.",
    "curve": "Give a `Curve`, a path, or a mapping of terms in years to rates.",
    "where": "Give a mapping of columns to values.",
    "improvement_where": "Give a mapping of columns to values.",
    "loading": "Give 1.2 for a fifth more.",
}
_BY_PARSER = {
    "rate": "Give a fraction, such as 0.04 for 4%.",
    "rates": "Give fractions, such as 0.04 for 4%.",
    "shifts": "Give fractions, such as -0.01.",
    "share": "Give a fraction, such as 0.6 for 60%.",
    "flag": "Give True or False.",
    "date": "Give a date, or text such as 2026-12-31.",
}


def documented(
    *groups: type[FieldGroup], **own: str | AnyField
) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Lists the parameters in the docstring, above the example, and refuses any others.

    A parameter is explained by the first of the `groups` with a field of its name, unless it has
    its `own` field or sentences. Python itself would let a misspelt keyword into `**more`.
    """
    fields = {name: field for group in reversed(groups) for name, field in group.fields.items()}

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        annotations = function.__annotations__
        usual = [name for name in annotations if name not in ("more", "return")]
        # The annotations are text, so that `help` shows their short names.
        group = re.search(r"k\.(\w+)", annotations.get("more", ""))
        rarer = getattr(k, group[1]).__annotations__ if group else {}
        known = {*usual, *rarer}

        @wraps(function)
        def checked(*arguments: P.args, **keywords: P.kwargs) -> T:
            if not known.issuperset(keywords):
                unknown = min(keywords.keys() - known)
                advice = did_you_mean(unknown, sorted(known))
                if unknown in Basis.fields and "table" in known:
                    advice = "; give it to load_table, and pass on that table"
                raise TypeError(
                    f"{function.__name__}() got an unexpected keyword argument {unknown!r}{advice}"
                )
            if "strict" not in keywords:
                return function(*arguments, **keywords)
            is_strict = CaseFile(strict=cast(bool, keywords.pop("strict"))).strict
            with strictly(keywords, fields) if is_strict else nullcontext():
                return function(*arguments, **keywords)

        words, prompt, example = inspect.cleandoc(function.__doc__ or "").partition(">>>")
        about: dict[str, str | AnyField] = {**fields, "strict": _STRICT, **own}
        checked.__doc__ = (
            f"{words}{_section('Parameters', usual, about)}Examples\n--------\n{prompt}{example}"
            f"\n\n{_section('Other Parameters', sorted(rarer), about)}"
        ).rstrip()
        return checked

    return decorate


def _section(title: str, names: Iterable[str], about: Mapping[str, str | AnyField]) -> str:
    entries = "".join(f"{name}\n{_explained(about[name])}\n" for name in names)
    return f"{title}\n{'-' * len(title)}\n{entries}\n" if entries else ""


@cache
def _explained(about: str | AnyField) -> str:
    if not isinstance(about, str):
        hint = _HINTS.get(about.name) or _BY_PARSER.get(about.parser.name, "")
        if about.parser.is_by_policy_year:
            hint = _BY_YEAR
        elif about.parser.choices:
            choices = [f'"{choice}"' for choice in about.parser.choices]
            hint = f"Give {one_of(choices)}."
        about = f"{about.help} {hint}".replace("--from", "--old-rates")
    words = re.sub(r"--([a-z-]+)", lambda option: f"`{option[1].replace('-', '_')}`", about)
    return textwrap.fill(
        words, 76, initial_indent="    ", subsequent_indent="    ", break_on_hyphens=False
    )
