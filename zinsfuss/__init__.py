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
        CashFlow,
        Estimate,
        LifeTable,
        MethodError,
        Note,
        TableError,
        ZinsfussError,
        annuity,
        annuity_rate,
        insurance,
        interpolate,
        invert_rate,
        load_table,
        payments,
        premium,
    )
else:
    # Imported on first use, so that the command line loads only what a command needs.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'zinsfuss' has no attribute {name!r}")
        return getattr(import_module("zinsfuss.api"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
