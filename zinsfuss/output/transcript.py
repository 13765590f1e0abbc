"""What one run of a command was asked, and what it says on standard error."""

import re
from collections.abc import Sequence
from contextvars import ContextVar

from zinsfuss.base.errors import Note, StrongWarning
from zinsfuss.base.wording import quoted
from zinsfuss.output import streams


class Transcript:
    def __init__(self, arguments: Sequence[str] = ()) -> None:
        self.arguments, self.is_quiet = list(arguments), False
        self.said: list[tuple[str, str]] = []  # These are the notes and warnings, shown or not.
        self._sizes: dict[str, float] = {}

    @property
    def command(self) -> str:
        return " ".join(map(quoted, ["zinsfuss", *self.arguments]))

    def show(self, message: Warning | str, *_: object, **__: object) -> None:
        """Each kind of note once, though a million rows raise it; again if its size trebles."""
        kind = re.sub(r"[+-]?\d[\d.,e-]*", "", str(message))
        if isinstance(message, Note) and message.size > 3 * self._sizes.get(kind, -1):
            self._sizes[kind], is_strong = message.size, isinstance(message, StrongWarning)
            self.said.append(("Warning" if is_strong else "Note", str(message)))
            if is_strong or not self.is_quiet:
                streams.tell(": ".join(self.said[-1]))


TRANSCRIPT: ContextVar[Transcript] = ContextVar("transcript")
