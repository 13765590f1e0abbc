"""What must happen for a payment to be made. The insured may be a status of several lives.

Each reader of parts matches on all of these, so a new event fails the type check until it is known.
"""

from typing import NamedTuple

from zinsfuss.base.backports import assert_never


class _Simple:
    """An event with no terms. It equals any other of its own kind."""

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self)

    def __hash__(self) -> int:
        return hash(type(self))


class Alive(_Simple):
    """The insured is in force on the date that earns the payment."""


class Leaves(NamedTuple):
    """The insured leaves by this cause within the period."""

    cause: str


class Certain(_Simple):
    """It is paid whether the insured lives or dies."""


class Started(_Simple):
    """The insured lives to the end of the deferral."""


class Widowed(NamedTuple):
    """The insured has died by that date, perhaps only `since_start`, and the other life has not."""

    since_start: bool = False


class Bereaved(_Simple):
    """The insured is in force on that date, and the other life has died by then."""


Event = Alive | Leaves | Certain | Started | Widowed | Bereaved


def takes_two(event: Event) -> bool:
    """It sets the insured apart from one other life."""
    match event:
        case Widowed() | Bereaved():
            return True
        case Alive() | Leaves() | Certain() | Started():
            return False
        case _:
            assert_never(event)


def outlasts_death(event: Event) -> bool:
    """It may be paid years after the insured has died."""
    match event:
        case Certain() | Started() | Widowed():
            return True
        case Alive() | Leaves() | Bereaved():
            return False
        case _:
            assert_never(event)
