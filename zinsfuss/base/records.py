"""Dataclasses that are quick to define and to make."""

from dataclasses import dataclass, field
from typing import TypeVar

from zinsfuss.base.backports import dataclass_transform

T = TypeVar("T")


@dataclass_transform(frozen_default=True, eq_default=False, field_specifiers=(field,))
def record(kind: type[T]) -> type[T]:
    """It equals only itself. The type check keeps it frozen, which then costs nothing to run."""
    return dataclass(eq=False, repr=False)(kind)
