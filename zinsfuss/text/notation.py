"""Rates, shares, years and lists of them, as people type them. `numbers` reads their digits."""

import math
import os
import re
from collections.abc import Callable
from decimal import Decimal

from zinsfuss.base.errors import ZinsfussError, note, warn
from zinsfuss.base.limits import MAX_ROWS
from zinsfuss.base.policy_years import When
from zinsfuss.text.numbers import BASIS_POINTS, decimal_of, without_hedge
from zinsfuss.text.words import folded

FIRST_CALENDAR_YEAR = 1900
MOST_BARE_LOADING = 10  # No life is rated at more times the table.
_A_YEAR = r"(?i) ?(p\. ?a\.?|pa|per annum|(a|per) year)$"
_PERCENTAGE_POINTS = (
    r"(?i)(?<=\d)[ -]?(pp|ppts?|p\.p\.|per ?cent|% ?(p|pts?)\.?|"
    r"(%|percent(age)?|prozent)[ -]?(points?|punkte?))$"
)
_RANGE_OF_RATES = r"(?i)(between )?[-−]?[\d.,]+ ?%? ?([-–—−~]|to|and|bis) ?[-−]?[\d.,]+ ?%"
_DECIMAL_COMMA = r"(?<![\d.])(\d+),(\d+\s*%)|(?<![\d.])(0),(\d*[1-9]\d*)(?![\d.]| ?bp)"


def parse_decimal(text: str) -> Decimal:
    number = decimal_of(text)
    if number is None:
        raise ZinsfussError(f"{text!r} is not a number")
    if "," in text and re.fullmatch(r"[-+−]?[1-9]\d{0,2},\d{3}", text.strip()):
        note(f"the comma in {text.strip()} is read as a decimal comma")
    return number


def years_in_words(text: str) -> Decimal | None:
    """`80 yrs, 8 mos`, `10y6m`, `10 years` or `120 months`."""
    from zinsfuss.text.vocabulary import TIME_UNITS

    years, months = TIME_UNITS["years"], TIME_UNITS["months"]
    found = re.fullmatch(
        rf"(?:(\d{{1,3}}) ?(?:{years}|[yj])\.?)?(?:(?(1)(?:, | and | und | et | )?)"
        rf"(\d{{1,4}}) ?(?:{months}|m)\.?)?",
        folded(text).lower(),
        re.ASCII,
    )
    if not (found and found[0]):
        return None
    return Decimal(found[1] or 0) + Decimal(found[2] or 0) / 12


def parse_age(text: str) -> Decimal:
    """`80.5` or `80 yrs, 6 mos`."""
    years = years_in_words(text) if text.strip()[-1:].isalpha() or text.endswith(".") else None
    return parse_decimal(text) if years is None else years


def parse_years(text: str) -> Decimal:
    """`3.5`, `43/12` or `3 years 7 months`."""
    parts = re.fullmatch(r"(\d{1,6}) ?/ ?([1-9]\d{0,2})", text.strip(), re.ASCII)
    if parts:
        return Decimal(parts[1]) / Decimal(parts[2])
    return parse_age(text)


def run_of_years(text: str) -> When | None:
    """`3`, `6-10`, `2030-34`, `2030 to 2034`, or `11-` and `11+` for the years from then on."""
    found = re.fullmatch(r"(\d{1,9})(?: ?(\+)| ?([-–]|to|through) ?(\d{1,9})|( ?[-–]))?", text)
    if not (found and text.replace("–", "-").isascii()):
        return None
    first, last = int(found[1]), int(found[4] or found[1])
    if first >= FIRST_CALENDAR_YEAR and last < 100:
        last = first + (last - first) % 100
    return When(first, math.inf if found[2] or found[5] else last)


def parse_typed(text: str) -> tuple[float, float]:
    """A figure, and half a unit of its last typed digit."""
    number = parse_decimal(text)
    return float(number), float(Decimal(5).scaleb(int(number.as_tuple().exponent) - 1))


def without_years(text: str) -> str:
    """`11 years` or `about 11 years` as `11`."""
    return re.sub(r"(?im)(?<=\d) ?(years?|yrs?\.?|y|jahren?|ans?) *$", "", without_hedge(text))


