"""What headers and titles say of a curve, in English, German and French."""

import math
import re
from functools import lru_cache

from zinsfuss.interest.curve import INSTANTANEOUS
from zinsfuss.text import table_headers
from zinsfuss.text.terms import TIME_HEADERS, unit_of_time
from zinsfuss.text.words import column_key, words_of

_YEARS_HEADER = re.compile(TIME_HEADERS + r"(_?[(\[].*[)\]])?:?")
_TERM_WORD = re.compile(
    r"\b(terms?|maturit(y|ies|e)|tenors?|(rest)?laufzeit|echeance|duree|ttm|horizon)\b"
)
_RATE_HEADER = re.compile(r"(rates?|spot(_rate)?|yield|zins(satz)?|taux)(_?\(.*\)|_?(in_)?%)?")
_VALUE_HEADER = re.compile(r"(obs_)?value|wert|valeur")
# The first of each two patterns counts anywhere, and the second only in a column's own header.
_KINDS = {
    "spot": (r"\b(spot|zero|zc|zerobond|nullkupon|kassa)",),
    "forward": (
        r"\b(forward|fwd)s? (?!looking)(\w+ )?(rate|yield|curve|zins)|\bfwds\b|forwardzins|"
        r"terminzins|taux (a terme|forward)",
        r"\b(forward|fwd)s?\b(?! looking| fill)",
    ),
    "par": (r"\bpar (swap |bond )?(rate|yield|curve|coupon)|\bau pair\b", r"(^| )par$"),
    "discount": (
        r"discount factor|(abzinsungs|diskont\w*)faktor|facteurs? d actu",
        r"^df\b|^(zero |zero coupon |zcb )(bond )?price",
    ),
}
_COMPOUNDINGS = {
    math.inf: (r"continuous(ly)? ?compound|compound\w* continu|\bstetig", r"\bcontinu|\bcc$"),
    2: (r"(bond|coupon) equivalent", r"\bbey\b|semi ?annual|half ?yearly|halbjahrlich|semestriel"),
    1: (r"\bannual (zero|spot|effective)|effective annual", r"\beffe[ck]ti[vf]|\bannual(ly)?$"),
}
_PERIODS = {
    2: r"(semi ?annual|half ?year)(ly)?",
    1: r"(?<!semi )(?<!half )(annual|year)(ly)?",
    4: "quarterly",
    12: "monthly",
}
_MAY_BE_PAR = re.compile(r"\b(swaps?|ois)\b|constant maturity|yields? to maturity|\bytm\b")


def names_years(header: str) -> bool:
    return bool(_YEARS_HEADER.fullmatch(column_key(header)))


@lru_cache(maxsize=4096)
def names_terms(header: str) -> bool:
    words = words_of(header[:200])
    is_unit = len(words.split()) == 1 and unit_of_time(words) is not None
    has_word = len(words.split()) < 6 and _TERM_WORD.search(words)
    is_of_rates = re.search(r"\b(rate|yield|structure|premium)s?\b", words)
    return names_years(header) or is_unit or bool(has_word and not is_of_rates)


def names_rate(header: str) -> bool:
    return bool(_RATE_HEADER.fullmatch(column_key(header)))


def names_value(header: str) -> bool:
    return bool(_VALUE_HEADER.fullmatch(column_key(header)))


def names_start(header: str) -> bool:
    return bool(re.match(r"(start|from|von)\b", _words(header)))


def names_end(header: str) -> bool:
    return bool(re.match(r"(end|to|bis)\b", _words(header)))


def gives_unit_of_terms(title: str) -> bool:
    """Such as `Terms in months`."""
    return bool(re.search(rf"{_TERM_WORD.pattern} (are |is )?in \w+$", _words(title)))


def names_date(header: str) -> bool:
    return bool(re.search("(?i)dat(e|um)", header))


def names_quoting(header: str) -> bool:
    return bool(re.search(r"\b(kind|type?|art|compounding|unit|einheit)\b", _words(header)))


def kinds(text: str, is_header: bool) -> set[str]:
    """What it is made from, or is not, or is used for, does not count."""
    words = re.sub(r"\b(from|based on|aus|abgeleitet|not|nicht|used for)\b.*", "", _words(text))
    found = {kind for kind, said in _KINDS.items() if _says(said, words, is_header)}
    if "instantaneous" in words and re.search(r"\b(forward|fwd)", words):
        return found - {"forward"} | {INSTANTANEOUS}
    # Discount factors and forward rates are often said to be those of zero-coupon bonds.
    is_of_zeros = len(found) == 2 and "spot" not in words and (is_header or "discount" in found)
    return found - {"spot"} if is_of_zeros else found


def compoundings(text: str, is_header: bool) -> set[float]:
    words = _words(text)
    found = {
        float(count)
        for count, period in _PERIODS.items()
        if re.search(rf"\b{period} (compound|coupon)|(compound\w*|convertible) {period}\b", words)
    }
    found |= {count for count, said in _COMPOUNDINGS.items() if _says(said, words, is_header)}
    return found - {1} or found  # An annual rate may well be compounded more often.


def units(text: str, _: bool = True) -> set[str]:
    words = _words(text)
    if table_headers.names_bp(text):
        return {"bp"}
    if re.search(r"\b(as|in) (a )?(decimal|fraction)s?\b| (decimal|fraction)$", words):
        return {"fraction"}
    return {"percent"} if table_headers.unit(text) == "percent" or words == "pcpa" else set()


def may_be_par(text: str) -> bool:
    return bool(_MAY_BE_PAR.search(_words(text)))


def period_in(header: str) -> int | None:
    """`monthly rate` may be compounded monthly, or be a month's interest, or be published so."""
    return next((n for n in (4, 12) if re.search(rf"\b{_PERIODS[n]}", _words(header))), None)


def has_one_year_forwards(text: str) -> bool:
    return bool(re.search(r"\b(one|1) ?(year|yr|y) (forward|fwd)", _words(text)))


@lru_cache(maxsize=4096)
def _words(text: str) -> str:
    return words_of(text[:1000])


def _says(patterns: tuple[str, ...], words: str, is_header: bool) -> bool:
    return any(re.search(pattern, words) for pattern in patterns[: 1 + is_header])
