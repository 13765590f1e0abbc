"""Files that appear only when whole. Those of one command are all replaced, or none is."""

import os
import re
import signal
import stat
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import IO, NamedTuple

from zinsfuss.base.errors import Incomplete, ZinsfussError

_DESCRIPTOR = re.compile(r"(?:/dev|/proc/\d+(?:/task/\d+)?)/fd/(\d+)")
_ENDINGS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
_MOST_LINKS = 40


class _Draft(NamedTuple):
    path: Path
    target: Path


class _Job(NamedTuple):
    finished: list[_Draft]
    clean_up: ExitStack


class _Ended(BaseException):
    """A signal asks the program to end. As an exception, it lets every temporary file go first."""


_JOB: ContextVar[_Job | None] = ContextVar("job", default=None)


@contextmanager
def all_or_none() -> Iterator[_Job]:
    """The files that are written within the block take their places together, at its end."""
    outer = _JOB.get()
    if outer is not None:
        yield outer
        return
    with _signals_as_exceptions(), ExitStack() as clean_up:
        job = _Job([], clean_up)
        clean_up.callback(_JOB.reset, _JOB.set(job))
        try:
            yield job
        except (Incomplete, BrokenPipeError):  # Neither says anything against the files.
            _put_in_place(job)
            raise
        _put_in_place(job)


def replaced(path: str) -> AbstractContextManager[IO[bytes]]:
    """A file takes its new content only if the block succeeds. Anything else is written through."""
    try:
        descriptor = descriptor_of(path)
        if descriptor is not None:
            return os.fdopen(os.dup(descriptor), "wb")  # Opening it anew would cut a log short.
        if Path(path).exists() and not Path(path).is_file():
            return Path(path).open("wb")
    except OSError as error:
        raise _unwritable(path, error) from None
    return _drafted(path)


def descriptor_of(path: str) -> int | None:
    """The open file that /dev/stdout and its like stand for."""
    link = Path(path).absolute()
    for _ in range(_MOST_LINKS):
        link = Path(os.path.realpath(link.parent), link.name)
        found = _DESCRIPTOR.fullmatch(link.as_posix())
        if found:
            return int(found[1])
        if not link.is_symlink():
            break
        link = link.parent / link.readlink()
    return None


@contextmanager
def _drafted(path: str) -> Iterator[IO[bytes]]:
    target = Path(os.path.realpath(path))
    old = target.stat() if target.exists() else None
    mode = old.st_mode & 0o600 if old else 0o666
    with all_or_none() as job:
        draft = _temporary_beside(target, job)
        try:
            with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
                yield file
            if old:
                _keep_rights(draft, old)
        except BrokenPipeError:
            raise
        except OSError as error:
            raise _unwritable(path, error) from None
        job.finished.append(_Draft(draft, target))


def _temporary_beside(target: Path, job: _Job) -> Path:
    path = target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.part")
    job.clean_up.callback(_remove, path)
    return path


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _keep_rights(draft: Path, old: os.stat_result) -> None:
    with suppress(OSError, AttributeError):  # Windows has no owners.
        os.chown(draft, -1, old.st_gid)
        os.chown(draft, old.st_uid, -1)
    mode = stat.S_IMODE(old.st_mode)
    if draft.stat().st_gid != old.st_gid:
        mode &= ~stat.S_IRWXG
    draft.chmod(mode)


def _put_in_place(job: _Job) -> None:
    """If one file cannot be replaced, those before it are put back."""
    with ExitStack() as undo:
        for draft in job.finished:
            try:
                if draft is not job.finished[-1]:
                    _prepare_to_undo(draft.target, job, undo)
                draft.path.replace(draft.target)
            except OSError as error:
                raise _unwritable(str(draft.target), error) from None
        undo.pop_all()


def _prepare_to_undo(target: Path, job: _Job, undo: ExitStack) -> None:
    if not target.exists():
        undo.callback(_remove, target)
        return
    backup = _temporary_beside(target, job)
    try:
        backup.hardlink_to(target)
    except OSError:  # Some file systems have no links.
        import shutil

        shutil.copy2(target, backup)
    undo.callback(backup.replace, target)


@contextmanager
def _signals_as_exceptions() -> Iterator[None]:
    """Once the block has been left, the signal does what it would have done."""
    received: list[int] = []

    def end(number: int, _: object) -> None:
        received.append(number)
        if len(received) == 1:  # A second signal must not cut the cleaning short.
            raise _Ended

    try:
        with ExitStack() as handlers:
            for number in _ENDINGS:
                is_handled = signal.getsignal(number) not in (signal.SIG_IGN, None)
                if is_handled and threading.current_thread() is threading.main_thread():
                    handlers.callback(signal.signal, number, signal.signal(number, end))
            yield
    finally:
        if received:
            signal.raise_signal(received[0])


def _unwritable(path: str, error: OSError) -> ZinsfussError:
    return ZinsfussError(f"cannot write {path}: {error.strerror}")
