"""What the way a number is shown says of it: whether it is a share, and how far it was rounded."""

import operator
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import repeat
from typing import NamedTuple

from zinsfuss.text.numbers import Percentage, Unambiguous

_BUILT_IN = {2: "0.00", 4: "0.00", 9: "0%", 10: "0.00%", 39: "0.00", 40: "0.00", 43: "0.00"}
_LITERAL = r'"[^"]*"|\\.'
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *([-+]?[\d.]*\d(?:e[-+]?\d+)?)\]", re.IGNORECASE)
_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_COMPARISONS |= {"=": operator.eq, "<>": operator.ne}


class _Section(NamedTuple):
    """The part of a format for some numbers, such as those below 0."""

    condition: tuple[str, float] | None
    power: int | None  # A cell that shows a share holds this power of ten times the fraction.
    decimals: int  # These are those of the number that the cell holds.


def telling_formats(numbers: Sequence[int], formats: Mapping[int, str]) -> dict[int, str]:
    """By style, those that show a share or decimals. `numbers` has each style's format."""
    codes = (formats.get(number) or _BUILT_IN.get(number, "") for number in numbers)
    return {style: code for style, code in enumerate(codes) if re.search(r"[%‰]|\.0", code)}


def number_cells(numbers: Iterable[float], code: str) -> Iterator[str]:
    """Their cells in this format."""
    kind = _only_kind(code)
    if kind is None:
        return (_formatted_cell(number, code) for number in numbers)
    return map(kind, map(str.removesuffix, map(repr, numbers), repeat(".0")))


@lru_cache(maxsize=256)
def _only_kind(code: str) -> type[Unambiguous] | None:
    """Most formats treat all numbers alike."""
    sections = _sections(code)
    shown = {(section.power, section.decimals) for section in sections}
    if len(shown) != 1 or sections[-1].condition or sections[0].power:
        return None
    return _kind_of_cell(*shown.pop())


def _formatted_cell(number: float, code: str) -> str:
    """By the first section of Excel's format whose condition the number meets."""
    for condition, power, decimals in _sections(code):
        if condition is None or _COMPARISONS[condition[0]](number, condition[1]):
            return _cell(number, power, decimals)
    return _cell(number, None, 0)


def shown_cell(number: float, shown: str, is_share: bool) -> str:
    """By the text that an OpenDocument cell shows."""
    found = re.search(r"(\d+)(?:[.,](\d+))? ?([%‰]?)\D*$", shown)
    whole, decimals, sign = found.groups("") if found else ("0", "", "")
    figure = float(f"{whole}.{decimals}")
    power = _power_of_sign(sign or shown)
    is_scaled = power == 2 and abs(figure - 100 * abs(number)) <= abs(figure - abs(number))
    if is_share or is_scaled or (power == 2 and not figure):
        return _cell(number, 0, len(decimals) + 2)
    is_as_shown = abs(figure - abs(number)) < 1  # If not, the mark was one between thousands.
    return _cell(number, power, len(decimals) if is_as_shown else 0)


@lru_cache(maxsize=256)
def _sections(code: str) -> list[_Section]:
    codes = re.findall(rf"(?:^|;)((?:{_LITERAL}|[_*].|[^;])*)", code)[:3]
    codes = [one for one in codes if "@" not in re.sub(_LITERAL, "", one)]
    # Without conditions, the sections are for numbers above 0, below 0, and for 0.
    usual: list[tuple[str, float] | None] = [(">=", 0), None]
    if len(codes) == 3:
        usual = [(">", 0), ("<", 0), None]
    sections = []
    for one, otherwise in zip(codes, usual[-len(codes) :], strict=False):
        found = _CONDITION.search(one)
        shown = re.sub(r"[_*].|\[[^]]*\]", "", one)
        digits = re.sub(_LITERAL, "", shown)
        zeros = re.search(r"\.(0+)(?![0#?]*[eE,])", digits)
        condition = (found[1], float(found[2])) if found else otherwise
        decimals = len(zeros[1]) if zeros else 0
        if "%" in digits:
            sections.append(_Section(condition, 0, decimals + 2))
        elif sections and not re.search(r"(?i)[0#?]|general", digits):  # It shows a dash or a word.
            sections.append(sections[0]._replace(condition=condition))
        else:  # A % in quotes is only a letter, so the cell holds the percentage.
            sections.append(_Section(condition, _power_of_sign(shown), decimals))
    return sections


def _power_of_sign(shown: str) -> int | None:
    if "%" in shown:
        return 2
    return 3 if "‰" in shown else None


def _cell(number: float, power: int | None, decimals: int) -> str:
    if power:
        digits, _, exponent = repr(number).partition("e")
        number = float(f"{digits}e{int(exponent or 0) - power}")
    return _kind_of_cell(power, decimals)(repr(number).removesuffix(".0"))


@lru_cache(maxsize=256)
def _kind_of_cell(power: int | None, decimals: int) -> type[Unambiguous]:
    """The decimals belong to a class, so that each of a million cells need not hold them."""
    kind = Unambiguous if power is None else Percentage
    if not decimals:
        return kind
    return type(
        kind.__name__, (kind,), {"__slots__": (), "decimals_shown": decimals + (power or 0)}
    )