def parse_share(text: str) -> Decimal:
    """`120%`, `1.2`, `2/3` or `66 2/3%`."""
    text = text.strip()
    found = re.fullmatch(r"(?:(\d+) (?=.*%))?([1-9])/([1-9])( ?%)?", text)
    if found:
        return (int(found[1] or 0) + Decimal(found[2]) / int(found[3])) / (100 if found[4] else 1)
    return parse_decimal(text[:-1]) / 100 if text.endswith("%") else parse_decimal(text)


def parse_loading(text: str) -> float:
    """A share of each q. People also say "a loading of 20%" for a fifth more."""
    share, typed = parse_share(text), text.strip()
    if share > MOST_BARE_LOADING and "%" not in typed:
        raise ZinsfussError(f"{typed} would be {100 * share:,f}% of q; did you mean {typed}%?")
    if typed.startswith("+") or 0 < share < Decimal("0.5"):
        warn(
            f"a loading of {typed} makes each q {100 * float(share):g}% of the table's; "
            f"for that much more than the table's, give {100 + 100 * float(share):g}%"
        )
    elif share >= 5 and "%" not in typed:
        warn(f"a loading of {typed} is {typed} times q; for {typed}% more, give {100 + share}%")
    return float(share)


def parse_rate(text: str) -> Decimal:
    """`4%`, `4 %`, `3,5%`, `0.04`, `80bp`, `0.5 percentage points` or `4% p.a.`."""
    text = text.strip()
    if text.startswith(("- ", "+ ", "− ")):
        text = text.replace(" ", "", 1)
    if text[-1:].isalpha() or text.endswith("."):
        text = re.sub(_PERCENTAGE_POINTS, "%", re.sub(_A_YEAR, "", text))
        if re.search(BASIS_POINTS, text):
            return parse_rate(f"{parse_decimal(re.sub(BASIS_POINTS, '', text)) / 100:f}%")
    bare, rate = not text.endswith("%"), decimal_of(text.removesuffix("%"))
    if rate is None and text.count("/") == 2:
        raise ZinsfussError(f"{text!r} is not a rate; segment rates do not serve here")
    if rate is None and re.fullmatch(_RANGE_OF_RATES, text):
        raise ZinsfussError(
            f"{text!r} is a range of rates; give one. For several plans, that is their weighted "
            "average, which a report often prints nearby"
        )
    if rate is None:
        raise _no_rate(text)
    if not bare:
        rate /= 100
    if bare and abs(rate) >= 1:
        raise ZinsfussError(f"{text} would be {100 * float(rate):g}%; did you mean {text}%?")
    if float(rate) <= -1:
        raise ZinsfussError(f"a rate must be above -100%, not {text}")
    if bare and abs(rate) >= Decimal("0.2"):
        warn(f"{text} is taken as {100 * float(rate):g}%; write {text}% if you meant that")
    return rate


def _no_rate(text: str) -> ZinsfussError:
    return ZinsfussError(f"{text!r} is not a rate; write 4%, 3,5% or 0.04")


def _with_points(text: str) -> str:
    if "," not in text:
        return text
    return re.sub(_DECIMAL_COMMA, lambda m: ".".join(filter(None, m.groups())), text)


def parse_rates(text: str) -> list[float]:
    """`3%,4%`, `3,5%` or `3%:5%:0.25%`."""
    pointed = _with_points(text)
    if re.search("[,:]", pointed) and (found := re.search(r"(?<![\d.])0,(\d+)\s*%", text)):
        note(f"{found[0]} is read as 0.{found[1]}%; for two rates write 0%,{found[1]}%")
    return _parse_list(pointed, parse_rate, Decimal("0.01"))


def parse_spreads(text: str) -> list[float]:
    """A list of spreads often begins with 0, so `0,1%` may well be one."""
    found = re.fullmatch(r" *0,([1-9]\d*) ?% *", text)
    if found:
        warn(f"{text} is read as 0.{found[1]}%; for two spreads write 0%,{found[1]}%")
    return parse_rates(text)


