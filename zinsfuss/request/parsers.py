"""The types of fields: how each is read from typed text, and checked when it comes from Python."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from zinsfuss.base.arrays import Array, Floats, floats
from zinsfuss.base.errors import note
from zinsfuss.base.per_row import PerRow
from zinsfuss.base.policy_years import Entry, When
from zinsfuss.base.wording import one_of
from zinsfuss.files.choices import Table
from zinsfuss.interest.cashflow import CashFlow
from zinsfuss.interest.curve import Curve
from zinsfuss.interest.rates import checked_compounding
from zinsfuss.lives.table import LifeTable
from zinsfuss.text import money, notation, sensitivities
from zinsfuss.text.money import MoneyStyle
from zinsfuss.text.numbers import DECIMAL_MARKS
from zinsfuss.text.policy_figures import ByYear

T = TypeVar("T")
Checked = TypeVar("Checked", covariant=True)
Rounded = tuple[Floats, Floats]  # These are figures, and how far off each may be.
OtherLives = tuple[Table | PerRow[Table | None] | None, Floats]
OtherShift = tuple[Floats, bool | None]  # The flag says if it was typed as a rate.
PolicyFigures = list[tuple[Entry, Floats]]
GivenCurve = Curve | str | list[list[float]]
_SEXES = "male", "female", "both"
FREQUENCY_WORDS = {"annual": 1, "half-yearly": 2, "quarterly": 4, "monthly": 12, "weekly": 52}
_TRUTHS = dict.fromkeys(["1", "true", "t", "yes", "y", "on"], True)
_TRUTHS |= dict.fromkeys(["0", "false", "f", "no", "n", "off"], False)


class Parser(Generic[Checked]):
    """`check` gives the value that the library works with, or raises ValueError or TypeError.

    `cells` says how a column of them is read: "word", "number", "years", "rate", "shift", "share",
    "date", "money" or "typed" figure. If `many`, `parse` gives a list, and the option may be
    repeated. So may one with `gather`, which makes one value of them, or None if it cannot.
    Where it `has_thousands`, a figure such as 1,250 has two readings.
    """

    def __init__(
        self,
        name: str,
        wants: str,
        parse: Callable[[str], object],
        check: Callable[[Any], Checked],
        cells: str = "word",
        many: bool = False,
        choices: Sequence[str] = (),
        gather: Callable[[Sequence[Any]], object] | None = None,
        has_thousands: bool = False,
        is_by_policy_year: bool = False,
    ) -> None:
        self.has_thousands, self.is_by_policy_year = has_thousands, is_by_policy_year
        self.name, self.wants, self.parse, self.check = name, wants, parse, check
        self.cells, self.many, self.choices, self.gather = cells, many, choices, gather


class BySex(NamedTuple):
    male: Table | None = None
    female: Table | None = None


def one_or_each(parser: Parser[T], value: Any) -> T | PerRow[T | None]:
    """Among many, None and NaN stand for a case that lacks the value."""
    if isinstance(value, PerRow):
        return value
    if isinstance(value, str | Mapping | BySex) or not np.iterable(value):
        return parser.check(value.item() if isinstance(value, np.ndarray) else value)
    many = PerRow.of(value if isinstance(value, list | tuple) else np.asarray(value))
    values = [None if item is None or item != item else parser.check(item) for item in many.values]
    return PerRow(_ensure(values, values), many.which)


def _ensure(good: object, value: T) -> T:
    if not good:
        raise ValueError
    return value


def _numbers(value: object) -> Floats:
    """Whole numbers stay whole, which the fast path is quicker with."""
    array = np.asarray(value)
    return _ensure(array.dtype.kind in "fibuOUS", array).astype(
        array.dtype if array.dtype.kind == "i" else np.float64, copy=False
    )


def _number(value: Any) -> float:
    return float(_ensure(np.ndim(value) == 0, value))


def _list(value: object) -> list[float]:
    return [float(number) for number in _numbers(value).ravel()]


def _typed(value: Any) -> Rounded:
    figure, rounding = value
    return _numbers(figure), _numbers(rounding)


def _money(value: object) -> Floats:
    return _numbers(money.parse_money(value) if isinstance(value, str) else value)


def by_policy_year(grammar: ByYear, shown: str, wants: str, cells: str) -> Parser[PolicyFigures]:
    """Repeated, its items are put together. Bare amounts or rates give a row each instead."""

    def check(value: object) -> PolicyFigures:
        return [(entry, floats(_numbers(figure))) for entry, figure in grammar.entries(value)]

    def gather(given: Sequence[object]) -> object:
        if not any(isinstance(items, list) for items in given):
            return None
        lists = (x if isinstance(x, list) else [(Entry(grammar.name), x)] for x in given)
        return [item for items in lists for item in items]

    return Parser(
        f"[when=]{shown}",
        wants,
        grammar.parse,
        check,
        cells,
        gather=gather,
        has_thousands=cells != "rate",
        is_by_policy_year=True,
    )


def _frequencies(value: object) -> Floats:
    words = np.asarray(value)
    for word, count in FREQUENCY_WORDS.items() if words.dtype.kind in "OU" else ():
        words = np.where(words == word, str(count), words)
    return _numbers(words)


def _frequencies_or_always(value: object) -> Floats:
    words = np.asarray(value)
    is_text = words.dtype.kind in "OU"
    return _frequencies(np.where(words == "continuous", "inf", words) if is_text else words)


def _table(value: Any) -> Table:
    table: Table = _ensure(isinstance(value, LifeTable) or os.fspath(value), value)
    return table


def _tables(value: Any) -> Table | BySex:
    if isinstance(value, Mapping):
        return BySex(**{sex: _table(table) for sex, table in _ensure(value, value).items()})
    return value if isinstance(value, BySex) else _table(value)


def _scales(value: Any) -> Table | BySex:
    """A flat rate of improvement is kept as it would be typed."""
    if isinstance(value, Mapping):
        return _tables({sex: _scales(scale) for sex, scale in value.items()})
    is_rate = isinstance(value, int | float) and not isinstance(value, bool)
    return f"{100 * value:.15g}%" if is_rate else _tables(value)


def _typed_tables(text: str) -> Table | BySex:
    sex, equals, table = text.partition("=")
    is_file = os.path.exists(text)  # noqa: PTH110 - it takes any text at all
    by_sex = equals and sex.lower() in BySex._fields and not is_file
    return _tables({sex.lower(): table} if by_sex else text)


def _gathered_tables(tables: Sequence[Table | BySex]) -> Table | BySex:
    """A plain one serves a sex that has none of its own."""
    plain = [table for table in tables if not isinstance(table, BySex)]
    by_sex = [table for table in tables if isinstance(table, BySex)]
    named = [list(filter(None, of_one_sex)) for of_one_sex in zip(*by_sex, strict=True)]
    for repeated in (some for some in (plain, *named) if len(some) > 1):
        note(
            f"of {' and '.join(map(str, repeated))} only the last is used; for one to each sex, "
            "write male=NAME and female=NAME"
        )
    return BySex(*([None, *plain, *some][-1] for some in named)) if named else plain[-1]


def _sex(value: object) -> str:
    if value in _SEXES:
        return str(value)
    from zinsfuss.text.table_headers import sex_of_member

    named = sex_of_member(str(value))
    return _ensure(named, str(named))


def _typed_date(text: str) -> object:
    from zinsfuss.text.dates import parse_date

    return parse_date(text)


def _dates(value: object) -> NDArray[np.datetime64]:
    given = np.asarray(value)
    _ensure(given.dtype.kind in "MOU", given)
    if given.dtype.kind != "M":  # Numpy would take "1961" or 5 for a date.
        many = PerRow.of(given)
        each = [_typed_date(str(day)) if day and day == day else "NaT" for day in many.values]
        given = np.array(each, "datetime64[D]")[many.which]
    return np.asarray(given, "datetime64[D]")


def pairs_of(value: Any) -> Iterable[Any]:
    pairs: Iterable[Any] = value.items() if hasattr(value, "items") else value
    return pairs


def _payments(value: Any) -> str | tuple[Array, Floats]:
    if isinstance(value, str | os.PathLike):
        return str(os.fspath(value))
    _ensure(not hasattr(value, "columns"), value)  # A data frame's items are its columns.
    pairs = zip(value.times, value.amounts, strict=True) if isinstance(value, CashFlow) else value
    when, amounts = zip(*pairs_of(pairs), strict=True)
    times = _numbers(when) if np.asarray(when).dtype.kind in "fiu" else _dates(when)
    return _ensure((times == times).all(), times), _ensure(np.ndim(amounts) == 1, _numbers(amounts))


def _curve(value: Any) -> GivenCurve | None:
    if isinstance(value, str) and not value:  # A script's variable may be empty.
        return None
    if isinstance(value, Curve | str | os.PathLike):
        return value if isinstance(value, Curve) else PATH.check(value)
    return [[_number(term), _number(rate)] for term, rate in pairs_of(value)]


def _compounding(text: str) -> str:
    return f"{checked_compounding(text):g}".replace("inf", "continuous")


def _decimal(text: str) -> float:
    return float(notation.parse_decimal(text))


def _other_life(text: str) -> tuple[str | None, float]:
    age, _, table = text.partition(":")
    return table or None, _decimal(age)


def _life(life: Any) -> tuple[Table | None, float]:
    table, age = life
    return None if table is None else _table(table), _number(age)


def _lives(life: Any) -> OtherLives:
    table, ages = life
    return None if table is None else one_or_each(TABLE, table), _numbers(ages)


def _name(name: str) -> str:
    return " ".join(str.lower(name).replace("_", " ").replace("-", " ").split())


def _other_shift(shift: Any) -> OtherShift:
    if hasattr(shift, "is_rate"):
        return _numbers(shift.size), shift.is_rate
    return _numbers(shift), None


def _condition(text: str) -> list[tuple[str, str]]:
    column, equals, value = text.partition("=")
    return [_ensure(column and equals, (column.strip(), value.strip()))]


def _encoding(name: str) -> str:
    try:
        b"a\0\0\0".decode(name, "ignore")
    except LookupError:
        raise ValueError from None
    return str(name)


def choice(*names: str) -> Parser[str]:
    def check(value: Any) -> str:
        return _ensure(isinstance(value, str) and value in names, str(value))

    def parse(text: str) -> str:
        for name in names:
            if name.lower() == text.lower():
                return name
        from zinsfuss.text.case_headers import choice_named

        return check(choice_named(text, names))

    return Parser("name", one_of(names), parse, check, choices=names)


def choices(*names: str) -> Parser[NDArray[np.str_]]:
    """As `choice`, but Python may give an array of them."""

    def check(value: Any) -> NDArray[np.str_]:
        words = np.asarray(value, dtype=str)
        if np.isin(words, names).all() if words.ndim else words.item() in names:
            return words
        distinct, places = np.unique(words, return_inverse=True)
        return np.array(list(map(choice(*names).parse, distinct)))[places].reshape(words.shape)

    return Parser("name", one_of(names), choice(*names).parse, check, choices=names)


def whole(least: float = -np.inf, most: float = np.inf) -> Parser[int]:
    def check(value: Any) -> int:
        return int(_ensure(least <= _number(value) <= most and float(value) % 1 == 0, value))

    limits = f" from {least} to {most}" if most < np.inf else ""
    return Parser("integer", f"a whole number{limits}", lambda text: check(int(text)), check)


def wholes(most: int) -> Parser[list[int]]:
    def check(value: Any) -> list[int]:
        return list(map(whole(0, most).check, _list(value)))

    wants = f"whole numbers from 0 to {most}"
    return Parser("numbers", wants, lambda t: check(notation.parse_numbers(t)), check, many=True)


def repeated(parser: Parser[T]) -> Parser[list[T]]:
    def check(value: Any) -> list[T]:
        return [
            parser.check(one)
            for one in ([value] if isinstance(value, str | os.PathLike | LifeTable) else value)
        ]

    wants = f"a list, each {parser.wants}"
    return Parser(parser.name, wants, lambda text: [parser.parse(text)], check, many=True)


_A_NUMBER, _A_RATE = "a number", "a fraction such as 0.04"
TEXT = Parser("text", "text", str, str)
ENCODING = Parser("encoding", "the name of an encoding", _encoding, _encoding)
PATH = Parser("path", "a path", str, lambda value: str(os.fspath(value)))
TABLE = Parser("table", "a LifeTable, or the name or the path of one", _table, _table)
TABLES = Parser("table", TABLE.wants, _typed_tables, _tables, gather=_gathered_tables)
SCALES = Parser(
    "table", "a rate, or the path of a scale", _typed_tables, _scales, gather=_gathered_tables
)
SEX = Parser("name", one_of(_SEXES), _sex, _sex, choices=_SEXES)
FLAG = Parser("flag", "True or False", str, lambda value: _ensure(value in (0, 1), bool(value)))
FLAGS = Parser(
    "flag",
    "yes or no (in Python, True or False)",
    lambda text: _TRUTHS[_ensure(text.lower() in _TRUTHS, text.lower())],
    lambda value: _ensure(np.isin(value, (0, 1)).all(), np.asarray(value)).astype(bool),
)
NUMBER = Parser("number", _A_NUMBER, _decimal, _number)
SHARE = Parser("share", "a number such as 1.2", lambda t: float(notation.parse_share(t)), _number)
LOADING = Parser(SHARE.name, SHARE.wants, notation.parse_loading, _number)
RATE = Parser("rate", _A_RATE, lambda text: float(notation.parse_rate(text)), _number)
RATE_LIST = Parser("rates", _A_RATE, notation.parse_rates, _list, many=True)
RATE_SET = Parser("rates", _A_RATE, notation.parse_rates, _list)
OTHER_LIFE = Parser("age[:table]", "a (table, age) pair", _other_life, _life)
CONDITIONS = Parser(
    "column=value",
    "COLUMN=VALUE (in Python, a mapping)",
    _condition,
    lambda value: tuple({str(name): str(text) for name, text in pairs_of(value)}.items()),
    many=True,
)

# These hold arrays, which have a value for each case.
NUMBERS = Parser("number", _A_NUMBER, _decimal, _numbers, "number")
YEARS = Parser(
    "years", _A_NUMBER, lambda text: float(notation.parse_years(text)), _numbers, "years"
)
YEARS_GRID = Parser("years", _A_NUMBER, notation.parse_periods, _numbers, "years", many=True)
AGES = Parser("number", _A_NUMBER, lambda text: float(notation.parse_age(text)), _numbers, "number")
NUMBER_GRID = Parser("numbers", _A_NUMBER, notation.parse_ages, _numbers, "number", many=True)
RATES = Parser("rate", _A_RATE, RATE.parse, _numbers, "rate")
SHARES = Parser("share", "a share such as 60% (in Python, 0.6)", SHARE.parse, _numbers, "share")
DATES = Parser("date", "a date such as 2026-12-31", _typed_date, _dates, "date")
OTHER_LIVES = Parser(OTHER_LIFE.name, OTHER_LIFE.wants, _other_life, _lives)
RATE_GRID = Parser("rates", _A_RATE, notation.parse_rates, _numbers, "rate", many=True)
ANY_RATE_GRID = Parser("rates", _A_RATE, notation.parse_any_rates, _numbers, "rate", many=True)
SPREAD_GRID = Parser("rates", _A_RATE, notation.parse_spreads, _numbers, "rate", many=True)
TERM_GRID = Parser("terms", _A_NUMBER, notation.parse_terms, _numbers, many=True)
TERM = Parser("term", "a term such as 20 or 20y", lambda t: float(notation.parse_term(t)), _number)
COMPOUNDING = Parser("m", "1, 2, 4, 12 or continuous", _compounding, checked_compounding)
FREQUENCIES = Parser(
    "m",
    _A_NUMBER,
    lambda text: FREQUENCY_WORDS.get(text.strip().lower()) or _decimal(text),
    _frequencies,
)
FREQUENCIES_OR_ALWAYS = Parser(
    "m",
    "a number, or continuous",
    lambda text: "continuous" if text.strip().lower() == "continuous" else FREQUENCIES.parse(text),
    _frequencies_or_always,
)
K_NUMBERS = Parser[Floats | str](
    "k1",
    "a number, or the name of a source",
    lambda text: text if text[:1].isalpha() else _decimal(text),
    lambda value: value if isinstance(value, str) else _numbers(value),
    "number",
)
FIGURES = Parser("number", _A_NUMBER, notation.parse_typed, _typed, "typed")
DURATIONS = Parser(
    "years", _A_NUMBER, lambda t: notation.parse_typed(notation.without_years(t)), _typed, "typed"
)
AMOUNTS = Parser("amount", _A_NUMBER, money.parse_amount, _typed, "typed", has_thousands=True)
MONEY = Parser("amount", "a sum of money", money.parse_money, _money, "money", has_thousands=True)
COUNTS = Parser("number", _A_NUMBER, money.parse_count, _numbers, "number", has_thousands=True)
ROUNDING = Parser(
    "amount",
    _A_NUMBER,
    money.parse_rounding,
    lambda value: _numbers(getattr(value, "value", value)),
    has_thousands=True,
)
CHANGES = Parser(
    "shift=change",
    "shifts of the rate, with their changes",
    sensitivities.parse_changes,
    lambda value: [
        (_numbers(by), _typed(figure), np.asarray(share)) for by, figure, share in value
    ],
    many=True,
    has_thousands=True,
)
FIGURE_GRID = Parser(
    "values",
    _A_NUMBER,
    money.parse_values,
    lambda v: _typed(tuple(zip(*v, strict=True)) if isinstance(v, list) else v),
    "typed",
    many=True,
    has_thousands=True,
)
KNOWN = Parser(
    "rate=value",
    "rates with their values",
    sensitivities.parse_known,
    lambda value: [(_numbers(rate), _typed(figure)) for rate, figure in value],
    many=True,
    has_thousands=True,
)
EXPECTED = Parser(
    "years=amount",
    "years with their payments, such as {1: 31, '2-5': 135}",
    sensitivities.parse_expected,
    lambda value: [(_ensure(isinstance(run, When), run), _typed(paid)) for run, paid in value],
    many=True,
    has_thousands=True,
)
SHIFTS = Parser("shifts", _A_RATE, sensitivities.parse_shifts, _numbers, "shift", many=True)
OTHER_CHANGES = Parser(
    "name:shift=change",
    "names, each with shifts and their changes",
    sensitivities.parse_other,
    lambda value: [
        (_name(name), _other_shift(by), _typed(figure), np.asarray(share))
        for name, by, figure, share in value
    ],
    many=True,
    has_thousands=True,
)
ASSUMPTIONS = Parser(
    "name=shift",
    "names with their shifts",
    sensitivities.parse_assumptions,
    lambda value: [(_name(name), _other_shift(by)) for name, by in pairs_of(value)],
    many=True,
)
MONEY_STYLE = Parser[MoneyStyle]("style", "a style", str, lambda style: style)
CURVE = Parser[GivenCurve | None]("path", "a Curve, a path, or terms with their rates", str, _curve)
PAYMENTS = Parser(
    "path",
    "a path, a CashFlow, or amounts by time or date, as a dict or a series has them",
    str,
    _payments,
)
# Several groups of fields have these, each with its help.
DECIMAL_MARK = (
    choice(*DECIMAL_MARKS),
    "Decimal mark of the file. It settles a number such as 1.234.",
)
TEXT_ENCODING = ENCODING, "Encoding of text files that are not UTF-8, such as cp1250."
DATE_ORDER = choice("day-first", "month-first"), "How to read a date such as 03/04/1960."
OF_AMOUNTS = AMOUNTS, ROUNDING, CHANGES, FIGURE_GRID, KNOWN, EXPECTED, OTHER_CHANGES
