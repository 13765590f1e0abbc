"""A fact is declared once. Its option, its column and its Python keyword all lead to it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from zinsfuss.errors import UsageError, ZinsfussError
from zinsfuss.numerics.per_row import PerRow
from zinsfuss.readers.parsers import Parser, one_or_each

if TYPE_CHECKING:
    from typing_extensions import Self

T = TypeVar("T")
ArrayMap = Callable[[NDArray[Any]], NDArray[Any]]


class Field(Generic[T]):
    """On a `FieldGroup` class it is the declaration; on an instance, the value or the default."""

    def __init__(
        self,
        parser: Parser[Any],
        help: str,
        default: Any,
        option: str = "",
        column: bool = False,
        varies: bool = False,
        writes: bool = False,
    ) -> None:
        self.parser, self.help, self.option, self.writes = parser, help, option, writes
        self.column, self.varies = column or varies, varies
        self.default = None if default is None else parser.check(default)

    def __set_name__(self, owner: type, name: str) -> None:
        self.name, self.option = name, self.option or f"--{name.replace('_', '-')}"

    @overload
    def __get__(self, fields: None, owner: type) -> Field[T]: ...
    @overload
    def __get__(self, fields: FieldGroup, owner: type) -> T: ...
    def __get__(self, fields: FieldGroup | None, owner: type) -> Any:
        return self if fields is None else self.default

    def parse(self, text: str) -> Any:
        try:
            return self.parser.parse(text)
        except ZinsfussError:
            raise
        except ValueError:
            raise ZinsfussError(f"{text!r} is not {self.parser.wants}", self.name) from None

    def check(self, value: Any, refusal: type[ZinsfussError] = ZinsfussError) -> Any:
        try:
            return one_or_each(self.parser, value) if self.varies else self.parser.check(value)
        except ZinsfussError:
            raise
        except (TypeError, ValueError, OverflowError):
            place, shown = self._culprit(value)
            message = f"{self.name} must be {self.parser.wants}, not {shown!r:.60}{place}"
            raise refusal(message, self.name) from None

    def _culprit(self, value: Any) -> tuple[str, Any]:
        """The first bad item of an array, or else the whole value."""
        items = np.asarray(value, dtype=object) if self.column else np.empty(0)
        for row, item in enumerate(items.ravel() if items.ndim else ()):
            try:
                self.parser.check(item)
            except (TypeError, ValueError, OverflowError):
                return f" (row {row})", item
        return "", value


@overload
def field(
    parser: Parser[T],
    help: str,
    *,
    option: str = "",
    column: bool = False,
    varies: bool = False,
    writes: bool = False,
) -> Field[T | None]: ...
@overload
def field(parser: Parser[T], help: str, default: object, **how: Any) -> Field[T]: ...
def field(parser: Parser[Any], help: str, default: object = None, **how: Any) -> Field[Any]:
    """`option` renames it on the command line. With `column`, a row of --input may set it.

    One that `varies` is such a column too, though its form holds one value: it may be `PerRow`.
    """
    return Field(parser, help, default, **how)


class FieldGroup:
    """A few facts that belong together. Whatever is given is checked; None is not given."""

    title: ClassVar[str] = "Options"
    refusal: ClassVar[type[ZinsfussError]] = ZinsfussError
    fields: ClassVar[dict[str, Field[Any]]] = {}

    def __init_subclass__(cls) -> None:
        own = {name: value for name, value in vars(cls).items() if isinstance(value, Field)}
        cls.fields = cls.fields | own

    def __init__(self, **values: Any) -> None:
        self._take(values)

    def _take(self, values: dict[str, Any]) -> None:
        for name, value in values.items():
            if value is not None and name in self.fields:
                setattr(self, name, self.fields[name].check(value, self.refusal))

    def changed(self, **values: Any) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        twin._take(values)
        return twin

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name in self.fields}

    def arrays(self) -> list[NDArray[Any]]:
        return list(_arrays(list(self.given().values())))

    def mapped(self, change: ArrayMap) -> Self:
        return self.holding({name: _mapped(value, change) for name, value in self.given().items()})

    def holding(self, values: dict[str, Any]) -> Self:
        """With values that have been checked already; None takes one away."""
        twin = object.__new__(type(self))
        both = vars(self) | values
        vars(twin).update({name: own for name, own in both.items() if own is not None})
        return twin

    def per_row(self) -> dict[str, PerRow[Any]]:
        return {name: own for name, own in vars(self).items() if isinstance(own, PerRow)}

    def rows(self, rows: Any) -> Self:
        """The facts of some of the cases."""
        return self.mapped(lambda array: np.asarray(array[rows]) if array.ndim else array)

    def refuse(self, reason: str, *fields: Field[Any]) -> None:
        """These facts, or else any, would be ignored: a mistake worth telling."""
        for own in fields or self.fields.values():
            value = vars(self).get(own.name)
            if not (value is None or value is False or (type(value) is list and not value)):
                raise UsageError(f"{own.option} {reason}", own.name)

    def need(self, needed: Field[T | None]) -> T:
        value: T | None = vars(self).get(needed.name)
        if value is None:
            raise UsageError(f"{needed.option} is missing", needed.name)
        return value


def _arrays(value: Any) -> Iterator[NDArray[Any]]:
    if isinstance(value, np.ndarray):
        yield value
    elif isinstance(value, PerRow):
        yield value.which
    elif type(value) in (list, tuple):
        yield from (array for item in value for array in _arrays(item))


def _mapped(value: Any, change: ArrayMap) -> Any:
    if type(value) in (list, tuple):
        return type(value)(_mapped(item, change) for item in value)
    if isinstance(value, PerRow):
        return some if (some := value.mapped(change)).which.ndim else some.first
    return change(value) if isinstance(value, np.ndarray) else value
