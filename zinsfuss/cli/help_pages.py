"""What --help shows, which fits on a screen, and what --help-all adds to it."""

import inspect
import re
import textwrap
from collections.abc import Mapping, Sequence

import click

from zinsfuss.base.wording import one_of
from zinsfuss.cli.showing import WithHelp, showing
from zinsfuss.request.fields import AnyField

HELP_ALL = "--help-all"
_WIDEST_NAME = 20  # A longer option has its sentence on the next line.


class Documented(WithHelp):
    """Only --help-all shows what follows a form feed in the docstring, and the rarer options."""

    sections: Mapping[str, Sequence[click.Parameter]]
    usual: Sequence[click.Parameter]
    further: Sequence[str]

    def format_help_text(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        brief, _, rest = inspect.cleandoc(self.help or "").partition("\f")
        rest = rest.removeprefix("\n")
        formatter.write_paragraph()
        with formatter.indentation():
            formatter.write_text(brief + rest * (HELP_ALL in ctx.meta))

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections = self.sections if HELP_ALL in ctx.meta else {"Options": self.usual}
        for title, members in sections.items():
            records = [record for p in members if (record := p.get_help_record(ctx))]
            if records:
                with formatter.section(title):
                    formatter.write_dl(records, col_max=_WIDEST_NAME)
        if HELP_ALL not in ctx.meta:
            options = [p for members in self.sections.values() for p in members]
            count = sum(isinstance(p, click.Option) for p in options)
            among = f", such as {one_of(self.further)}" if self.further else ""
            formatter.write_paragraph()
            line = f"{HELP_ALL} explains all {count} options{among}."
            formatter.write(textwrap.fill(line, formatter.width, break_on_hyphens=False) + "\n")


def explained(field: AnyField) -> str:
    """Its help, any choices and default that this does not name, and how it is typed."""
    first, *others = field.help.replace(". ", ".\n", 1).split("\n")
    choices = field.parser.choices
    if choices and not set(choices) <= set(re.findall(r"[\w-]+", field.help)):
        first = f"{first.removesuffix('.')}: {one_of(choices)}."
    if choices and field.default is not None and "default" not in field.help:
        others.append(f"The default is {field.default}.")
    if field.hint[:1].islower():
        first = f"{first.removesuffix('.')}, {field.hint}"
    elif field.hint:
        others.append(field.hint)
    return " ".join([first, *others])


def help_all_option() -> click.Option:
    def whole_help(ctx: click.Context) -> str:
        ctx.meta[HELP_ALL] = True
        return ctx.get_help()

    return showing(HELP_ALL, text=whole_help, help="List every option of this command.")
