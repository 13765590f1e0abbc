"""Life annuity values at any interest rate. `__all__` is the public API; the rest is private."""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "1.0.0"

__all__ = [
    "CashFlow",
    "Estimate",
    "LifeTable",
    "MethodError",
    "Note",
    "TableError",
    "ZinsfussError",
    "annuity",
    "annuity_rate",
    "insurance",
    "interpolate",
    "invert_rate",
    "load_table",
    "payments",
    "premium",
]

if TYPE_CHECKING:
    from zinsfuss.api import (
        annuity,
        annuity_rate,
        insurance,
        interpolate,
        invert_rate,
        payments,
        premium,
    )
    from zinsfuss.cashflow import CashFlow
    from zinsfuss.errors import MethodError, Note, TableError, ZinsfussError
    from zinsfuss.methods.running import Estimate
    from zinsfuss.mortality.table import LifeTable
    from zinsfuss.readers.load import load_table
else:
    # Imported on first use, so that the command line loads only what a command needs.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'zinsfuss' has no attribute {name!r}")
        errors = import_module("zinsfuss.errors")
        return getattr(errors if hasattr(errors, name) else import_module("zinsfuss.api"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
