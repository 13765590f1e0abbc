"""The entry point: finds the command, and turns every failure into a message and an exit code."""

import gc
import os
import sys
import warnings
from contextlib import suppress
from importlib import import_module
from typing import TYPE_CHECKING

import click

from zinsfuss.base import __version__
from zinsfuss.base.errors import Note, ZinsfussError
from zinsfuss.base.wording import speaking
from zinsfuss.cli.showing import WithHelp, help_option, showing
from zinsfuss.cli.voice import CommandLine
from zinsfuss.output import streams
from zinsfuss.output.transcript import TRANSCRIPT, Transcript

if TYPE_CHECKING:
    from zinsfuss.cli.declaration import Declared

_BY_WHAT_IS_IN_HAND = {
    "With an annual report, an offer of a pension, or a file of members": [
        *("liability", "pension", "scheme")
    ],
    "With values at other rates": ["interpolate", "invert-rate"],
    "With a life table (some are bundled)": [
        *("annuity", "insurance", "premium", "reserve", "rider", "survival", "commutation"),
        "tables",
    ],
    "With your own payments, or a yield curve": ["cashflow", "curve"],
    "With the classical papers": ["methods", "compare", "k-table", "reproduce"],
}
COMMANDS = [name for names in _BY_WHAT_IS_IN_HAND.values() for name in names]
# At Python's own pace, the collector would search a long file's cells again and again.
_OBJECTS_A_COLLECTION = 200_000
_LAST_WORDS = (
    "`zinsfuss COMMAND --help` has examples, and `zinsfuss --version` the release.\n"
    "For completion in bash, put this in ~/.bashrc (zsh has zsh_source):\n"
    '  eval "$(_ZINSFUSS_COMPLETE=bash_source zinsfuss)"\n'
)


def _declared(command: str) -> "Declared":
    # Deep inside a chain of our imports, CPython 3.11 takes up to a tenth longer over numpy.
    import_module("numpy")
    name = command.replace("-", "_")
    declared: Declared = getattr(import_module(f"zinsfuss.cli.commands.{name}"), name)
    if not gc.isenabled():
        gc.freeze()
        gc.set_threshold(_OBJECTS_A_COLLECTION)
        gc.enable()
    return declared


class _LazyGroup(WithHelp, click.Group):
    """Imports a command only when it is run, which keeps start-up short."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return COMMANDS

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return _declared(cmd_name).whole() if cmd_name in COMMANDS else None

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, *words = args
        if name.startswith("-") or ctx.resilient_parsing:
            return super().resolve_command(ctx, args)
        if name not in COMMANDS:
            from zinsfuss.cli.mistakes import no_such_command

            raise no_such_command(ctx, name, COMMANDS)
        return name, _declared(name).for_words(words), words

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, COMMANDS))
        for title, names in _BY_WHAT_IS_IN_HAND.items():
            commands = {name: self.get_command(ctx, name) for name in names}
            with formatter.section(title):
                formatter.write_dl(
                    [(n.ljust(width), c.get_short_help_str(80)) for n, c in commands.items() if c]
                )
        formatter.write(f"\n{_LAST_WORDS}")

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        TRANSCRIPT.set(Transcript(args))
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> object:
        with warnings.catch_warnings(), speaking(CommandLine(TRANSCRIPT.get().arguments)):
            warnings.simplefilter("always", Note)
            warnings.showwarning = TRANSCRIPT.get().show
            try:
                return super().invoke(ctx)
            except click.NoSuchOption as error:
                from zinsfuss.cli.mistakes import no_such_option

                raise _wrapped(no_such_option(error.ctx or ctx, error.option_name)) from None
            except click.UsageError as error:
                raise _wrapped(error) from None
            except ZinsfussError as error:
                streams.tell(f"Error: {error}")
            except KeyboardInterrupt:
                ctx.exit(130)
            except BrokenPipeError:
                _give_up_on_output()
                ctx.exit(0)
            except (OSError, MemoryError) as error:
                streams.tell(f"Error: {str(error) or 'out of memory'}")
            raise click.exceptions.Exit(1)


@click.group(
    cls=_LazyGroup,
    params=[
        help_option("--help-all"),
        showing("--version", text=lambda _: f"zinsfuss {__version__}", help="Show the release."),
    ],
)
def cli() -> None:
    """Value pensions, annuities and life policies at any rate of interest.

    \b
    To start, try:
      zinsfuss liability --known 4%=121.9m --change +0.5%=-8.3m --rate 3.1%
      zinsfuss annuity --table sult --age 65 --rate 4%
    """


def run() -> None:
    gc.disable()  # It rests until the command is loaded.
    # The matrices are small; a pool of threads only slows the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    streams.tolerate_any_console()
    try:
        cli(prog_name="zinsfuss")
    except KeyboardInterrupt:
        sys.exit(130)
    except OSError as error:  # Writing --help or --version has failed.
        streams.tell(f"Error: {error}")
        sys.exit(1)
    finally:
        gc.freeze()  # Python would search all that was made for garbage, only to end.
        try:
            sys.stdout.flush()
        except OSError:
            _give_up_on_output()


def _wrapped(error: click.UsageError) -> click.UsageError:
    """Click would let a terminal break its lines in the middle of words."""
    text = streams.fitted(f"Error: {error.format_message()}")
    return click.UsageError(text.removeprefix("Error: "), error.ctx)


def _give_up_on_output() -> None:
    """Or Python would try to flush it once more, and complain."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