def are_segments(text: str) -> bool:
    """Rather than the path of a file. One rate counts as three that are the same."""
    figure = r" *[-+−]?[\d.,]+(e-\d+)? ?(%|bps?)? *"
    is_so = re.fullmatch(f"{figure}(/{figure})*", text) and re.search(r"%|bp|/.*/|^0?\.\d+$", text)
    return bool(is_so) and not os.path.exists(text)  # noqa: PTH110 - it takes any text at all


def is_typed_rate(text: str) -> bool:
    """Rather than the path of a file. A bare whole number may be that of a table, and is none."""
    is_so = re.fullmatch(r" *[-+−]?([\d.,]+(e-\d+)? ?(%|bps?)|\d*[.,]\d+|0) *", text)
    return bool(is_so) and not os.path.exists(text)  # noqa: PTH110 - it takes any text at all


def is_typed_curve(text: str) -> bool:
    is_so = re.match(r" *([-+]?[\d.]|o/?n\b)[^/\\]*=", text, re.IGNORECASE)
    return bool(is_so) and not os.path.exists(text)  # noqa: PTH110 - it takes any text at all


def is_path(curve: object) -> bool:
    return isinstance(curve, str) and not (are_segments(curve) or is_typed_curve(curve))


def parse_segments(text: str) -> list[float]:
    """`3%/4%/4.5%`."""
    if not all(re.search(r"\d", piece) for piece in text.split("/")):  # It may be n/a or #DIV/0!.
        raise _no_rate(text)
    rates = [float(parse_rate(piece)) for piece in text.split("/")]
    if len(rates) not in (1, 3):
        raise ZinsfussError(f"{text!r} has {len(rates)} rates, and segment rates are three", "rate")
    return rates * (3 // len(rates))


def parse_any_rates(text: str) -> list[float | str]:
    """As `parse_rates`. Segment rates among them stay text, and so does a typed curve."""
    if is_typed_curve(text):
        return [text]
    if "/" not in text:
        return [*parse_rates(text)]
    found: list[float | str] = []
    for item in re.split("[,;]", _with_points(text)):
        found += [item.strip()] if "/" in item and parse_segments(item) else parse_rates(item)
    return found


def parse_term(text: str) -> Decimal:
    """`10`, `6m` or `10y`."""
    from zinsfuss.text.terms import labelled_term

    term = labelled_term(text)
    return term.exact_years if term else parse_years(text)


def parse_terms(text: str) -> list[float]:
    """`1:30`, `0.5,1` or `6m,10y`."""
    return _parse_list(text, parse_term, Decimal(1))


def parse_numbers(text: str) -> list[float]:
    """`20,30` or `20:60:10`."""
    return _parse_list(text, parse_decimal, Decimal(1))


def parse_ages(text: str) -> list[float]:
    return _parse_list(_with_months_joined(text), parse_age, Decimal(1))


def parse_periods(text: str) -> list[float]:
    return _parse_list(_with_months_joined(text), parse_years, Decimal(1))


def _with_months_joined(text: str) -> str:
    """The comma in `80 yrs, 8 mos` parts no list."""
    return re.sub(r"(?i)(?<=[a-z.]), (?=\d+ ?m)", " ", text) if "," in text else text


def _parse_list(text: str, parse: Callable[[str], Decimal], usual_step: Decimal) -> list[float]:
    values: list[float] = []
    for item in re.split("[,;]", text):
        ends = [parse(piece) for piece in item.split(":")]
        if len(ends) > 3:
            raise ZinsfussError(f"{item!r} is not FROM:TO or FROM:TO:STEP")
        start, stop = ends[0], ends[min(1, len(ends) - 1)]
        step = ends[2] if len(ends) == 3 else usual_step
        if step == 0 or (stop - start) / step < 0:
            raise ZinsfussError(f"the range {item!r} never reaches its end; check its step")
        count = int((stop - start) / step + Decimal("1e-20")) + 1  # Twelfths are not exact.
        if len(values) + count > MAX_ROWS:
            raise ZinsfussError(f"{item!r} goes past the limit of {MAX_ROWS:,} result rows")
        values += [float(start + index * step) for index in range(count)]
    return values
