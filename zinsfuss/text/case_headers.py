"""Headers that mean a field without being its name, in English, German and French."""

import re
from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import NamedTuple

from zinsfuss.text import vocabulary
from zinsfuss.text.words import words_of

# `pension` has its own words for these.
_IN_A_PENSION = {"amount": "monthly", "growth": "cola", "reversion": "survivor"}
_IN_A_PENSION |= {"also_age": "spouse_age", "also_sex": "spouse_sex"}
_IN_A_PENSION |= {"also_birth_date": "spouse_birth_date"}
BY_THE_MONTH = "monthly", "monthly_amount", "monthly_salary", "bridge", "pop_up"


class Likeness(NamedTuple):
    name: str
    objection: str = ""  # This says why it is not taken unless it is named.
    has_rival: bool = False  # If so, another column or an option gives the field on purpose.
    needs: str = ""  # Without this column or option, even --map would not have it read.


def is_identifier(header: str) -> bool:
    return bool(re.fullmatch(vocabulary.IDENTIFIER, words_of(header)))


def is_of_the_other(header: str) -> bool:
    """It speaks of the second life."""
    return bool(re.search(rf"\b({vocabulary.SPOUSE})", words_of(header)))


def is_monthly(header: str) -> bool:
    return bool(re.search(rf"\b({vocabulary.MONTHS})\b|\bmonats", words_of(header)))


def has_other_unit(header: str) -> bool:
    return (
        bool(re.search(rf"\b({vocabulary.OTHER_UNITS})\b|\bmonats", words_of(header)))
        or "‰" in header
    )


def likeness(header: str, names: Collection[str]) -> Likeness | None:
    """The field among `names` that the header stands for."""
    meanings = _meanings(header)
    if "lump_sum" in names:
        meanings = [_IN_A_PENSION.get(meaning, meaning) for meaning in meanings]
    name = next((meaning for meaning in meanings if meaning in names), None)
    if name is None:
        return None
    is_odd = has_other_unit(header) and name != "frequency"
    if name in BY_THE_MONTH:
        is_odd = not is_monthly(header) if name == "monthly" else is_odd and not is_monthly(header)
    if is_odd:
        return Likeness(name, "its unit may be another")
    return Likeness(name, "")


def hint(header: str, names: Collection[str]) -> str:
    """The field among `names` that a word of the header points to. It is too weak to act on."""
    words = words_of(header)
    for name, pattern in vocabulary.HINTS.items():
        if "lump_sum" in names:
            name = _IN_A_PENSION.get(name, name)
        if name in names and re.search(rf"\b({pattern})\b", words):
            return name
    return ""


def may_be_of_the_other(header: str) -> bool:
    """In full or in short, as surv_age is."""
    words = words_of(header)
    tells_of_a_life = "%" in header or re.search(vocabulary.OF_A_LIFE, words)
    is_short = tells_of_a_life and re.search(vocabulary.SPOUSE_IN_SHORT, words)
    return is_of_the_other(header) or bool(is_short)


def is_of_all_lives(header: str) -> bool:
    return bool(re.search(vocabulary.OF_ALL_LIVES, words_of(header)))


def choice_named(text: str, names: Sequence[str]) -> str | None:
    """The name itself, however it is spaced, or another word for it."""
    words = words_of(text[:100])
    for name in names:
        if words == words_of(name):
            return name
        if name in vocabulary.CHOICES and re.fullmatch(vocabulary.CHOICES[name], words):
            return name
    return None


def misspelling(header: str, names: Collection[str]) -> Likeness | None:
    from difflib import get_close_matches

    close = get_close_matches(words_of(header).replace(" ", "_"), names, 1, 0.85)
    return Likeness(close[0], "it is spelt otherwise") if close else None


@lru_cache(maxsize=4096)
def _meanings(header: str) -> list[str]:
    is_others = re.search(rf"\b({vocabulary.OTHER_LIFE})| 2$", words_of(header))
    whole = words_of(re.sub(r"\(.*?\)|\[.*?\]", " ", header))
    bare = re.sub(rf"\b({vocabulary.USUAL_UNITS}|{vocabulary.OTHER_UNITS})\b|\bmonats", " ", whole)
    if is_others:
        whole, bare = (
            re.sub(rf"\b({vocabulary.OTHER_LIFE})( life)?| 2$", " ", words)
            for words in (whole, bare)
        )
    texts = [" ".join(words.split()) for words in (whole, bare)]
    found = [
        n
        for text in texts
        for n, pattern in vocabulary.FIELDS.items()
        if re.fullmatch(pattern, text)
    ]
    if not is_others:
        return [*(text.replace(" ", "_") for text in texts), *found]
    if (
        re.fullmatch(vocabulary.SURVIVORS_SHARE, texts[0])
        or (not texts[1] and "%" in header)
        or "reversion" in found
    ):
        if "%" in header or texts[0] != "pension":
            return ["reversion"]
        return []
    names = [f"also_{name}" for name in found]
    if words_of(header) == "also":
        names.append("also_age")
    return names
