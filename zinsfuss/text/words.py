"""Text in a plain form, so that spelling, case and accents make no difference."""

import re
import unicodedata

_FOOTNOTE = r"(?<=\d)(?<!\b10)\s?⁽?[⁰¹²³⁴-⁹]+⁾?\s*$"


def folded(text: str) -> str:
    """Without accents, subscripts, odd spaces, a web page's escapes, or a number's footnote."""
    if "&" in text and re.search(r"&#?\w+;", text):
        from html import unescape

        text = unescape(text)
    if not text.isascii():
        # Any other raised digits after a number are a power, and must not join its digits.
        text = re.sub(r"(?<=\d)(?=[⁰¹²³⁴-⁹])", "^", re.sub(_FOOTNOTE, "", text))
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf"))
    return " ".join(text.split())


def words_of(text: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z\d])", " ", folded(text))
    return " ".join(re.findall(r"[^\W_]+", spaced.lower()))


def column_key(header: str) -> str:
    return re.sub(r"[ -]", "_", folded(header).lower())
