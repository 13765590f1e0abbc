"""What headers and titles say of a curve, in English, German and French."""

import re
from functools import lru_cache

from zinsfuss.interest.curve import INSTANTANEOUS
from zinsfuss.text import table_headers, vocabulary
from zinsfuss.text.terms import unit_of_time
from zinsfuss.text.vocabulary import TIME
from zinsfuss.text.words import column_key, words_of

_YEARS_HEADER = re.compile(TIME + r"(_?[(\[].*[)\]])?:?")


def names_years(header: str) -> bool:
    return bool(_YEARS_HEADER.fullmatch(column_key(header)))


@lru_cache(maxsize=4096)
def names_terms(header: str) -> bool:
    words = words_of(header[:200])
    is_unit = len(words.split()) == 1 and unit_of_time(words) is not None
    has_word = len(words.split()) < 6 and re.search(vocabulary.CURVE_TERM, words)
    is_of_rates = re.search(r"\b(rate|yield|structure|premium)s?\b", words)
    return names_years(header) or is_unit or bool(has_word and not is_of_rates)


def names_rate(header: str) -> bool:
    return bool(re.fullmatch(vocabulary.CURVE_RATE, column_key(header)))


def names_value(header: str) -> bool:
    return bool(re.fullmatch(vocabulary.CURVE_VALUE, column_key(header)))


def names_start(header: str) -> bool:
    return bool(re.match(r"(start|from|von)\b", _words(header)))


def names_end(header: str) -> bool:
    return bool(re.match(r"(end|to|bis)\b", _words(header)))


def gives_unit_of_terms(title: str) -> bool:
    """Such as `Terms in months`."""
    return bool(re.search(rf"{vocabulary.CURVE_TERM} (are |is )?in \w+$", _words(title)))


def names_date(header: str) -> bool:
    return bool(re.search("(?i)dat(e|um)", header))


def names_quoting(header: str) -> bool:
    return bool(re.search(r"\b(kind|type?|art|compounding|unit|einheit)\b", _words(header)))


def kinds(text: str, is_header: bool) -> set[str]:
    """What it is made from, or is not, or is used for, does not count."""
    words = re.sub(r"\b(from|based on|aus|abgeleitet|not|nicht|used for)\b.*", "", _words(text))
    found = {kind for kind, said in vocabulary.CURVE_KINDS.items() if _says(said, words, is_header)}
    if "instantaneous" in words and re.search(r"\b(forward|fwd)", words):
        return found - {"forward"} | {INSTANTANEOUS}
    # Discount factors and forward rates are often said to be those of zero-coupon bonds.
    is_of_zeros = len(found) == 2 and "spot" not in words and (is_header or "discount" in found)
    return found - {"spot"} if is_of_zeros else found


def compoundings(text: str, is_header: bool) -> set[float]:
    words = _words(text)
    found = {
        float(count)
        for count, period in vocabulary.COMPOUNDING_PERIODS.items()
        if re.search(rf"\b{period} (compound|coupon)|(compound\w*|convertible) {period}\b", words)
    }
    found |= {
        count for count, said in vocabulary.COMPOUNDINGS.items() if _says(said, words, is_header)
    }
    return found - {1} or found  # An annual rate may well be compounded more often.


def units(text: str, _: bool = True) -> set[str]:
    words = _words(text)
    if table_headers.names_bp(text):
        return {"bp"}
    if re.search(r"\b(as|in) (a )?(decimal|fraction)s?\b| (decimal|fraction)$", words):
        return {"fraction"}
    return {"percent"} if table_headers.unit(text) == "percent" or words == "pcpa" else set()


def names_parameter(header: str) -> bool:
    """Such as Beta 1 or TAU2, of the model by which a curve was fitted."""
    return bool(re.fullmatch(rf"{vocabulary.PARAMETER}[ _]?\d", header.strip()))


def short_period(text: str, is_header: bool) -> str:
    """The words that say that the rates are for less than a year. A title must speak of rates."""
    words = _words(text.replace("%", " percent "))
    found = re.search(vocabulary.SHORTER_THAN_A_YEAR, words)
    if not found:
        return ""
    follows_rates = re.search(r"(rates?|yields?|interest|cent|zins\w*) $", words[: found.start()])
    return found[0] if is_header or follows_rates else ""


def may_be_par(text: str) -> bool:
    return bool(re.search(vocabulary.MAY_BE_PAR, _words(text)))


def period_in(header: str) -> int | None:
    """`monthly rate` may be compounded monthly, or be a month's interest, or be published so."""
    return next(
        (
            n
            for n in (4, 12)
            if re.search(rf"\b{vocabulary.COMPOUNDING_PERIODS[n]}", _words(header))
        ),
        None,
    )


def has_one_year_forwards(text: str) -> bool:
    return bool(re.search(r"\b(one|1) ?(year|yr|y) (forward|fwd)", _words(text)))


@lru_cache(maxsize=4096)
def _words(text: str) -> str:
    return words_of(text[:1000])


def _says(patterns: tuple[str, ...], words: str, is_header: bool) -> bool:
    return any(re.search(pattern, words) for pattern in patterns[: 1 + is_header])
