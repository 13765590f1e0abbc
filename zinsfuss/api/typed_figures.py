"""Python's figures, which may be numbers or text as it is printed, each with its rounding."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import Any

from zinsfuss.api.strictness import is_strict
from zinsfuss.base.arrays import decimals_of, floats
from zinsfuss.base.errors import ZinsfussError
from zinsfuss.cases.rules import typed_figures
from zinsfuss.request.estimates import TypedFigures
from zinsfuss.request.fields import AnyField
from zinsfuss.request.parsers import pairs_of
from zinsfuss.text import sensitivities
from zinsfuss.text.notation import without_years
from zinsfuss.text.numbers import Amount, amount_of


def as_typed(
    given: Mapping[str, object], fields: Mapping[str, AnyField], is_report: bool = False
) -> dict[str, Any]:
    """Text is as precise as its digits. So is a number in a report; any other has `rounding`."""
    figures = {name: value for name, value in given.items() if value is not None}
    stated = figures.get("rounding")
    if isinstance(stated, str) and amount_of(stated).readings:
        figures["rounding"], stated = amount_of(stated), None
    half = TypedFigures(rounding=stated).rounding  # type: ignore[arg-type]

    def typed(figure: Any) -> object:
        if isinstance(figure, str) and (amount := amount_of(without_years(figure))).readings:
            return amount
        with suppress(TypeError, ValueError):  # The field's own check says what is wrong.
            if is_report:
                return figure, 0.5 * 10.0 ** -decimals_of(floats(figure))
        return figure, 0 if half is None else half

    def value(rate: Any, figure: object) -> list[object]:
        return [
            (sensitivities.parse_known_rate(rate) if isinstance(rate, str) else rate, typed(figure))
        ]

    def change(shift: Any, figure: Any) -> Iterable[tuple[object, ...]]:
        if isinstance(shift, str) and isinstance(figure, str | int | float):
            return sensitivities.parse_changes(f"{shift}={figure}")
        if isinstance(shift, str):
            shift = sensitivities.parse_shift(shift)
        if isinstance(shift, sensitivities.Shift) and shift.is_both_ways:
            rise = abs(floats(figure))
            return [*change(shift.size, -rise), *change(-shift.size, rise)]
        size = typed(figure)
        is_share = isinstance(size, Amount) and size.is_share
        return [(shift.size if isinstance(shift, sensitivities.Shift) else shift, size, is_share)]

    def other(name: str, changes: object) -> list[object]:
        return [
            (name, _other_shift(s), *rest)
            for s, c in pairs_of(changes)
            for _, *rest in change(0, c)
        ]

    figures |= {n: typed(x) for n, x in figures.items() if fields[n].parser.cells == "typed"}
    entries: dict[str, Callable[[Any, Any], Iterable[object]]] = {
        "known": value,
        "apply_to": value,
        "change": change,
        "expected": lambda years, paid: [
            (sensitivities.parse_years_of_payments(str(years)), typed(paid))
        ],
        "other": other,
        "assume": lambda name, shift: [(name, _other_shift(shift))],
    }
    for name in figures.keys() & entries.keys():
        figures[name] = _entered(figures[name], entries[name])
    return typed_figures(figures, is_strict(), is_report)


def _entered(pairs: object, entry: Callable[[Any, Any], Iterable[object]]) -> object:
    try:
        return [item for key, figure in pairs_of(pairs) for item in entry(key, figure)]
    except ZinsfussError:
        raise
    except (TypeError, ValueError):  # The field's own check says what is wrong.
        return pairs


def _other_shift(shift: object) -> object:
    return sensitivities.parse_other_shift(shift) if isinstance(shift, str) else shift
