"""What a mistyped name may have meant."""

from collections.abc import Iterable, Sequence

_LEAST_LIKENESS = 0.7
_ALMOST_AS_NEAR = 0.08
_SHORTEST_PART, _MOST_OFFERED = 3, 3


def nearest(typed: str, names: Iterable[str]) -> list[str]:
    """The name that is most like it, and any that come close. It may be a part of a name."""
    from difflib import SequenceMatcher

    word = _plain(typed)

    def likeness(name: str) -> float:
        plain = _plain(name)
        ratio = SequenceMatcher(None, word, plain).ratio()
        if sorted(word) == sorted(plain):  # Some letters have changed places.
            return max(ratio, 0.9)
        is_part = min(len(word), len(plain)) >= _SHORTEST_PART and (word in plain or plain in word)
        is_part = is_part or name.lower().startswith(f"{word}-")
        return max(ratio, _LEAST_LIKENESS * is_part)

    scores = {name: likeness(name) for name in names}
    least = max(_LEAST_LIKENESS, max(scores.values(), default=0) - _ALMOST_AS_NEAR)
    close = (name for name in scores if scores[name] >= least)
    return sorted(close, key=lambda name: -scores[name])[:_MOST_OFFERED]


def did_you_mean(typed: str, names: Iterable[str]) -> str:
    """The end of a refusal. It is empty if no name is near."""
    close = nearest(typed, names)
    return f"; did you mean {one_of(close)}?" if close else ""


def one_of(names: Sequence[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} or {last}" if others else last


def _plain(name: str) -> str:
    return "".join(filter(str.isalnum, name[:100].lower()))
