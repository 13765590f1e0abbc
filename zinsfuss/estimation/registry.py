"""The one list of methods. It feeds `--method`, `methods`, `compare` and the manual."""

import re

from zinsfuss.base.errors import MethodError
from zinsfuss.base.wording import did_you_mean
from zinsfuss.estimation import jecklin, practice
from zinsfuss.estimation.christen import certain, expansions, makeham, parabola, transformations
from zinsfuss.estimation.declaration import DECLARED, Method
from zinsfuss.estimation.fits import auto
from zinsfuss.estimation.lah import guettinger, means

_MODULES = auto, practice, means, expansions, guettinger, parabola, certain, makeham
FAMILIES = [
    m for module in (*_MODULES, transformations, jecklin) for m in DECLARED[module.__name__]
]


def every_method() -> list[Method]:
    return [
        member
        for entry in FAMILIES
        for member in ([entry.of_order(n) for n in sorted(entry.orders)] or [entry])
    ]


def find(name: str) -> Method:
    return find_all(name)[0]


def find_all(name: str) -> list[Method]:
    """One method or, for a name such as christen-43, its parts."""
    wanted = name.strip().lower().replace("’", "'").replace("ü", "ue").replace("ó", "o")
    numbered = re.fullmatch(r"(.+)-(\d{1,9}|n)", wanted)
    named = [entry for entry in FAMILIES if wanted in _spellings(entry)]
    if named:
        return [entry.of_order(entry.orders[0]) if entry.orders else entry for entry in named]
    for entry in FAMILIES:
        if numbered and entry.orders and numbered[1] in _spellings(entry):
            return [entry.of_order(entry.orders[0] if numbered[2] == "n" else int(numbered[2]))]
    advice = did_you_mean(wanted, ["all", "exact", *(entry.name for entry in every_method())])
    advice = advice or "; `zinsfuss methods` lists them"
    raise MethodError(f"there is no method {name!r}{advice}", "method")


def _spellings(entry: Method) -> list[str]:
    return [name.lower() for name in (entry.name, *entry.aliases)]
