"""A workbook's XML part as a stream of events, so that no tree is held."""

from collections.abc import Iterator
from typing import IO
from xml.parsers import expat

Event = tuple[str, dict[str, str]]
"""`name` with its attributes as it opens, `/name` as it closes, and "" for text, under "text"."""


def events(part: IO[bytes]) -> Iterator[Event]:
    """Names and attributes lose their prefixes; of two alike, the first counts."""
    found: list[Event] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        plain = {name.rpartition(":")[2]: text for name, text in reversed(attributes.items())}
        found.append((tag.rpartition(":")[2], plain))

    def refuse(*_: object) -> None:
        raise ValueError("XML entities are not allowed")

    parser = expat.ParserCreate()
    parser.buffer_text, parser.EntityDeclHandler, parser.StartElementHandler = True, refuse, start
    parser.EndElementHandler = lambda tag: found.append((f"/{tag.rpartition(':')[2]}", {}))
    parser.CharacterDataHandler = lambda text: found.append(("", {"text": text}))
    while True:
        data = part.read(2**18)
        parser.Parse(data, not data)
        yield from found
        found.clear()
        if not data:
            return
