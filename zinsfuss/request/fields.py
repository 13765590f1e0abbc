"""A field of a request is declared once. Its option, its column and its keyword all lead to it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.base.arrays import Array, ArrayMap, Floats, Rows, take_rows
from zinsfuss.base.backports import dataclass_transform
from zinsfuss.base.errors import MissingField, UnknownWord, UsageError, ZinsfussError
from zinsfuss.base.per_row import PerRow
from zinsfuss.base.wording import did_you_mean, option
from zinsfuss.files.choices import Table
from zinsfuss.request.parsers import Parser, one_or_each

if TYPE_CHECKING:
    from typing_extensions import Self

Given = TypeVar("Given")
T = TypeVar("T")


class Field(Generic[Given, T]):
    """It takes a `Given` from Python, and holds a `T` once that is checked.

    On the class of a `FieldGroup` it is the declaration. On an instance it is the value.
    """

    def __init__(
        self,
        parser: Parser[T],
        help: str,
        default: object = None,
        *,
        hint: str = "",
        column: bool = False,
        varies: bool = False,
        writes: bool = False,
        is_option: bool = True,
    ) -> None:
        """`help` says what it means, in a few words that serve --help and Python's docs alike.

        A `hint` adds how it is typed on the command line. One that starts in lower case goes on
        from the help's first sentence. With `column`, a row may set the field.

        A field that `varies` is such a column too, though its parser reads one value: the field
        may then hold a `PerRow`. One that `writes` is the path of an output. One that is no option
        follows from how others were typed, or is only a column.
        """
        self.parser, self.help, self.hint = parser, help, hint
        self.writes = writes
        self.column, self.varies, self.is_option = column or varies, varies, is_option
        self.default = None if default is None else parser.check(default)

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    @overload
    def __get__(self, group: None, owner: type) -> Field[Given, T]: ...
    @overload
    def __get__(self, group: FieldGroup, owner: type) -> T: ...
    def __get__(self, group: FieldGroup | None, owner: type) -> object:
        return self if group is None else self.default

    if TYPE_CHECKING:  # This gives mypy the type of the group's keyword.

        def __set__(self, group: FieldGroup, value: Given | None) -> None: ...

    def parse(self, text: str) -> object:
        try:
            return self.parser.parse(text)
        except ZinsfussError:
            raise
        except ValueError:
            advice = did_you_mean(text, self.parser.choices)
            kind = UnknownWord if self.parser.choices and not advice else ZinsfussError
            raise kind(f"{text!r} is not {self.parser.wants}{advice}", self.name) from None

    def check(self, value: object, refusal: type[ZinsfussError] = ZinsfussError) -> object:
        try:
            return one_or_each(self.parser, value) if self.varies else self.parser.check(value)
        except ZinsfussError:
            raise
        except (TypeError, ValueError, OverflowError):
            place, shown = self._culprit(value)
            message = f"{self.name} must be {self.parser.wants}, not {shown!r:.60}{place}"
            raise refusal(message, self.name) from None

    def _culprit(self, value: object) -> tuple[str, object]:
        """The first bad item of an array, or else the whole value."""
        items = np.asarray(value, dtype=object) if self.column else np.empty(0)
        for row, item in enumerate(items.ravel() if items.ndim else ()):
            try:
                self.parser.check(item)
            except (TypeError, ValueError, OverflowError):
                return f" (row {row})", item
        return "", value


AnyField = Field[Any, Any]
# These are the usual kinds of field. One that is `Maybe` has no default, and is None unless given.
Figures = Field[ArrayLike, Floats]
MaybeFigures = Field[ArrayLike, Floats | None]
MaybeArray = Field[object, Array | None]
MaybeNumber = Field[float, float | None]
MaybeWhole = Field[int, int | None]
MaybeFlag = Field[bool, bool | None]
Text = Field[str, str]
MaybeText = Field[object, str | None]
MaybeTable = Field[Table, Table | None]


@dataclass_transform(kw_only_default=True, eq_default=False)
class FieldGroup:
    """A few fields that belong together. Whatever is given is checked, and None is not given."""

    title: ClassVar[str] = "Options"
    refusal: ClassVar[type[ZinsfussError]] = ZinsfussError
    fields: ClassVar[dict[str, AnyField]] = {}

    def __init_subclass__(cls) -> None:
        declared = {name: value for name, value in vars(cls).items() if isinstance(value, Field)}
        cls.fields = cls.fields | declared

    def __init__(self, **values: object) -> None:
        unknown = values.keys() - self.fields.keys()
        if unknown:
            raise TypeError(f"{type(self).__name__} has no field {min(unknown)}")
        self._take(values)
        self.__post_init__()

    def __post_init__(self) -> None:
        pass

    @classmethod
    def picked_from(cls, values: Mapping[str, object]) -> Self:
        """The group with those of these values that are its fields."""
        return cls(**{name: value for name, value in values.items() if name in cls.fields})

    def _take(self, values: Mapping[str, object]) -> None:
        for name, value in values.items():
            if value is not None and name in self.fields:
                checked = self.fields[name].check(value, self.refusal)
                vars(self).update({} if checked is None else {name: checked})

    def changed(self, **values: object) -> Self:
        twin = self.with_values({})
        twin._take(values)
        return twin

    def with_values(self, values: Mapping[str, object]) -> Self:
        """A copy with values that have been checked already. None takes one away."""
        twin, both = object.__new__(type(self)), {**vars(self), **values}
        vars(twin).update({name: value for name, value in both.items() if value is not None})
        return twin

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name in self.fields}

    def arrays(self) -> list[Array]:
        return list(_arrays(list(self.given().values())))

    @property
    def differs_by_case(self) -> bool:
        return any(array.ndim for array in self.arrays())

    def mapped(self, change: ArrayMap) -> Self:
        return self.with_values(
            {name: mapped_value(value, change) for name, value in self.given().items()}
        )

    def per_row(self) -> dict[str, PerRow[object]]:
        return {name: value for name, value in vars(self).items() if isinstance(value, PerRow)}

    def rows(self, rows: Rows) -> Self:
        """The values of some of the cases."""
        return self.mapped(lambda array: np.asarray(take_rows(array, rows)))

    def refuse(self, reason: str, *fields: AnyField) -> None:
        """Refuses these fields, or else all, if they are given: they would be ignored."""
        for field in fields or self.fields.values():
            value = vars(self).get(field.name)
            if not (value is None or value is False or (type(value) is list and not value)):
                raise UsageError(f"{option(field.name)} {reason}", field.name)

    def need(self, field: Field[Any, T | None]) -> T:
        value: T | None = vars(self).get(field.name)
        if value is None:
            raise MissingField(f"{option(field.name)} is missing", field.name)
        return value


def _arrays(value: object) -> Iterator[Array]:
    if isinstance(value, np.ndarray):
        yield value
    elif isinstance(value, PerRow):
        yield value.which
    elif type(value) is list or type(value) is tuple:
        yield from (array for item in value for array in _arrays(item))


def mapped_value(value: object, change: ArrayMap) -> object:
    if type(value) is list or type(value) is tuple:
        return type(value)(mapped_value(item, change) for item in value)
    if isinstance(value, PerRow):
        return some if (some := value.mapped(change)).which.ndim else some.first
    return change(value) if isinstance(value, np.ndarray) else value
