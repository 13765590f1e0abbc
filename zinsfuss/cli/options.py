"""Options that several commands share, in the groups under which --help shows them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import click

from zinsfuss.cli import params
from zinsfuss.contracts.terms import INSURANCE_KINDS, TIMINGS
from zinsfuss.limits import MAX_ORDER
from zinsfuss.mortality.lives import FRACTIONAL, STATUSES
from zinsfuss.readers.pick import CHOICES

Options = dict[str, Any]
Group = tuple[str, Sequence[click.Parameter]]


def option(
    name: str, help: str, type: Any = None, to: str | None = None, **more: Any
) -> click.Option:
    if isinstance(type, tuple):
        help, more["metavar"] = f"{help} [{'|'.join(type)}]", "NAME"
        type = click.Choice(type, case_sensitive=False)
    return click.Option([name, *filter(None, [to])], help=help, type=type, **more)


def flag(name: str, help: str, to: str | None = None) -> click.Option:
    return option(name, help, to=to, is_flag=True)


def listed(name: str, help: str, type: params.Parsed, to: str | None = None) -> click.Option:
    return option(name, help, type, to, multiple=True, callback=params.flatten)


class _Command(click.Command):
    groups: Sequence[Group]

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, members in self.groups:
            if records := [record for p in members if (record := p.get_help_record(ctx))]:
                with formatter.section(title):
                    formatter.write_dl(records, col_max=24)


def command_with(*groups: Group) -> Callable[[Callable[[Options], None]], click.Command]:
    """A command that takes all its options as one mapping; the docstring is its help."""

    def decorate(function: Callable[[Options], None]) -> click.Command:
        made = _Command(
            function.__module__.rpartition(".")[2].replace("_", "-"),
            callback=lambda **options: function(options),
            params=[member for _, members in groups for member in members],
            help=function.__doc__,
        )
        made.groups = groups
        return made

    return decorate


def need(options: Options, *names: str) -> None:
    for name in names:
        if options[name] is None or (isinstance(options[name], list) and not options[name]):
            raise click.UsageError(f"Missing option '--{name.replace('_', '-')}'.")


def refuse(options: Options, reason: str, *names: str) -> None:
    """An option that would be ignored is a mistake worth telling."""
    context = click.get_current_context()
    for parameter in context.command.params:
        value = options.get(str(parameter.name))
        unset = value is None or value is False or (isinstance(value, list | tuple) and not value)
        if parameter.name in names and not unset:
            raise click.UsageError(f"{parameter.opts[0]} {reason}.")


TABLE = option("--table", "A bundled name, a file, - or soa:ID.", params.TABLE)
AGE = listed("--age", "20, 20.5, 20,30 or 20:60:10.", params.NUMBERS)
RATE = listed("--rate", "4%, 0.04, 3%,4% or 3%:5%:0.25%.", params.RATES)
CURVE = option("--curve", "Spot rates by term, in place of --rate.", click.Path())
PLOT = option("--plot", "Also draw a PNG, SVG or PDF.", click.Path())
TERM = option("--term", "Years, counted from the end of any deferral.", params.NUMBER)
DEFER = option("--defer", "Years before the contract starts.", params.NUMBER)
SUMS = option(
    "--sums", "Add the higher sums B_n and k_n up to this order.", click.IntRange(1, MAX_ORDER)
)
SENSITIVITY = flag("--sensitivity", "Add Macaulay and modified duration, and (modified) convexity.")
CERTAIN = flag("--certain", "An annuity-certain: give --term, and no table.")
PREMIUM_TERM = option("--premium-term", "Years of premiums; by default, all.", params.NUMBER)
FROM = listed("--from", "The rates at which values count as known.", params.RATES, "old_rates")
METHOD = listed(
    "--method", "auto (the default), all, exact, or see `zinsfuss methods`.", params.METHODS
)
VIA = option(
    "--via", "Move the insurance itself, or its annuity by A = 1 - d*a.", ("direct", "annuity")
)
INPUT_DECIMAL = option(
    "--input-decimal", "The decimal mark, if 1.234 leaves it open.", CHOICES["decimal"]
)

_SHAPE = [
    TERM,
    DEFER,
    option("--frequency", "Payments a year, or parts of the year of death.", params.FREQUENCY),
    flag("--increasing", "1 in the first year, 2 in the second, and so on."),
    option("--growth", "Yearly growth of the amount, from the second year.", params.RATE),
    option("--fractional", "Survival within a year; udd by default.", FRACTIONAL),
]
_ANNUITY = [
    option("--timing", "In arrear (the default), in advance, or all the time.", TIMINGS),
    option("--guarantee", "Years paid whether alive or not.", params.NUMBER),
]
_LIVES = [
    option(
        "--also", "Another life, on the same table or its own.", params.OTHER_LIFE, multiple=True
    ),
    option("--status", "joint by default; reversionary pays --also after --age dies.", STATUSES),
]
ONE_LIFE_ANNUITY: Group = "Contract", [*_ANNUITY, *_SHAPE]
ANNUITY: Group = "Contract", [*_ANNUITY, *_SHAPE, *_LIVES]
INSURANCE: Group = (
    "Contract",
    [
        option("--kind", "By default whole-life or, with --term, term.", INSURANCE_KINDS),
        option("--timing", "At the end of the period of death, or at death.", TIMINGS[::2]),
        *_SHAPE,
        *_LIVES,
    ],
)
BASIS: Group = (
    "Table and basis",
    [
        option("--sex", "Pick a sex within the file.", CHOICES["sex"]),
        option("--year", "Pick a year, or a period such as 2017-2019."),
        option("--sheet", "Pick a workbook's sheet."),
        option("--column", "Pick a column by header or position."),
        option("--where", "Pick rows by a column's value.", params.CONDITION, multiple=True),
        option("--measure", "What the column holds.", CHOICES["measure"]),
        option("--unit", "How its rates are scaled.", CHOICES["unit"]),
        option("--decimal", "Its decimal mark.", CHOICES["decimal"]),
        flag("--expand", "Expand an abridged table to single years."),
        option("--selected-at", "Use the select rates from this age.", int),
        option("--select-rows", "The age that select rows stand for.", CHOICES["select_rows"]),
        option("--improvement", "An improvement scale: a file or soa:ID.", params.TABLE),
        option("--base-year", "The calendar year of the table.", int),
        option("--birth-year", "The year of birth, for generational rates.", int),
        option("--loading", "Use this share of each q, such as 120%.", params.SHARE),
        option("--age-shift", "Use the rates of lives this much older.", int),
        option("--tail", "Extend a table that ends with q below 1.", ("gompertz",)),
    ],
)
_GENERAL = [
    METHOD,
    option("--k1", "A number, own, series-N, estimate[-AG...] or joint.", params.K1),
    option("--k2", "A number.", params.NUMBER),
    option("--beta", "Palmqvist's exponent; 1.5 by default.", params.NUMBER),
    option(
        "--horizon",
        "For bounds: the last year of payment. Default: the contract's, or 120.",
        params.NUMBER,
    ),
    option(
        "--first-payment",
        "For bounds: the first. Default: the contract's; 0 for a liability.",
        params.NUMBER,
    ),
]
_ON_TABLES = [
    option("--k-from", "Borrow k_1 and k_2 from this table.", params.TABLE),
    option("--degree", "Christen's parabola: its degree m.", params.NUMBER),
    option("--parabola-age", "Or the first age x_0 of its fit.", int),
    option("--pivot", "And t_0, the years to the second.", params.NUMBER),
    option("--parabola-column", "The highest column that it may use.", ("S", "N", "R", "M")),
    option("--standard", "Blaschke-Gram's standard Makeham table.", params.TABLE),
]
GENERAL_METHODS: Group = "Methods", [FROM, *_GENERAL]
METHODS: Group = "Methods", [FROM, *_GENERAL, *_ON_TABLES]
INSURANCE_METHODS: Group = "Methods", [*METHODS[1], VIA]


def known(insurance_kinds: tuple[str, ...] = ()) -> Group:
    return "What is known", [
        listed("--known", "A value at a rate, such as 3%=22.775. Repeat it.", params.KNOWN),
        option("--duration", "Macaulay duration: the mean time of payment.", params.TYPED),
        option("--modified-duration", "Or -V'/V, which is that over 1 + i.", params.TYPED),
        option("--convexity", "Modified convexity V''/V.", params.TYPED),
        option("--macaulay-convexity", "Or the mean squared time of payment.", params.TYPED),
        option(
            "--rounding",
            "How far off a value may be; by default half a unit of its last digit.",
            params.NUMBER,
        ),
        option(
            "--kind",
            "A life annuity of 1 a year (the default), or any payments.",
            ("annuity", "liability", *insurance_kinds),
        ),
        TABLE,
        AGE,
    ]


INPUT: Group = (
    "Many cases",
    [
        option(
            "--input",
            "A CSV file or -. Columns named like options override them.",
            click.Path(allow_dash=True),
        ),
        flag("--skip-bad-rows", "Report them and go on; the exit code is then 1."),
        option(
            "--pass-through", "A column that is not the option it is named like.", multiple=True
        ),
        flag("--keep-formulas", "Do not put ' before text that starts with = + - or @."),
        INPUT_DECIMAL,
    ],
)
FORMATS = ("table", "csv", "json", "markdown")


def output(*extra_formats: str) -> Group:
    return "Output", [
        option("--format", "A table on a terminal, otherwise CSV.", (*FORMATS, *extra_formats)),
        option("--digits", "Round results to so many decimals.", click.IntRange(0, 17)),
        flag("--european", "CSV with semicolons, decimal commas and a byte-order mark."),
        option(
            "--output",
            "Write here; the file is replaced only on success.",
            click.Path(dir_okay=False, allow_dash=True),
        ),
    ]


OUTPUT = output()
