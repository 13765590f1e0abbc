"""What headers and titles mean, in English, German and French."""

import re
from functools import lru_cache

from zinsfuss.text.ages import AGE_WORDS
from zinsfuss.text.words import folded

# The most trusted comes first. No header is taken to name one of the last three.
MEASURES = ("q", "l", "p", "d", "m", "force", "cumulative", "one-year-q")
OTHER = "other"  # This is a column of a life table from which the table cannot be built.
UNITS = {"fraction": 1, "percent": 100, "per-mille": 1000}
UNITS |= {"per-10000": 10_000, "per-100000": 100_000}

_SYMBOL = re.compile(
    r"(?<![A-Za-z])(?![Mm]y\b)[n15]?([qlpdmtenascrQLPDMTENASCR]|mu|μ)(?:_|(?<![aA]) )?"
    r"(?:[(\[{] ?[xyXY] ?(?:[,;] ?\w+ ?)?[)\]}]|[xyXY](?![a-z]{2}|[a-eg-lo-vx-z]))"
)
_BARE_SYMBOL = re.compile(r"(?:1,?000 ?)?([qlpd])(?:[ _].*)?", re.IGNORECASE)
_MEASURE_WORDS = {
    OTHER: r"expecta|erwartung|esperance|person.years|years lived|durchleb|exposure|expos|"
    r"margin of error|population$|force of|standard error",
    "p": r"survival prob|prob\w* of surviv|berlebenswahrsch|prob\w* de survie",
    "m": r"central|death ?rate|sterbeziffer|sterberate",
    "q": r"prob\w* of (death|dying)|probdeath|(death|mortality) ?prob|sterbe(ns)?wahrsch|quotient|"
    r"prob\w* de (d.{0,2}c.{0,2}s|mourir)|mortality( rate)?$|rates? of mortality|"
    r"taux de mortalit|sterblichkeit$",
    "l": r"surviv|lebende|living|lives$|alive|vivants",
    "d": r"deaths|dying|gestorbene|sterbef|\btote\b|\bd.{0,2}c.{0,2}s\b",
}
_AGE_WORD = re.compile(
    rf"\b(ages?|\w*alter|{folded(AGE_WORDS)})\b|^\W{{0,2}}ge\b|^[\[(]?[xy][\])]?$"
)
# Words that say nothing against a header's being just the function that it names.
_FILLER = re.compile(
    r"\w{1,3}|\d+|number|anzahl|nombre|rates?|prob\w*|between|within|next|year|years|jahr\w*|exact|from|"
    r"central|life|lives|death|mortality|mortalit\w*|taux|pour|entre|dying|persons|alive|average|"
    r"remaining|period|mille|per\w*|pro\w*|thousand|cent|both|sexes|total|durchschnittliche"
)
_SELECT_ROLES = {
    "issue": r"(issue|entry|select(ion)?) ?age|age at (issue|entry|selection)|eintrittsalter|\[x\]",
    "attained": r"attained ?age|att\.? ?age|erreichtes alter|age atteint",
    "duration": r"duration|dur\.?|policy ?year|select(ion)? (year|duration)|dauer|duree|anciennete",
    "age": r"age|alter|x",
}
_SEXES = {
    "male": r"\b(males?|men|m.{0,2}nn(lich\w*|er)?|hommes?|masculins?)\b",
    "female": r"\b(females?|women|weiblich\w*|frau(en)?|femmes?|f.{0,2}minins?)\b",
}
_MEMBERS = {
    "male": "1 man mr herr monsieur masc mannl maennlich",
    "female": "2 woman mrs ms miss madame mme fem weibl",
}
_SEX_LETTERS = {"m": "male", "h": "male", "f": "female", "w": "female"}
_BOTH = re.compile(
    r"(\w{1,2} )?(total|both( sexes)?|unisex|persons|insgesamt|zusammen|ensemble|deux sexes)"
)
_YEAR = re.compile(r"(?<![\d.])((?:1[6-9]|2[01])\d\d)(?: ?[-–/] ?(\d{4}|\d\d))?(?!\d)")
_UNIT_WORDS = {
    "per-100000": r"(per|pro|je|pour|p\.|[x×*]) ?100[ ,.']?000\b|\b100[ ,.']?000 ?[x×*]? ?q",
    "per-10000": r"(per|pro|je|pour|p\.|[x×*]) ?10[ ,.']?000\b|\b10[ ,.']?000 ?[x×*]? ?q|‱",
    "per-mille": r"‰|o/oo|0/00|per.?mill?e?\b|pro.?mille|pour mille|per thousand|"
    r"(per|pro|je|pour|p\.|[x×*]) ?1[ ,.']?000\b|\b1[ ,.']?000 ?[x×*·]? ?q",
    "percent": r"(?<!\d)(?<!\d )(%|per ?cent|prozent|pour ?cent|\bpct\b)|\d{4} %|per 100\b",
}
_SPAN = re.compile(
    r"(?<![\d,.])(?<!\d )([2-9]|10)(?: ?[qp] ?\(?x|[- ]?(?:years?|yr|jahr\w*|ans)\b)|"
    r"x ?[+,] ?(5|10)\b"
)
_KEY_WORDS = {
    "sex": re.compile(r"sexe?|gender|geschlecht"),
    "year": re.compile(r"(calendar )?year ?1?|jahr|annee|periode?|time( period)?|ref date"),
}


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
    if (letter := symbol(text)) and not (letter == "S" and "urviv" in text):
        return letter.lower() if letter.lower() in MEASURES else OTHER
    words = re.sub(r" ?\(.*?\)", "", _words(text))
    return next(
        (name for name, pattern in _MEASURE_WORDS.items() if re.search(pattern, words)), None
    )


