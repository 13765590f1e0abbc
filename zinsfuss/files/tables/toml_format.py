"""The TOML table format. docs/tables.md describes it."""

import math
import re
from collections.abc import Mapping
from typing import Any

import tomli

from zinsfuss.base.errors import TableError
from zinsfuss.base.limits import MAX_AGE, MAX_YEARS
from zinsfuss.lives.laws import Achard, Law, Makeham
from zinsfuss.lives.table import ImpossibleFigure, LifeTable, listed_qx, tabulate

FORMAT_VERSION = 1
_TEXT_KEYS = ("name", "source", "caveats")
_KEYS = {"format_version", *_TEXT_KEYS, "first_age", "last_age", "radix", "qx", "lx", "law"}
_PARAMETERS = {
    "makeham": ("A B c", "s g c"),
    "gompertz": ("B c", "g c"),
    "dormoy": ("s",),
    "de-moivre": ("omega",),
    "achard": ("omega m", "omega m s"),
}


def looks_like_toml(opening: str) -> bool:
    return bool(re.search(r"^(format_version|first_age|qx|lx) *=|^\[law\]", opening, re.MULTILINE))


def read_toml(text: str, where: str) -> LifeTable:
    try:
        document = tomli.loads(text)
    except (ValueError, RecursionError) as error:
        raise TableError(f"{where} is not valid TOML: {error}") from None
    try:
        return _table(document, where)
    except ImpossibleFigure as fault:
        raise TableError(f"{where}, line {_line_of(text, fault.index)}: {fault}") from None
    except TableError as fault:
        raise TableError(f"{where}: {fault}") from None


def typed_law(text: str) -> LifeTable | None:
    """A name such as de-moivre:omega=100 stands for a [law] from age 0. Others give None."""
    kind, _, listed = text.partition(":")
    kind = kind.lower()
    if kind not in _PARAMETERS:
        return None
    names = _PARAMETERS[kind][0].split()
    try:
        pairs = [item.split("=") for item in listed.split(",")]
        parameters = {name.strip(): float(figure) for name, figure in pairs}
    except ValueError:
        form = ",".join(f"{name}=NUMBER" for name in names)
        raise TableError(f"type this law as {kind}:{form}, with decimal points", "table") from None
    if len(parameters) < len(pairs):
        raise TableError(f"{text} gives a parameter twice", "table")
    return _from_law({"law": {**parameters, "kind": kind}}, 0, text)


def write_toml(table: LifeTable) -> str:
    lines = [f"format_version = {FORMAT_VERSION}"]
    texts = table.name, table.source, " ".join(table.remarks)
    lines += [f"{k} = {_quoted(text)}" for k, text in zip(_TEXT_KEYS, texts, strict=True) if text]
    lines += [f"first_age = {table.first_age}", f"radix = {table.radix!r}"]
    figures = listed_qx(table).tolist()
    if table.law is None:
        rows = [f"  {q!r},  # {age}" for age, q in enumerate(figures, table.first_age)]
        return "\n".join([*lines, "qx = [", *rows, "]", ""])
    if isinstance(table.law, Makeham):
        kind, names = "makeham", ["A", "B", "c"]
    else:
        kind, names = "achard", ["omega", "m", "s"]
    lines += [f"last_age = {table.first_age + len(figures) - 1}", "", "[law]", f'kind = "{kind}"']
    return "\n".join([*lines, *(f"{n} = {v!r}" for n, v in zip(names, table.law, strict=True)), ""])


def _quoted(text: str) -> str:
    escaped = (c if c.isprintable() and c not in '"\\' else f"\\U{ord(c):08x}" for c in text)
    return '"' + "".join(escaped) + '"'


def _table(document: dict[str, Any], where: str) -> LifeTable:
    _check_keys(document)
    name, first_age = document.get("name", where), _age(document, "first_age", MAX_AGE)
    table = (_from_law if "law" in document else _from_figures)(document, first_age, name)
    radix = document.get("radix", table.radix)
    if not (_is_number(radix) and radix > 0):
        raise TableError("radix must be a number above 0")
    table.radix, table.source = float(radix), document.get("source", "")
    table.remarks = [document["caveats"]] if "caveats" in document else []
    return table


