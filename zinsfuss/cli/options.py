"""A command's options come from the fields that its function takes."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import click

from zinsfuss.base.errors import MissingField, UnknownWord, UsageError, ZinsfussError, note
from zinsfuss.base.progress import watched_by
from zinsfuss.cli import repeats
from zinsfuss.cli.help_pages import Documented, explained, help_all_option
from zinsfuss.cli.voice import option_of
from zinsfuss.files.overwriting import WouldOverwrite, spare, writing_to
from zinsfuss.files.tables.catalogue import bundled, bundled_name
from zinsfuss.output.destination import Output
from zinsfuss.output.drafts import all_or_none
from zinsfuss.output.transcript import TRANSCRIPT
from zinsfuss.request.basis import Basis
from zinsfuss.request.estimates import TypedFigures
from zinsfuss.request.fields import AnyField, FieldGroup
from zinsfuss.request.parsers import FLAGS
from zinsfuss.text.money import Money, among, currency_among
from zinsfuss.text.notation import is_path
from zinsfuss.text.numbers import DECIMAL_MARKS, Amount


class _FieldType(click.ParamType):  # type: ignore[type-arg]  # older clicks have no type parameter
    def __init__(self, field: AnyField) -> None:
        self.field, self.name = field, field.parser.name
        if field.parser.choices:
            self.choices = field.parser.choices

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return repeats.parsed(self.field, value)
        except UnknownWord as error:
            self.fail(f"{error}. {self.field.help}", param, ctx)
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
            from zinsfuss.estimation.registry import every_method

            return ["all", "exact", *(entry.name.replace("A'", "Q") for entry in every_method())]
        return bundled() if self.name == "table" else self.field.parser.choices


def _type(field: AnyField) -> Any:
    is_path = field.parser.name == "path"
    if is_path:
        return click.Path(allow_dash=True, dir_okay=field.name != "output")
    return _FieldType(field)


def _option(field: AnyField) -> click.Option:
    names, parser = [option_of(field.name), field.name], field.parser
    help = explained(field)
    # It is read first, because reading the other options may raise notes.
    if field.name == "quiet":
        return click.Option(names, help=help, is_flag=True, is_eager=True, callback=_hush)
    if parser.name == "flag":
        return click.Option(names, help=help, is_flag=True, callback=lambda _, __, on: on or None)

    def gather(given: Sequence[Any]) -> object:
        if parser.many:
            return _joined(given)
        return (parser.gather and parser.gather(given)) or repeats.gathered(given)

    return click.Option(
        names,
        help=help,
        type=_type(field),
        metavar=_placeholder(field),
        multiple=True,
        callback=lambda _, __, given: gather(given) if given else None,
    )


def _placeholder(field: AnyField) -> str:
    """The word that stands for its value in the help."""
    word = field.parser.name.upper().replace("PATH", "CURVE" if field.name == "curve" else "FILE")
    return word.replace("NUMBER", "AGE") if field.name.endswith("age") else word


def _hush(_: click.Context, __: click.Parameter, quiet: bool) -> bool:
    TRANSCRIPT.get().is_quiet = quiet
    return quiet


def _joined(lists: Sequence[Any]) -> list[Any] | None:
    """A repeated option and a list with commas mean the same."""
    return [item for items in lists for item in items] or None


def command(
    *arguments: AnyField,
    required: int = 0,
    without: Sequence[AnyField] = (),
    usual: str = "",
    further: str = "",
    parsing: type[click.Command] = click.Command,
    is_strict: bool = False,
) -> Callable[[Callable[..., None]], click.Command]:
    """Every field of the function's parameters is an option, but for its positional `arguments`.

    The first `required` arguments must be given. The docstring is the help, which goes on to
    explain the `usual` options, and to name some `further` ones. A `parsing` class may read the
    command line in its own way. A command that `is_strict` needs no --strict.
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

        def run(**given: Any) -> None:
            if "strict" in given:
                given["strict"] = is_strict or _is_strict(given) or None
            given |= repeats.segment_rates(given)
            repeated = {fields[n]: v for n, v in given.items() if isinstance(v, repeats.Several)}
            given |= {field.name: values[-1] for field, values in repeated.items()}
            has_amounts = any(list(among(list(given.values()), kind)) for kind in (Money, Amount))
            try:
                if has_amounts:
                    given = _with_amounts(given, repeated, kinds)
                groups = [kind.picked_from(given) for kind in kinds]
                _run(function, groups, repeated)
                _note_idle_readers(groups, has_amounts)
            except MissingField as error:
                field = fields.get(error.field or "")
                advice = f" {explained(field)}" if field else ""
                raise click.UsageError(f"{error}.{advice}") from None
            except UsageError as error:
                raise click.UsageError(str(error) if error.choices else f"{error}.") from None
            except WouldOverwrite as error:
                raise click.UsageError(f"{error}.") from None

        members = [member for section in sections.values() for member in section]
        kind_of_command: type[Documented] = type(parsing.__name__, (Documented, parsing), {})
        name = function.__name__.replace("_", "-")
        made = kind_of_command(name, None, run, [*members, help_all_option()], function.__doc__)
        by_option = {member.opts[0]: member for member in members}
        made.sections, made.usual = sections, [by_option[option] for option in usual.split()]
        made.further = [by_option[option].opts[0] for option in further.split()]
        return made

    return decorate


