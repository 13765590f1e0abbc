"""A command's options come from the fields that its function takes."""

import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any, NamedTuple

import click

from zinsfuss.base.errors import MissingField, UsageError, note
from zinsfuss.base.progress import watched_by
from zinsfuss.cli import repeats
from zinsfuss.cli.help_pages import Documented, explained, help_all_option
from zinsfuss.cli.options import parameter
from zinsfuss.cli.voice import option_of
from zinsfuss.files.overwriting import WouldOverwrite, spare, writing_to
from zinsfuss.files.tables.catalogue import bundled_name
from zinsfuss.output.destination import Output
from zinsfuss.request.basis import Basis
from zinsfuss.request.estimates import TypedFigures
from zinsfuss.request.fields import AnyField, FieldGroup
from zinsfuss.request.parsers import FLAGS
from zinsfuss.text.money import Money, among, currency_among
from zinsfuss.text.notation import is_path
from zinsfuss.text.numbers import DECIMAL_MARKS, Amount


def command(
    *arguments: AnyField,
    required: int = 0,
    without: Sequence[AnyField] = (),
    usual: str = "",
    further: str = "",
    parsing: type[click.Command] = click.Command,
    is_strict: bool = False,
) -> Callable[[Callable[..., None]], "Declared"]:
    """Every field of the function's parameters is an option, but for its positional `arguments`.

    The first `required` arguments must be given. The docstring is the help, which goes on to
    explain the `usual` options, and to name some `further` ones. A `parsing` class may read the
    command line in its own way. A command that `is_strict` needs no --strict.
    """
    return lambda function: Declared(
        function, arguments, required, without, usual, further, parsing, is_strict
    )


class Declared(NamedTuple):
    function: Callable[..., None]
    arguments: Sequence[AnyField]
    required: int
    without: Sequence[AnyField]
    usual: str
    further: str
    parsing: type[click.Command]
    is_strict: bool

    @property
    def kinds(self) -> list[type[FieldGroup]]:
        return [kind for kind in self.function.__annotations__.values() if kind]

    def whole(self) -> click.Command:
        sections = {title: self._parameters(fields) for title, fields in self._sections().items()}
        members = [member for section in sections.values() for member in section]
        by_option = {member.opts[0]: member for member in members}
        made = self._made([*members, help_all_option()])
        made.sections, made.usual = sections, [by_option[option] for option in self.usual.split()]
        made.further = [by_option[option].opts[0] for option in self.further.split()]
        return made

    def for_words(self, words: Sequence[str]) -> click.Command:
        """It has only the options that were typed, as a hundred more would slow each start.

        Help and a mistyped option need the whole command.
        """
        typed = {w.partition("=")[0] for w in words if w[:2] == "--" or re.match(r"-[^\d.]", w)}
        options = [field for field in self._offered() if option_of(field.name) in typed]
        if len(options) < len(typed):
            return self.whole()
        return self._made(self._parameters([*self.arguments, *options]))

    def _sections(self) -> dict[str, list[AnyField]]:
        sections = {FieldGroup.title: list(self.arguments)}
        of_rate = next((k.title for k in self.kinds if "rate" in k.fields), FieldGroup.title)
        taken = {field.name for field in (*self.arguments, *self.without)}
        for kind in self.kinds:
            for name, field in kind.fields.items():
                if name not in taken and field.is_option:
                    title = of_rate if name in ("table", "curve") else kind.title
                    sections.setdefault(title, []).append(field)
            taken |= kind.fields.keys()
        return sections

    def _offered(self) -> list[AnyField]:
        fields = (field for section in self._sections().values() for field in section)
        return [field for field in fields if field not in self.arguments]

    def _parameters(self, fields: Sequence[AnyField]) -> list[click.Parameter]:
        required = self.arguments[: self.required]
        return [parameter(field, field in self.arguments, field in required) for field in fields]

    def _made(self, parameters: list[click.Parameter]) -> Documented:
        kind: type[Documented] = type(self.parsing.__name__, (Documented, self.parsing), {})
        name = self.function.__name__.replace("_", "-")
        return kind(name, None, self._answer, parameters, self.function.__doc__)

    def _answer(self, **given: Any) -> None:
        kinds = self.kinds
        fields = {name: field for kind in reversed(kinds) for name, field in kind.fields.items()}
        if any(field.name == "strict" for field in self._offered()):
            given["strict"] = self.is_strict or _is_strict(given) or None
        given |= repeats.segment_rates(given)
        repeated = {fields[n]: v for n, v in given.items() if isinstance(v, repeats.Several)}
        given |= {field.name: values[-1] for field, values in repeated.items()}
        has_amounts = any(list(among(list(given.values()), kind)) for kind in (Money, Amount))
        try:
            if has_amounts:
                given = _with_amounts(given, repeated, kinds)
            groups = [kind.picked_from(given) for kind in kinds]
            _run(self.function, groups, repeated)
            _note_idle_readers(groups, has_amounts)
        except MissingField as error:
            field = fields.get(error.field or "")
            advice = f" {explained(field)}" if field else ""
            raise click.UsageError(f"{error}.{advice}") from None
        except UsageError as error:
            raise click.UsageError(str(error) if error.choices else f"{error}.") from None
        except WouldOverwrite as error:
            raise click.UsageError(f"{error}.") from None


def _is_strict(given: Mapping[str, object]) -> bool:
    if given.get("strict") or not given.get("input"):
        return bool(given.get("strict"))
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


def _guard(paths: Iterable[str]) -> AbstractContextManager[object]:
    """Only a file or a progress bar needs to be cleared up after a failure or a signal."""
    if all(path == "-" for path in paths) and not sys.stderr.isatty():
        return nullcontext()
    from zinsfuss.output.drafts import all_or_none

    return all_or_none()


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
        with writing_to(paths), _guard(paths.values()), watched_by(output.progress):
            for path in _table_files(groups):
                spare(path)
            repeats.run_each(function, groups, repeated, output)
    finally:
        for line in output.readings():
            note(line)
