"""A field as click's option or argument."""

from collections.abc import Iterable, Sequence
from typing import Any

import click

from zinsfuss.base.errors import UnknownWord, ZinsfussError
from zinsfuss.cli import repeats
from zinsfuss.cli.help_pages import explained
from zinsfuss.cli.voice import option_of
from zinsfuss.files.tables.catalogue import bundled
from zinsfuss.output.transcript import TRANSCRIPT
from zinsfuss.request.fields import AnyField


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


def parameter(field: AnyField, is_argument: bool, is_required: bool) -> click.Parameter:
    if is_argument:
        return click.Argument([field.name], is_required, type=_type(field))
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
