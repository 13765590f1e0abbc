"""Options that show a text and end. Click's own would look for translations at every start."""

from collections.abc import Callable
from functools import cached_property

import click


def showing(*names: str, text: Callable[[click.Context], str], help: str) -> click.Option:
    def show(ctx: click.Context, _: click.Parameter, is_asked: bool) -> None:
        if is_asked and not ctx.resilient_parsing:
            click.echo(text(ctx))
            ctx.exit()

    return click.Option(
        names, help=help, callback=show, is_flag=True, is_eager=True, expose_value=False
    )


def help_option(*names: str) -> click.Option:
    return showing(*names, text=click.Context.get_help, help="Show this message and exit.")


class WithHelp(click.Command):
    def get_help_option(self, ctx: click.Context) -> click.Option:
        return self._own_help_option

    @cached_property
    def _own_help_option(self) -> click.Option:
        return help_option("-h", "--help")