def _is_strict(given: Mapping[str, object]) -> bool:
    if given["strict"] or not given["input"]:
        return bool(given["strict"])
    try:
        return bool(FLAGS.parse(os.environ.get("ZINSFUSS_STRICT", "").strip() or "0"))
    except ValueError:
        raise click.UsageError("ZINSFUSS_STRICT must be 1 or 0.") from None


def _with_amounts(
    given: dict[str, object],
    repeated: repeats.Repeated,
    kinds: Sequence[type[FieldGroup]],
) -> dict[str, object]:
    """Typed amounts settle each other's decimal mark, and name the currency of the results."""
    from zinsfuss.cases.rules import typed_figures

    has_money = bool(list(among(list(given.values()), Money)))
    is_report = any(issubclass(kind, TypedFigures) and kind.is_lenient for kind in kinds)
    mark = DECIMAL_MARKS.get(str(given.get("input_decimal")))
    earlier = {"repeated": list(repeated.values())}
    given = typed_figures(given | earlier, bool(given.get("strict")), is_report, mark)
    if has_money:
        given["currency"] = currency_among(list(given.values()))
    return given


def _table_files(groups: list[FieldGroup]) -> Iterator[str]:
    """Some may go unread, as the table for a sex that no case has."""
    for group in groups:
        for name, given in group.given().items():
            if group.fields[name].parser.name == "table":
                tables = [given] if isinstance(given, str) else filter(None, given)
                yield from (t for t in tables if t != "-" and not bundled_name(t))


def _note_idle_readers(groups: list[FieldGroup], has_amounts: bool) -> None:
    """These options say how a file is written, so they need one."""
    given = {name: value for group in groups for name, value in group.given().items()}
    files = [*_table_files(groups), *map(given.get, ("input", "payments", "factors"))]
    if is_path(given.get("curve")) or any(map(_is_file, files)):
        return
    has_figures = has_amounts or "curve" in given
    for name in "encoding", "date_order", "input_decimal":
        if name in given and not (name == "input_decimal" and has_figures):
            note(f"{option_of(name)} has no effect, as no file is read")


def _is_file(name: object) -> bool:
    return isinstance(name, str) and not re.match(r"(?i)[a-z-]{2,}:", name)  # Not soa:1, or a law.


def _run(
    function: Callable[..., None], groups: list[FieldGroup], repeated: repeats.Repeated
) -> None:
    (output,) = [group for group in groups if isinstance(group, Output)] or [Output()]
    for basis in (group for group in groups if isinstance(group, Basis)):
        basis.cache.on_read = output.tell_reading
    paths = {} if output.output else {"standard output": "-"}
    for group in groups:
        outputs = (field for field in group.fields.values() if field.writes)
        paths |= {
            option_of(field.name): path for field in outputs if (path := getattr(group, field.name))
        }
    try:
        with writing_to(paths), all_or_none(), watched_by(output.progress):
            for path in _table_files(groups):
                spare(path)
            repeats.run_each(function, groups, repeated, output)
    finally:
        for line in output.readings():
            note(line)
