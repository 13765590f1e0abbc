"""`--or` parts a command line into choices. An offer's terms hold for one, and the rest for all."""

from collections.abc import Collection, Iterator, Sequence

import click

from zinsfuss.base.errors import ZinsfussError, warn
from zinsfuss.cli import repeats
from zinsfuss.cli.voice import option_of
from zinsfuss.request.pensions import Offer, OfferTerms, Rivals

Typed = list[tuple[str, ...]]  # Each option comes with its value, if it takes one.
_OF_ONE = {option_of(field.name): field for field in Offer.fields.values()}
_LUMP_SUM = option_of(Rivals.lump_sum.name)
_AMOUNTS = option_of(Offer.monthly.name), option_of(Offer.yearly.name)


class WithChoices(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        flags = {name for p in self.get_params(ctx) if getattr(p, "is_flag", 0) for name in p.opts}
        if ctx.resilient_parsing:
            return super().parse_args(ctx, args)
        known = {name for p in self.get_params(ctx) for name in p.opts}
        typed = list(_between_ors(args, flags, known))
        first, *others = _offers(typed)
        shared = _shared(typed)
        rest = super().parse_args(ctx, [word for option in (*first, *shared) for word in option])
        if any(_has(one, _LUMP_SUM) and _has(one, *_AMOUNTS) for one in typed[1:]):
            warn(
                "--lump-sum is an alternative to every choice, and is not paid with any of them; "
                "a sum that comes with a pension is --cash"
            )
        ctx.params[Rivals.alternatives.name] = list(map(_parsed, others))
        return rest


def _between_ors(
    args: Sequence[str], flags: Collection[str], known: Collection[str]
) -> Iterator[Typed]:
    choice, words = Typed(), iter(args)
    for word in words:
        if word == option_of(Rivals.alternatives.name):
            yield choice
            choice = []
        elif word in flags or not word.startswith("--"):
            choice.append((word,))
        elif (name := word.partition("=")[0]) not in known:
            raise click.NoSuchOption(name, ctx=click.get_current_context())
        elif "=" in word:
            choice.append(tuple(word.split("=", 1)))
        elif (value := next(words, None)) is None:
            raise click.UsageError(f"{word} needs a value.")
        else:
            choice.append((word, value))
    yield choice


def _has(choice: Typed, *names: str) -> bool:
    return any(option[0] in names for option in choice)


def _offers(typed: Sequence[Typed]) -> list[Typed]:
    """`--monthly 900 --or --lump-sum 150k` is one offer and its rival, in either order."""
    offers = []
    for place, choice in enumerate(typed):
        terms = [option for option in choice if option[0] in _OF_ONE]
        has_others = place or any(_has(other, *_AMOUNTS) for other in typed)
        if terms or not (_has(choice, _LUMP_SUM) and has_others):
            offers.append(terms)
    return offers or [[]]


def _shared(typed: Sequence[Typed]) -> Typed:
    """An option may be typed again with a later choice, but not with another value."""
    shared = Typed()
    for choice in typed:
        own = [option for option in choice if option[0] not in _OF_ONE]
        for name in {option[0] for option in own} & {option[0] for option in shared}:
            if [o for o in own if o[0] == name] != [o for o in shared if o[0] == name]:
                hint = "; for a later start, give --start-age" if name == "--age" else ""
                raise click.UsageError(f"{name} holds for all the choices, so give it once{hint}.")
        shared += [option for option in own if not _has(shared, option[0])]
    return shared


def _parsed(offer: Typed) -> OfferTerms:
    terms: dict[str, object] = {}
    for option, text in offer:
        field = _OF_ONE[option]
        try:
            value = repeats.parsed(field, text)
        except ZinsfussError as error:
            raise click.BadParameter(str(error), param_hint=f"'{option}'") from None
        if terms.setdefault(field.name, value) != value or isinstance(value, repeats.Several):
            raise click.UsageError(f"{option} has several values; give each its own --or.")
    return tuple(terms.items())
