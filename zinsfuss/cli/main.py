"""The entry point: finds the command, and turns every failure into a message and an exit code."""

import gc
import os
import sys
import warnings
from contextlib import suppress
from importlib import import_module

import click

from zinsfuss import __version__
from zinsfuss.errors import Note, ZinsfussError
from zinsfuss.output import streams
from zinsfuss.output.transcript import TRANSCRIPT, Transcript

COMMANDS = [
    *("liability", "pension", "interpolate", "invert-rate", "annuity", "insurance", "premium"),
    *("reserve", "rider", "survival", "cashflow", "curve", "commutation", "k-table", "compare"),
    *("reproduce", "tables", "methods"),
]


class _LazyGroup(click.Group):
    """Imports a command only when it is run, which keeps start-up short."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return COMMANDS

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        # Deep inside a chain of our imports, CPython 3.11 takes up to a tenth longer over numpy.
        import_module("numpy")
        name = cmd_name.replace("-", "_")
        module = import_module(f"zinsfuss.cli.commands.{name}")
        if not gc.isenabled():
            gc.freeze()
            gc.enable()
        command: click.Command = getattr(module, name)
        return command

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        TRANSCRIPT.set(Transcript(args))
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> object:
        with warnings.catch_warnings():
            warnings.simplefilter("always", Note)
            warnings.showwarning = TRANSCRIPT.get().show
            try:
                return super().invoke(ctx)
            except ZinsfussError as error:
                streams.tell(f"Error: {TRANSCRIPT.get().with_commands(str(error))}")
            except KeyboardInterrupt:
                ctx.exit(130)
            except BrokenPipeError:
                _give_up_on_output()
                ctx.exit(0)
            except (OSError, MemoryError) as error:
                streams.tell(f"Error: {str(error) or 'out of memory'}")
            raise click.exceptions.Exit(1)


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="zinsfuss", message="%(prog)s %(version)s")
def cli() -> None:
    """Life annuity values at any interest rate, from a life table or from values at other rates.

    \b
    Examples:
      zinsfuss interpolate --known 3%=22.775 --known 5%=16.454 --rate 4%
      zinsfuss annuity --table hm-textbook --age 20 --rate 4%
      zinsfuss reproduce lah1952
    """


def run() -> None:
    # Imports leave no garbage, so the collector rests until the command is loaded.
    gc.disable()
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
        try:
            sys.stdout.flush()
        except OSError:
            _give_up_on_output()


def _give_up_on_output() -> None:
    """Or Python would try to flush it once more, and complain."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
