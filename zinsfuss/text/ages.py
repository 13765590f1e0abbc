"""Ages as they label the rows of a life table."""

import re
from functools import lru_cache
from typing import NamedTuple

from zinsfuss.text import vocabulary
from zinsfuss.text.numbers import parse_number
from zinsfuss.text.words import folded


class Age(NamedTuple):
    years: int
    open_ended: bool = False
    last: int | None = None  # This is the other end of an interval such as 5-9.
    words: str = ""  # These stand around the number, in a language that we do not know.


_YEARS = r"(?: ?(?:jahren?|jahr|years?(?: old)?|yrs?|ans?|j\.?))?"
_AGE = re.compile(
    rf"(?:(?:age|alter|y) ?)?\[?(\d{{1,9}})(?:[.,]0*)?\]?{_YEARS}"
    rf"(?: ?(?:-|–|to|bis(?: unter)?|a) ?(\d{{1,3}}))?{_YEARS}"
    rf"( ?\+| (?:and|or|und|u\.|et|ou|&) (?:over|older|above|more|mehr|alter|plus))?{_YEARS}\*?",
    re.ASCII,
)
# Text in an unknown encoding is still words, but a lone ½ or ‰ is not.
_WORDS = r"(?:[^\x00-\x7f]{2}|[^\W\d\x00-\x7f½¼¾²³¹]| [A-Za-z]|[A-Za-z]{2})[^\d,;|\t%‰]{0,22}"
_WORDED_AGE = re.compile(
    rf"(?P<before>(?i:{vocabulary.AGE_IN_OTHER_LANGUAGES}) ?|"
    rf"[^\W\d\x00-\x7f][^\W\d]{{0,7}} ?)?(?P<years>\d{{1,3}})"
    rf"(?: ?[-–~～] ?\d{{1,3}})?(?P<after>\+?(?: ?{_WORDS})?)"
)
_PART_OF_A_YEAR = re.compile(
    r"(?i)\b(days?|weeks?|months?|tag|woche|monat|jour|semain|mois|mes|dia)|[日週周月]"
)
_CODE_AND_LABEL = re.compile(r"(y[_a-z]*\d+(?=:)|\d{3}\+?(?= \d+ [a-z]))[: ] ?([^:]+)")
_INFANT = re.compile(rf"(?:<|y_lt|under|unter|less than|moins de) ?1{_YEARS}")


@lru_cache(maxsize=4096)
def parse_age(cell: str) -> Age | None:
    """`20`, `007`, `0 Jahre`, `0-1`, `110+`, `67 ou mais`, `65세`, `Y60:60 years`."""
    text = folded(cell).lower().lstrip("'")
    if _INFANT.fullmatch(text):
        return Age(0)
    match = _AGE.fullmatch(re.sub(r"^(?:y_ge|>= ?|≥ ?)(\d+)", r"\1+", text))
    if match:
        return Age(int(match[1]), bool(match[3]), int(match[2]) if match[2] else None)
    coded = _CODE_AND_LABEL.fullmatch(text)
    if coded:
        code, label = map(parse_age, coded.groups())
        return label if code and label and code.years == label.years else None
    # This is how numpy.savetxt writes an age.
    number = parse_number(text, ".") if "e" in text else None
    if number is not None:
        return Age(int(number)) if 0 <= number < 1e9 and number % 1 == 0 else None
    worded = _WORDED_AGE.fullmatch(cell.strip())
    if not worded or _PART_OF_A_YEAR.search(cell):
        return None
    words = (worded["before"] or "") + (worded["after"] or "")
    return Age(int(worded["years"]), words=words.strip())