@lru_cache(maxsize=4096)
def names_age(text: str) -> bool:
    words = _words(text)
    if words == "row\\column":
        return True
    return (
        len(words) < 50
        and bool(_AGE_WORD.search(words))
        and not re.search(r"\bint(erval)?$|\bwidth|^\w+ ?\d+$", words.replace("age interval", ""))
        and measure(text) is None
    )


@lru_cache(maxsize=4096)
def is_clear(text: str) -> bool:
    """A header that names a function and has no other word that we do not understand."""
    if re.search("force of|error", _words(text)):
        return True
    rest = _words(_SYMBOL.sub(" ", folded(text)))
    known = [*_MEASURE_WORDS.values(), *_SEXES.values(), _AGE_WORD.pattern]
    words = re.findall(r"\w+", re.sub(rf"\w*({'|'.join(known)})\w*", " ", rest))
    return measure(text) is not None and all(map(_FILLER.fullmatch, words))


def span(text: str) -> int | None:
    """The years that a header such as 5qx says its chances are for, if they are several."""
    found = _SPAN.search(_words(text))
    return int(found[1] or found[2]) if found else None


def names_force(text: str) -> bool:
    """Or a central rate, which is nearly the same."""
    return bool(re.search(r"hazard|intensi|force|central|\bmu\b|μ", _words(text)))


def names_expectancy(text: str) -> bool:
    return symbol(text) == "e" or bool(re.search("expecta|erwartung|esperance", _words(text)))


def select_role(text: str) -> str | None:
    """What a column of a long select table holds: the age at `issue`, the `duration`, …"""
    return next(
        (r for r, pattern in _SELECT_ROLES.items() if re.fullmatch(pattern, _words(text))), None
    )


def key_kind(text: str) -> str | None:
    """`sex` or `year`, for a column that tells tables apart by one of them."""
    return next(
        (kind for kind, pattern in _KEY_WORDS.items() if pattern.fullmatch(_words(text))), None
    )


def sex(text: str, terse: bool = False) -> str | None:
    """The one sex that a text names. Headers and key cells are `terse`: a letter will do."""
    words = _words(text)
    named = [name for name, pattern in _SEXES.items() if re.search(pattern, words)]
    if named or not terse:
        return named[0] if len(named) == 1 else None
    letter = re.fullmatch(r"(?:[qlpdm]\(?[xy]\)?[ .]?|[qlpd] )?\(?([mhfw])\)?(?: [qlpd]x)?", words)
    return _SEX_LETTERS[letter[1]] if letter else "both" if _BOTH.fullmatch(words) else None


def sex_of_member(cell: str) -> str | None:
    """A word, a letter, a title, or a code of ISO/IEC 5218."""
    word = _words(cell).strip(" .'").removesuffix(".0").removesuffix(",0")
    coded = (name for name, words in _MEMBERS.items() if word in words.split())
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
    return next((name for name, pattern in _UNIT_WORDS.items() if re.search(pattern, words)), None)
