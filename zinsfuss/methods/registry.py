"""The one list of methods. It feeds `--method`, `methods`, `compare` and the manual."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from zinsfuss.arrays import Floats
from zinsfuss.errors import MethodError
from zinsfuss.limits import MAX_ORDER

if TYPE_CHECKING:
    from zinsfuss.methods.evidence import Evidence

Formula = TypeVar("Formula", bound=Callable[..., Any])

OUT_OF_RANGE = "the move is outside the formula's range"
_MODULES = (
    "auto practice means expansions guettinger parabola certain makeham transformations jecklin"
)
_registered: dict[str, list[Method]] = {name: [] for name in _MODULES.split()}


class Need(NamedTuple):
    """Inputs, in words, and how they are taken from the evidence (for an order and a rate)."""

    words: str
    take: Callable[[Evidence, int, Floats], Any]
    settings: tuple[str, ...] = ()  # those that `take` reads
    uses_more: str = ""  # "figures" or "table", if it makes use of them where they are there
    one_life: bool = False  # it takes the table itself, so cases cannot be stacked


class Suit(NamedTuple):
    words: str
    fits: Callable[[Evidence], bool]


ANY_PAYMENTS = Suit("any payments", lambda _: True)


class Annotated(NamedTuple):
    """A result, for a formula that has more to say than a value."""

    value: Floats
    note: Any = ""
    predicted_error: Floats | None = None
    basis: str = ""  # where its constants came from


@dataclass(frozen=True)
class Method:
    name: str
    source: str
    formula: Callable[..., Any]
    explanation: str
    needs: Need
    suits: Suit = ANY_PAYMENTS
    aliases: tuple[str, ...] = ()
    orders: tuple[int, ...] = ()  # for a family NAME-N: those in `all`; the first is the default
    order: int = 0
    options: tuple[str, ...] = ()  # settings that it takes as keywords
    after_first: bool = False  # a payment made at once is set aside, and added back
    within_bounds: bool = False
    out_of_range: str = OUT_OF_RANGE
    inverse: Callable[[Any, Floats], Floats] | None = None

    @property
    def family(self) -> str:
        return f"{self.name}-N" if self.orders and not self.order else self.name

    def of_order(self, order: int) -> Method:
        if not 1 <= order <= MAX_ORDER:
            raise MethodError(f"the order of {self.name} must be from 1 to {MAX_ORDER}", "method")
        plain = order == 1 and self.name in self.aliases
        return replace(self, name=self.name if plain else f"{self.name}-{order}", order=order)


def register(entry: Method) -> None:
    formula: Any = getattr(entry.formula, "func", entry.formula)
    _registered[formula.__module__.rpartition(".")[2]].append(entry)


def method(name: str, source: str, needs: Need, **details: Any) -> Callable[[Formula], Formula]:
    """Registers a formula; its docstring is the explanation that users see."""

    def decorate(formula: Formula) -> Formula:
        explanation = " ".join((formula.__doc__ or "").split())
        register(Method(name, source, formula, explanation, needs, **details))
        return formula

    return decorate


@cache
def families() -> list[Method]:
    for module in _registered:
        import_module(f"zinsfuss.methods.{module}")
    return [entry for entries in _registered.values() for entry in entries]


def every_method() -> list[Method]:
    return [
        member
        for entry in families()
        for member in ([entry.of_order(n) for n in sorted(entry.orders)] or [entry])
    ]


def find(name: str) -> Method:
    return find_all(name)[0]


def find_all(name: str) -> list[Method]:
    """One method or, for a name such as christen-43, its parts."""
    wanted = name.strip().lower().replace("’", "'").replace("ü", "ue").replace("ó", "o")
    numbered = re.fullmatch(r"(.+)-(\d{1,9}|n)", wanted)
    if named := [entry for entry in families() if wanted in _spellings(entry)]:
        return [entry.of_order(entry.orders[0]) if entry.orders else entry for entry in named]
    for entry in families():
        if numbered and entry.orders and numbered[1] in _spellings(entry):
            return [entry.of_order(entry.orders[0] if numbered[2] == "n" else int(numbered[2]))]
    from difflib import get_close_matches

    names = {entry.name.lower(): entry.name for entry in every_method()}
    close = [names[match] for match in get_close_matches(wanted, names)]
    hint = f"did you mean {' or '.join(close)}?" if close else "`zinsfuss methods` lists them"
    raise MethodError(f"there is no method {name!r}; {hint}", "method")


def _spellings(entry: Method) -> list[str]:
    return [name.lower() for name in (entry.name, *entry.aliases)]
