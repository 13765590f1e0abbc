"""Loops that may be long say how far they have come, if anyone is watching."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from time import monotonic
from typing import Protocol, TypeVar

T = TypeVar("T")


class Watcher(Protocol):
    def advance(self, share: float, seconds: float) -> None:
        """The outermost loop has done this share in this time. It is NaN if there is no telling."""

    def finish(self) -> None:
        """The outermost loop has ended."""


class _Loop:
    """The item in hand takes the loop from the one share of its work to the other."""

    before: float = 0
    after: float = 0

    def __init__(self) -> None:
        self.started = monotonic()


_WATCH: ContextVar[tuple[Watcher, list[_Loop]] | None] = ContextVar("watch", default=None)


@contextmanager
def watched_by(watcher: Watcher) -> Iterator[None]:
    token = _WATCH.set((watcher, []))
    try:
        yield
    finally:
        _WATCH.reset(token)
        watcher.finish()


def tracked(items: Sequence[T]) -> Iterator[T]:
    """For items that each take about the same time."""
    if len(items) < 2:
        return iter(items)
    return tracked_by(items, lambda taken: taken / len(items))


def tracked_by(items: Iterable[T], share: Callable[[int], float]) -> Iterator[T]:
    """`share` says how much of the work lies in the items taken so far, given their number."""
    watch = _WATCH.get()
    if watch is None:
        yield from items
        return
    (watcher, loops), loop = watch, _Loop()
    loops.append(loop)
    try:
        for taken, item in enumerate(items, 1):
            loop.before, loop.after, done = loop.after, share(taken), 0.0
            for outer in reversed(loops):
                done = outer.before + done * (outer.after - outer.before)
            watcher.advance(done, monotonic() - loops[0].started)
            yield item
    finally:
        loops.remove(loop)
        if not loops:
            watcher.finish()
