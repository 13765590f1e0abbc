"""What the headers of an analyst's sheet of plans say."""

import math
import re
from contextlib import suppress
from typing import NamedTuple

from zinsfuss.base.errors import ZinsfussError
from zinsfuss.text import vocabulary
from zinsfuss.text.case_headers import is_identifier, likeness
from zinsfuss.text.notation import parse_rate
from zinsfuss.text.sensitivities import Shift, parse_shift
from zinsfuss.text.words import folded, words_of

SCALES = {"k": 1e3, "m": 1e6, "bn": 1e9}
_NAMED = f"{vocabulary.GROSS_LIABILITY}|{vocabulary.NET_LIABILITY}"
_VALUE = rf"({_NAMED}|{vocabulary.ANY_LIABILITY})( (of (the )?)?({_NAMED}|liabilities))?( \d{{4}})?"
_SIZE = r"(?:±|\+/-|[-+−–(])? ?\d*[.,]?\d+\)? ?(?:%|bps?\b|pp\b|basis points?)\)?"
_DIRECTION = rf"\b(?:{vocabulary.DIRECTION})\b"
_SHIFT = re.compile(rf"(?i)(?:{_DIRECTION}[a-z ]*)?{_SIZE}(?:[a-z ]*{_DIRECTION})?")
# A header with a shift and any other word is about another assumption.
_BESIDE_A_SHIFT = re.compile(
    rf"\b({_NAMED}|{vocabulary.ANY_LIABILITY}|discount|interest|rate|dr|change|impact|effect|"
    r"sensitivity|delta|at|in|on|of|for|the|a|to)\b"
)
_UNIT = re.compile(
    r"(?i)[(\[]?(?:\bin\b)? ?(?:[$£€]|\b(?:usd|gbp|eur|chf)\b)? ?"
    r"(?:\b(?:(k|thousands?|'?000s?)|(m|mn|mm|mio|millions?)|(bn|billions?))\b|"
    r"(?<=[$£€])|(?<=usd|gbp|eur|chf))[)\]]?"
)


class Heading(NamedTuple):
    role: str  # It is "value", "rate", "shifted", "assets", "duration", "plan", or empty.
    unit: str = ""  # This may follow each cell: "k", "m", "bn" or "%".
    is_net: bool | None = None
    shift: Shift = Shift(0)
    rate: float = math.nan  # The header of a value may state it.


def names_a_date(key: str) -> bool:
    return bool(re.search(r"(^|_)(year|date|fy|fye|period)($|_)", key))


def names_a_liability(header: str) -> bool:
    """With any other words, but for those of a change in it."""
    is_change = _SHIFT.search(header) or re.search(vocabulary.OF_A_MOVEMENT, words_of(header))
    return not is_change and bool(re.search(rf"\b({_NAMED}|liabilit(y|ies))\b", words_of(header)))


def heading_of(header: str) -> Heading:
    text = folded(header).replace("_", " ")
    sizes, rest = _SHIFT.findall(text), _SHIFT.sub(" ", text)
    scales = [found.lastindex for found in _UNIT.finditer(rest) if found.lastindex]
    unit, words = list(SCALES)[scales[-1] - 1] if scales else "", words_of(_UNIT.sub(" ", rest))
    is_net = True if re.search(rf"\b({vocabulary.NET_LIABILITY})\b", words) else None
    if is_net is None and re.search(rf"\b({vocabulary.GROSS_LIABILITY})\b", words):
        is_net = False
    if sizes:
        if _BESIDE_A_SHIFT.sub("", words).strip():
            return Heading("")
        shift = _shift(sizes[0])
        if shift:
            return Heading("shifted", "%" if "%" in rest else unit, is_net, shift)
        with suppress(ZinsfussError):
            return Heading("value", unit, is_net, rate=float(parse_rate(sizes[0].strip("() "))))
    if re.fullmatch(_VALUE, words):
        return Heading("value", unit, is_net)
    plain = re.sub(r"(?i)\bdisc\b", "discount", re.sub(r"(?i)weighted|average", "", text))
    like = likeness(plain, ("rate", "duration", "modified_duration"))
    if like:
        return Heading("" if like.objection else like.name)
    if re.fullmatch(vocabulary.ASSETS, words):
        return Heading("assets", unit)
    if re.fullmatch(vocabulary.PLAN, words) or (words and is_identifier(header)):
        return Heading("plan")
    return Heading("")


def _shift(text: str) -> Shift | None:
    """It needs a sign or a word for its direction. Without either it is a rate."""
    if not re.search(rf"(?i)[-+−–±]|\) ?%|{vocabulary.DIRECTION}", text):
        return None
    try:
        return parse_shift(text.strip("() ") if text.count("(") != text.count(")") else text)
    except ZinsfussError:
        return None
