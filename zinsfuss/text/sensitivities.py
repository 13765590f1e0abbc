"""Values at rates, and their changes, in the words of annual reports."""

import re
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

from zinsfuss.base.errors import ZinsfussError, note
from zinsfuss.base.policy_years import When
from zinsfuss.text.money import parse_amount
from zinsfuss.text.notation import (
    parse_decimal,
    parse_rate,
    parse_rates,
    run_of_years,
    without_years,
)
from zinsfuss.text.numbers import Amount, without_hedge

_UP = r"increase[ds]?|increasing|higher|up|rises?|raise[ds]?|plus|erhöhung|anstieg|hausse"
_DOWN = (
    r"(decreas|declin|reduc)(e[ds]?|ing)|lower(ed|ing|s)?|down|falls?|drops?|reduction|minus|"
    r"senkung|verminderung|rückgang|baisse"
)
_EITHER_WAY = rf"(?i)\b(({_UP})( or | ?/ ?)({_DOWN})|({_DOWN})( or | ?/ ?)({_UP}))\b"
_FILLERS = r"(?<!\S)(an?(?! year)|by|of|in|the|discount|interest|rates?|um|de)(?!\S)"
_BOTH_WAYS = r" *(±|∓|\+ ?/? ?[-−–]|[-−–] ?/ ?\+)"
_BRACKETS = r"\( *([\d.,]+) *(?:\) *(%|bps?)|(%|bps?) *\))"
_LEAST_SURE_RATE = Decimal("0.02")  # No report discounts at minus this much.


# A scheme's sensitivities move these by whole years, and any others by a rate.
SHIFTED_IN_YEARS = (
    "age_shift",
    "retirement_age",
    "start_age",
    "unreduced_age",
    "age_gap",
    "guarantee",
)


class Shift(NamedTuple):
    size: float
    is_both_ways: bool = False
    is_rate: bool = True


def parse_known(text: str) -> list[tuple[float, Amount]]:
    """`3%=22.775`, or several with commas between them."""
    pairs = _pairs(text, "RATE=VALUE; write 3%=22.775")
    return [(parse_known_rate(rate), parse_amount(value)) for rate, value in pairs]


def parse_known_rate(text: str) -> float:
    """A heading such as `1% Decrease (6.00%)` has its rate in brackets, which are no minus."""
    found = re.search(_BRACKETS, text)
    if not found or text[found.end() :].strip():
        return float(parse_rate(text))
    digits = "".join(found.groups(""))
    rate = parse_rate(digits)
    if not text[: found.start()].strip():
        if rate < _LEAST_SURE_RATE:
            raise ZinsfussError(f"{found[0]} may be {digits} or -{digits}; leave out the brackets")
        note(f"the brackets of {found[0]} are taken as those of a heading, and not as a minus")
    return float(rate)


def parse_changes(text: str) -> list[tuple[float, Amount, bool]]:
    """`+0.5%=-8.3m` or `-50bp=+7.6%`. The flag says that the change is a share of the value."""
    changes = []
    for typed_shift, typed_change in _pairs(text, "SHIFT=CHANGE; write +0.5%=-8.3m"):
        shift = parse_shift(typed_shift)
        change = _change(typed_change, shift.is_both_ways)
        ways = [(shift.size, change)]
        if shift.is_both_ways:
            ways = [(shift.size, change.signed(-1)), (-shift.size, change.signed(1))]
        changes += [(size, amount, amount.is_share) for size, amount in ways]
    return changes


def parse_shift(text: str, read: Callable[[str], Decimal] = parse_rate) -> Shift:
    """`+0.5%`, `(0.50)%`, `25 basis points`, `0.5% decrease`, `±25bp` or `plus or minus 1%`."""
    rest, sign = _without_direction(text)
    both_ways = re.match(_BOTH_WAYS, rest)
    if both_ways:
        rest = rest[both_ways.end() :]
    found = re.fullmatch(_BRACKETS, rest)
    if found:
        rest = "-" + "".join(found.groups(""))
    size = float(read(rest.replace("–", "-")))
    if (sign > 0 > size) or (sign < 0 and rest.startswith("+")):
        raise ZinsfussError(f"the sign and the word of {text!r} disagree")
    return Shift(sign * abs(size) if sign else size, bool(both_ways))


