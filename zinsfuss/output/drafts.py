"""Files that appear only when whole."""

import os
import re
import signal
import stat
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from zinsfuss.errors import ZinsfussError

_DESCRIPTOR = re.compile(r"(?:/dev|/proc/\d+(?:/task/\d+)?)/fd/(\d+)")
_ENDINGS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


def replaced(path: str) -> AbstractContextManager[IO[bytes]]:
    """A file takes its new content only if the block succeeds. Anything else is written through."""
    try:
        if (descriptor := descriptor_of(path)) is not None:
            return os.fdopen(os.dup(descriptor), "wb")  # Opening it anew would cut a log short.
        if Path(path).exists() and not Path(path).is_file():
            return Path(path).open("wb")
    except OSError as error:
        raise _unwritable(path, error) from None
    return _drafted(path)


def descriptor_of(path: str) -> int | None:
    """The open file that /dev/stdout and its like stand for."""
    link = Path(path).absolute()
    for _ in range(40):
        link = Path(os.path.realpath(link.parent), link.name)
        if found := _DESCRIPTOR.fullmatch(link.as_posix()):
            return int(found[1])
        if not link.is_symlink():
            break
        link = link.parent / link.readlink()
    return None


@contextmanager
def _drafted(path: str) -> Iterator[IO[bytes]]:
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.part")
    old = target.stat() if target.exists() else None
    mode = old.st_mode & 0o600 if old else 0o666
    with _removed_at_the_end(draft):
        try:
            file = open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode))  # noqa: SIM115
        except OSError as error:
            raise _unwritable(path, error) from None
        with file:
            yield file
        if old:
            _keep_rights(draft, old)
        draft.replace(target)


def _keep_rights(draft: Path, old: os.stat_result) -> None:
    with suppress(OSError, AttributeError):  # Windows has no owners.
        os.chown(draft, -1, old.st_gid)
        os.chown(draft, old.st_uid, -1)
    of_group = stat.S_IRWXG * (draft.stat().st_gid != old.st_gid)
    draft.chmod(stat.S_IMODE(old.st_mode) & ~of_group)


@contextmanager
def _removed_at_the_end(draft: Path) -> Iterator[None]:
    """Also if a signal ends the program."""
    before: dict[int, Any] = {}

    def end(number: int, _: object) -> None:
        with suppress(OSError):
            draft.unlink()
        signal.signal(number, before[number])
        signal.raise_signal(number)

    for number in _ENDINGS if threading.current_thread() is threading.main_thread() else ():
        if signal.getsignal(number) not in (signal.SIG_IGN, None):
            before[number] = signal.getsignal(number)
            signal.signal(number, end)
    try:
        yield
    finally:
        with suppress(OSError):
            draft.unlink()
        for number, handler in before.items():
            signal.signal(number, handler)


def _unwritable(path: str, error: OSError) -> ZinsfussError:
    return ZinsfussError(f"cannot write {path}: {error.strerror}")