def _check_keys(document: Mapping[str, object]) -> None:
    version = document.get("format_version")
    if version != FORMAT_VERSION:
        raise TableError(
            f"the first line should be format_version = {FORMAT_VERSION}"
            if version is None
            else f"format_version {version!r} is unknown to this release; upgrade zinsfuss"
        )
    unknown = sorted(document.keys() - _KEYS)
    if unknown:
        raise TableError(f"unknown key {unknown[0]!r}; the keys are {', '.join(sorted(_KEYS))}")
    if not all(isinstance(document.get(key, ""), str) for key in _TEXT_KEYS):
        raise TableError(f"{', '.join(_TEXT_KEYS)} must be text")
    if len(document.keys() & {"qx", "lx", "law"}) != 1:
        raise TableError("give exactly one of qx, lx and [law]")


def _from_law(document: Mapping[str, object], first: int, name: str) -> LifeTable:
    law = _law(document["law"])
    last = _age(document, "last_age", first + MAX_YEARS) if "last_age" in document else None
    if law.end <= first or (last is not None and last < first):
        raise TableError("the table ends before its first age")
    return tabulate(law, first, last, name)


def _from_figures(document: Mapping[str, object], first: int, name: str) -> LifeTable:
    key = "qx" if "qx" in document else "lx"
    figures = document[key]
    if not isinstance(figures, list) or len(figures) > MAX_YEARS + 1:
        raise TableError(f"{key} must be a list of at most {MAX_YEARS + 1} numbers")
    for index, figure in enumerate(figures):
        if not _is_number(figure):
            raise ImpossibleFigure(f"{figure!r} is not a number", index)
    last = first + len(figures) - 1
    if document.get("last_age", last) != last:
        raise TableError(f"last_age does not fit {len(figures)} figures from age {first}")
    return (LifeTable if key == "qx" else LifeTable.from_lx)(figures, first, name=name)


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300


def _age(document: Mapping[str, object], key: str, limit: int) -> int:
    age = document.get(key)
    if type(age) is not int or not 0 <= age <= limit:
        raise TableError(f"{key} must be a whole number from 0 to {limit}")
    return age


def _law(section: object) -> Law:
    kind = section.get("kind") if isinstance(section, dict) else None
    if not (isinstance(section, dict) and isinstance(kind, str) and kind in _PARAMETERS):
        raise TableError(f"[law] needs a kind: {', '.join(_PARAMETERS)}")
    p = {key: value for key, value in section.items() if key != "kind"}
    if not any(set(names.split()) == p.keys() for names in _PARAMETERS[kind]):
        raise TableError(f"a {kind} law takes {' or '.join(map(repr, _PARAMETERS[kind]))}")
    if not all(map(_is_number, p.values())):
        raise TableError("a law's parameters must be numbers")
    if "omega" in p:
        if not (0 < p["omega"] <= MAX_AGE and p.get("m", 1) > 0):
            raise TableError(f"omega must be from 0 to {MAX_AGE}, and m above 0")
        return Achard(float(p["omega"]), float(p.get("m", 1)), float(p.get("s", 0)))
    if not (p.get("s", 1) > 0 and 0 < p.get("g", 1) <= 1 and p.get("B", 0) >= 0):
        raise TableError("a law needs s above 0, g within 0..1, and B from 0 up")
    if not 1 < p.get("c", math.e) <= 10:
        raise TableError("c must be above 1, and at most 10")
    if "B" in p:
        return Makeham(float(p.get("A", 0)), float(p["B"]), float(p["c"]))
    return Makeham.from_survivors(p.get("s", 1), p.get("g", 1), p.get("c", math.e))


def _line_of(text: str, index: int) -> int:
    """The line of a list's item; the parser does not keep them."""
    bare = re.sub(r"#.*", "", text)
    opening = re.search(r"^\s*[ql]x\s*=\s*\[|^\[law\]", bare, re.MULTILINE)
    start = opening.end() if opening else 0
    items = list(re.compile(r"[^,\s\]]+").finditer(bare, start))
    listed = opening and opening[0].endswith("[") and index < len(items)
    return bare.count("\n", 0, items[index].start() if listed else start) + 1
