"""Value pensions, annuities and life policies at any rate of interest.

With an annual report, an offer of a pension or a file of members, start with `liability`, `pension`
or `scheme`. With a life table there are `annuity`, `insurance`, `premium`, `reserve` and
`survival`. With values at other rates there are `interpolate` and `invert_rate`. Rates are
fractions, such as 0.04.

>>> import zinsfuss
>>> print(zinsfuss.annuity("sult", 65, 0.05, timing="due").round(4))
13.5498

The names in `__all__` are public, and all others are private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from zinsfuss.base import __version__ as __version__

__all__ = [
    "CashFlow", "Choices", "Curve", "Estimate", "Frame", "Liability", "LifeTable", "MethodError",
    "Note", "Scheme", "TableError", "ZinsfussError", "annuity", "annuity_rate", "cashflow",
    "commutation", "compare", "curve", "implied_spread", "insurance", "interpolate", "invert_rate",
    "k_table", "liability", "load_curve", "load_table", "move", "payments", "pension", "premium",
    "premium_rate", "reproduce", "reserve", "rider", "scheme", "survival", "total_payments",
    "value_on_curve", "variance",
]  # fmt: skip

if TYPE_CHECKING:
    from zinsfuss.api.estimates import Estimate, interpolate, invert_rate, move
    from zinsfuss.api.exact import (
        annuity,
        annuity_rate,
        implied_spread,
        insurance,
        load_table,
        payments,
        premium,
        premium_rate,
        total_payments,
        value_on_curve,
        variance,
    )
    from zinsfuss.api.frames import Frame
    from zinsfuss.api.liabilities import Liability, liability
    from zinsfuss.api.listings import (
        cashflow,
        commutation,
        compare,
        curve,
        k_table,
        load_curve,
        reserve,
        rider,
        survival,
    )
    from zinsfuss.api.pensions import Choices, pension
    from zinsfuss.api.schemes import Scheme, scheme
    from zinsfuss.base.errors import MethodError, Note, TableError, ZinsfussError
    from zinsfuss.interest.cashflow import CashFlow
    from zinsfuss.interest.curve import Curve
    from zinsfuss.lives.table import LifeTable
    from zinsfuss.papers.reproduce import reproduce
else:
    # Imported on first use, so that the command line loads only what a command needs.
    def __getattr__(name: str) -> object:
        homes: tuple[str, ...] = (
            "base.errors",
            "api.exact",
            "api.estimates",
            "api.listings",
            "api.liabilities",
        )
        homes += "api.pensions", "api.schemes", "papers.reproduce"
        for home in homes if name in __all__ else ():
            found = getattr(import_module(f"zinsfuss.{home}"), name, None)
            if callable(found):
                return globals().setdefault(name, found)
        raise AttributeError(f"module 'zinsfuss' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
