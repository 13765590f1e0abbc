"""What headers and titles mean, in English, German and French."""

import re
from functools import lru_cache

from zinsfuss.text import vocabulary
from zinsfuss.text.words import folded

# The most trusted comes first. No header is taken to name one of the last three.
MEASURES = ("q", "l", "p", "d", "m", "force", "cumulative", "one-year-q")
UNITS = {"fraction": 1, "percent": 100, "per-mille": 1000}
UNITS |= {"per-10000": 10_000, "per-100000": 100_000}

_SYMBOL = re.compile(
    r"(?<![A-Za-z])(?![Mm]y\b)[n15]?([qlpdmtenascrQLPDMTENASCR]|mu|μ)(?:_|(?<![aA]) )?"
    r"(?:[(\[{] ?[xyXY] ?(?:[,;] ?\w+ ?)?[)\]}]|[xyXY](?![a-z]{2}|[a-eg-lo-vx-z]))"
)
_BARE_SYMBOL = re.compile(r"(?:1,?000 ?)?([qlpd])(?:[ _].*)?", re.IGNORECASE)
_YEAR = re.compile(r"(?<![\d.])((?:1[6-9]|2[01])\d\d)(?: ?[-–/] ?(\d{4}|\d\d))?(?!\d)")
_SPAN = re.compile(
    r"(?<![\d,.])(?<!\d )([2-9]|10)(?: ?[qp] ?\(?x|[- ]?(?:years?|yr|jahr\w*|ans)\b)|"
    r"x ?[+,] ?(5|10)\b"
)


def _words(text: str) -> str:
    return folded(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text)).lower().replace("_", " ")


@lru_cache(maxsize=4096)
def symbol(text: str) -> str | None:
    """The letter of q(x), lx, L_x and the like, in its own case."""
    plain = folded(text)
    match = _SYMBOL.search(plain) or _BARE_SYMBOL.fullmatch(plain)
    return match[1] if match else None


@lru_cache(maxsize=4096)
def measure(text: str) -> str | None:
    """Which life-table function a header names, if any."""
    # French tables write S(x) for the survivors.
    letter = symbol(text)
    if letter and not (letter == "S" and "urviv" in text):
        return letter.lower() if letter.lower() in MEASURES else vocabulary.OTHER
    words = re.sub(r" ?\(.*?\)", "", _words(text))
    return next(
        (name for name, pattern in vocabulary.MEASURES.items() if re.search(pattern, words)), None
    )


@lru_cache(maxsize=4096)
def names_age(text: str) -> bool:
    words = _words(text)
    if words == "row\\column":
        return True
    return (
        len(words) < 50
        and bool(re.search(vocabulary.AGE, words))
        and not re.search(r"\bint(erval)?$|\bwidth|^\w+ ?\d+$", words.replace("age interval", ""))
        and measure(text) is None
    )


@lru_cache(maxsize=4096)
def is_clear(text: str) -> bool:
    """A header that names a function and has no other word that we do not understand."""
    if re.search("force of|error", _words(text)):
        return True
    rest = _words(_SYMBOL.sub(" ", folded(text)))
    known = [*vocabulary.MEASURES.values(), *vocabulary.SEXES.values(), vocabulary.AGE]
    words = re.findall(r"\w+", re.sub(rf"\w*({'|'.join(known)})\w*", " ", rest))
    return measure(text) is not None and all(
        re.fullmatch(vocabulary.BESIDE_A_MEASURE, word) for word in words
    )


def span(text: str) -> int | None:
    """The years that a header such as 5qx says its chances are for, if they are several."""
    found = _SPAN.search(_words(text))
    return int(found[1] or found[2]) if found else None


def names_force(text: str) -> bool:
    """Or a central rate, which is nearly the same."""
    return bool(re.search(r"hazard|intensi|force|central|\bmu\b|μ", _words(text)))


def may_name_central_rate(text: str) -> bool:
    return not symbol(text) and bool(re.search(vocabulary.MAY_BE_CENTRAL, _words(text)))


def names_exposure(text: str) -> bool:
    """The people among whom deaths were observed."""
    return not symbol(text) and bool(re.search(vocabulary.EXPOSED, _words(text)))


def birthday(text: str) -> str | None:
    """`last`, `nearest` or `next`, if the text says by which birthday a table's ages go."""
    said = [name for name, words in vocabulary.BIRTHDAYS.items() if re.search(words, text)]
    return said[0] if len(said) == 1 else None


def names_expectancy(text: str) -> bool:
    return symbol(text) == "e" or bool(re.search("expecta|erwartung|esperance", _words(text)))


def select_role(text: str) -> str | None:
    """What a column of a long select table holds: the age at `issue`, the `duration`, …"""
    return next(
        (
            r
            for r, pattern in vocabulary.SELECT_ROLES.items()
            if re.fullmatch(pattern, _words(text))
        ),
        None,
    )


def key_kind(text: str) -> str | None:
    """`sex` or `year`, for a column that tells tables apart by one of them."""
    return next(
        (
            kind
            for kind, pattern in vocabulary.TABLE_KEYS.items()
            if re.fullmatch(pattern, _words(text))
        ),
        None,
    )


def sex(text: str, terse: bool = False) -> str | None:
    """The one sex that a text names. Headers and key cells are `terse`: a letter will do."""
    words = re.sub(r"(?<=[a-z]{3})(?=\d)", " ", _words(text))  # A footnote's mark may follow.
    named = [name for name, pattern in vocabulary.SEXES.items() if re.search(pattern, words)]
    if named or not terse:
        return named[0] if len(named) == 1 else None
    letter = re.fullmatch(r"(?:[qlpdm]\(?[xy]\)?[ .]?|[qlpd] )?\(?([mhfw])\)?(?: [qlpd]x)?", words)
    if letter:
        return vocabulary.SEX_LETTERS[letter[1]]
    if re.fullmatch(vocabulary.BOTH_SEXES, words):
        return "both"
    return None


def sex_of_member(cell: str) -> str | None:
    """A word, a letter, a title, or a code of ISO/IEC 5218."""
    word = _words(cell).strip(" .'").removesuffix(".0").removesuffix(",0")
    coded = (name for name, words in vocabulary.SEX_CODES.items() if word in words.split())
    return next(coded, None) or sex(cell, terse=True)


def year(text: str) -> str | None:
    """The one year or period that a text names, as `2019` or `2017-2019`."""
    found = {
        f"{start}-{start[: 4 - len(end)]}{end}" if end else start
        for start, end in _YEAR.findall(text)
    }
    return found.pop() if len(found) == 1 else None


def labels(texts: list[str], terse: bool = False) -> dict[str, str]:
    """The sex and the year that these texts name; a later text overrules an earlier one."""
    sexes = [named for text in texts if (named := sex(text, terse))]
    years = [named for text in texts if (named := year(text))]
    # Under one sex, "total" is a sum of something else.
    found = {"sex": [named for named in sexes if named != "both"] or sexes, "year": years}
    return {kind: named[-1] for kind, named in found.items() if named}


def names_bp(text: str) -> bool:
    said = r"(?<!\d )\b(bps?|basis ?points?|basispunkte?n?|points? de base)\b"
    return bool(re.search(said, _words(text)))


def unit(text: str) -> str | None:
    words = _words(text)
    return next(
        (name for name, pattern in vocabulary.RATE_UNITS.items() if re.search(pattern, words)), None
    )