def parse_shifts(text: str) -> list[float]:
    """`-1%,+1%`, `±1%` or `-1%:1%:0.5%`."""
    if ":" in text or (re.fullmatch(r"[-+\d.,;% ]*", text) and not re.match(_BOTH_WAYS, text)):
        return parse_rates(text)
    shifts = map(parse_shift, re.split(r";|(?<!\d),|,(?!\d)", text))
    sizes = []
    for shift in shifts:
        if shift.is_both_ways:
            sizes.append(-shift.size)
        sizes.append(shift.size)
    return sizes


def parse_expected(text: str) -> list[tuple[When, Amount]]:
    """`1=31m`, `2-5=135m` or `6-=1.4bn`, or several with commas between them."""
    pairs = _pairs(text, "YEARS=AMOUNT; write 1=31m or 6-10=170m")
    return [(parse_years_of_payments(years), parse_amount(amount)) for years, amount in pairs]


def parse_years_of_payments(text: str) -> When:
    run = run_of_years(re.sub(r"(?i)\b(years?\b|fiscal|fy)", "", text).strip())
    if run is None or run.last < run.first:
        raise ZinsfussError(
            f"{text!r} is not a year such as 1 or 2026, a run such as 6-10, or 11- for the years "
            "from then on",
            "expected",
        )
    return run


def parse_other_shift(text: str) -> Shift:
    """That of another assumption may be a rate, or a number of years."""
    if re.match(_BOTH_WAYS, _without_direction(text)[0]):
        raise ZinsfussError(f"{text!r} does not say which way the liability moves; give one sign")
    if re.search(r"%|bp|point|pp", text.lower()):
        return parse_shift(text)
    return parse_shift(text, lambda rest: parse_decimal(without_years(rest)))._replace(
        is_rate=False
    )


def parse_other(text: str) -> list[tuple[str, Shift, Amount, bool]]:
    """`inflation:+0.5%=+4.1m` or `life expectancy:+1 year=+3%`, or several with semicolons."""
    if text.count("=") > 1 and ";" in text:
        return [other for item in text.split(";") for other in parse_other(item)]
    found = re.fullmatch(r"([^:=]+):([^=]+)=(.+)", text)
    if not found:
        raise ZinsfussError(f"{text!r} is not NAME:SHIFT=CHANGE; write inflation:+0.5%=+4.1m")
    shift, change = parse_other_shift(found[2]), _change(found[3], is_size=False)
    return [(found[1], shift, change, change.is_share)]


def parse_assumptions(text: str) -> list[tuple[str, Shift]]:
    pairs = _pairs(text, "NAME=SHIFT; write inflation=+0.2%")
    return [(name, parse_other_shift(shift)) for name, shift in pairs]


def _change(text: str, is_size: bool) -> Amount:
    """`-8.3m` or `decrease by 6%`."""
    rest, sign = _without_direction(text)
    both_ways = re.match(_BOTH_WAYS, rest)
    if both_ways:
        if not is_size:
            raise ZinsfussError(f"{text!r} has two signs; give one, or put ± before the shift too")
        rest = rest[both_ways.end() :]
    amount = parse_amount(rest, share=True)
    if sign > 0 > amount.under(None).value:
        raise ZinsfussError(f"the sign and the word of {text!r} disagree")
    return amount.signed(sign) if sign else amount


def _without_direction(text: str) -> tuple[str, int]:
    """And the sign that its word gave, which is 0 if there was none. Two words become ±."""
    text = without_hedge(text)
    rest, is_either_way = re.subn(_EITHER_WAY, "", text)
    if is_either_way:
        return "±" + _without_direction(rest)[0], 0
    sign = 0
    for words, direction in (_UP, 1), (_DOWN, -1):
        rest, count = re.subn(rf"(?i)\b({words})\b", "", rest)
        sign += direction * bool(count)
    bare = re.sub(f"(?i){_FILLERS}", "", rest if sign else text).strip()
    return " ".join(bare.split()) or text, sign


def _pairs(text: str, wanted: str) -> list[tuple[str, str]]:
    first, *middle, last = text.split("=") if "=" in text else ["", "", ""]
    pieces = [first]
    for piece in middle:
        ways = (re.split(gap, piece) for gap in (";", r",\s", ","))
        pieces += next((way for way in ways if len(way) == 2), [piece])
    if len(pieces) != 2 * len(middle) + 1:
        raise ZinsfussError(f"{text!r} is not {wanted}, and repeat the option for more")
    return list(zip(pieces[::2], [*pieces[1::2], last], strict=True))
