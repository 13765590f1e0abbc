"""Names from `typing` that Python 3.10 lacks. Only type checkers give them a meaning."""

import sys
from typing import TYPE_CHECKING, Generic, TypeVar

__all__ = ["Unpack", "assert_never", "dataclass_transform"]

if TYPE_CHECKING:
    from typing_extensions import Unpack, assert_never, dataclass_transform
elif sys.version_info >= (3, 11):
    from typing import Unpack, assert_never, dataclass_transform
else:

    class Unpack(Generic[TypeVar("T")]):
        pass

    def assert_never(value):
        raise AssertionError(f"no case matches {value!r}")

    def dataclass_transform(**_):
        return lambda kind: kind
