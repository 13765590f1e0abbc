"""A command's options come from the fields that its function takes."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import click

from zinsfuss.cli import repeats
from zinsfuss.errors import UsageError, ZinsfussError, note
from zinsfuss.numerics.progress import watched_by
from zinsfuss.output.destination import Output
from zinsfuss.output.transcript import TRANSCRIPT
from zinsfuss.readers.fields import AnyField, FieldGroup
from zinsfuss.readers.files.overwriting import WouldOverwrite, spare, writing_to
from zinsfuss.readers.parsers import OF_AMOUNTS, OF_MONEY
from zinsfuss.readers.tables.basis import Basis
from zinsfuss.readers.tables.catalogue import bundled, bundled_name
from zinsfuss.request.groups import TypedFigures

_HELP_ALL = "--help-all"


class _FieldType(click.ParamType):  # type: ignore[type-arg]  # older clicks have no type parameter
    def __init__(self, field: AnyField) -> None:
        self.field, self.name = field, field.parser.name
        if field.parser.choices:
            self.choices = field.parser.choices

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return repeats.parsed(self.field, value)
        except ZinsfussError as error:
            self.fail(str(error), param, ctx)

    def shell_complete(self, ctx: click.Context, param: click.Parameter, incomplete: str) -> Any:
        from click.shell_completion import CompletionItem

        names = [name for name in self._offers() if name.lower().startswith(incomplete.lower())]
        if self.name == "table" and not names:
            return [CompletionItem(incomplete, type="file")]
        return [CompletionItem(name) for name in names]

    def _offers(self) -> Iterable[str]:
        if self.name == "names":
            from zinsfuss.methods.registry import every_method

            return ["all", "exact", *(entry.name.replace("A'", "Q") for entry in every_method())]
        return bundled() if self.name == "table" else self.field.parser.choices


def _type(field: AnyField) -> Any:
    is_path = field.parser.name == "path"
    return (
        click.Path(allow_dash=True, dir_okay=field.name != "output")
        if is_path
        else _FieldType(field)
    )


def _option(field: AnyField) -> click.Option:
    names, parser = [field.option, field.name], field.parser
    # It is read first, because reading the other options may raise notes.
    if field.name == "quiet":
        return click.Option(names, help=field.help, is_flag=True, is_eager=True, callback=_hush)
    if parser.name == "flag":
        return click.Option(
            names, help=field.help, is_flag=True, callback=lambda _, __, on: on or None
        )
    usual = f" Default: {field.default}." * (field.default is not None)
    help = f"{field.help}{usual} [{'|'.join(parser.choices)}]" if parser.choices else field.help

    def gather(given: Sequence[Any]) -> object:
        if parser.many:
            return _joined(given)
        return (parser.gather and parser.gather(given)) or repeats.gathered(given)

    return click.Option(
        names,
        help=help,
        type=_type(field),
        multiple=True,
        callback=lambda _, __, given: gather(given) if given else None,
    )


def _hush(_: click.Context, __: click.Parameter, quiet: bool) -> bool:
    TRANSCRIPT.get().is_quiet = quiet
    return quiet


def _joined(lists: Sequence[Any]) -> list[Any] | None:
    """A repeated option and a list with commas mean the same."""
    return [item for items in lists for item in items] or None


class _Command(click.Command):
    sections: dict[str, list[click.Parameter]]
    rare: Sequence[click.Parameter] = ()  # Only --help-all lists these.

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, members in self.sections.items():
            members = [p for p in members if p not in self.rare or ctx.meta.get(_HELP_ALL)]
            if records := [record for p in members if (record := p.get_help_record(ctx))]:
                with formatter.section(title):
                    formatter.write_dl(records, col_max=24)
        if self.rare and not ctx.meta.get(_HELP_ALL):
            formatter.write_paragraph()
            formatter.write_text(f"{_HELP_ALL} adds the rarer options, such as those for files.")


def _show_all(ctx: click.Context, _: click.Parameter, asked: bool) -> None:
    if asked:
        ctx.meta[_HELP_ALL] = True
        click.echo(ctx.get_help())
        ctx.exit()


def command(
    *arguments: AnyField,
    required: int = 0,
    without: Sequence[AnyField] = (),
    usual: Sequence[AnyField] = (),
    parsing: type[click.Command] = click.Command,
) -> Callable[[Callable[..., None]], click.Command]:
    """Every field of the function's parameters is an option, but for its positional `arguments`.

    The first `required` arguments must be given. The docstring is the help. If some fields
    are `usual`, it lists only those. A `parsing` class may read the command line in its own way.
    """

    def decorate(function: Callable[..., None]) -> click.Command:
        kinds: list[type[FieldGroup]] = [kind for kind in function.__annotations__.values() if kind]
        places = enumerate(arguments)
        sections: dict[str, list[click.Parameter]] = {
            FieldGroup.title: [
                click.Argument([f.name], n < required, type=_type(f)) for n, f in places
            ]
        }
        of_rate = next((kind.title for kind in kinds if "rate" in kind.fields), FieldGroup.title)
        taken = {field.name for field in (*arguments, *without)}
        for kind in kinds:
            for name, field in kind.fields.items():
                if name not in taken and field.is_option:
                    title = of_rate if name in ("table", "curve") else kind.title
                    sections.setdefault(title, []).append(_option(field))
            taken |= kind.fields.keys()

        fields = {name: field for kind in reversed(kinds) for name, field in kind.fields.items()}
        of_amounts = [name for name, field in fields.items() if field.parser in OF_AMOUNTS]
        of_money = [name for name, field in fields.items() if field.parser in OF_MONEY]
        of_money.append("alternatives")  # A later choice may have the only amount.
        has_thousands = any(issubclass(kind, TypedFigures) and kind.is_lenient for kind in kinds)

        def run(**given: Any) -> None:
            given |= repeats.segment_rates(given)
            repeated = {fields[n]: v for n, v in given.items() if isinstance(v, repeats.Several)}
            given |= {field.name: values[-1] for field, values in repeated.items()}
            if any(given.get(name) for name in of_amounts):
                from zinsfuss.readers.amounts import settled

                given = settled(given, has_thousands)
            if any(given.get(name) not in (None, []) for name in of_money):
                from zinsfuss.readers.amounts import currency_among

                given["currency"] = currency_among([*given.values(), *repeated.values()])
            try:
                _run(function, [kind.picked_from(given) for kind in kinds], repeated)
            except (UsageError, WouldOverwrite) as error:
                raise click.UsageError(f"{error}.") from None

        members = [member for section in sections.values() for member in section]
        kind_of_command: type[_Command] = type(parsing.__name__, (_Command, parsing), {})
        made = kind_of_command(
            function.__name__.replace("_", "-"), None, run, members, function.__doc__
        )
        made.sections = sections
        if usual:
            made.rare = [p for p in members if p.name not in {field.name for field in usual}]
            made.params.append(
                click.Option([_HELP_ALL], callback=_show_all, is_flag=True, is_eager=True)
            )
        return made

    return decorate


def _table_files(groups: list[FieldGroup]) -> Iterator[str]:
    """Some may go unread, as the table for a sex that no case has."""
    for group in groups:
        for name, given in group.given().items():
            if group.fields[name].parser.name == "table":
                tables = [given] if isinstance(given, str) else filter(None, given)
                yield from (t for t in tables if t != "-" and not bundled_name(t))


def _run(
    function: Callable[..., None], groups: list[FieldGroup], repeated: repeats.Repeated
) -> None:
    (output,) = [group for group in groups if isinstance(group, Output)] or [Output()]
    for basis in (group for group in groups if isinstance(group, Basis)):
        basis.cache.on_read = output.tell_reading
    paths = {} if output.output else {"standard output": "-"}
    for group in groups:
        outputs = (field for field in group.fields.values() if field.writes)
        paths |= {field.option: path for field in outputs if (path := getattr(group, field.name))}
    try:
        with writing_to(paths), watched_by(output.progress):
            for path in _table_files(groups):
                spare(path)
            repeats.run_each(function, groups, repeated, output)
    finally:
        for line in output.readings():
            note(line)
