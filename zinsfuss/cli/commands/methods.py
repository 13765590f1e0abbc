from zinsfuss.cli.declaration import command
from zinsfuss.jobs import listings
from zinsfuss.output.destination import Output
from zinsfuss.request.estimates import METHODS
from zinsfuss.request.fields import Field, FieldGroup


class Named(FieldGroup):
    name: Field[str, list[str]] = Field(METHODS, "Name of the method to explain.", "all")


@command(Named.name, usual="--format --output")
def methods(asked: Named, output: Output) -> None:
    """List the methods of estimating a value, or explain one.

    \b
    Examples:
      zinsfuss methods
      zinsfuss methods palmqvist
      zinsfuss methods AH,HG
    """
    names, on_screen = asked.name, output.chosen_format == "table"
    if "exact" in names:
        print("exact: the sum of the expected payments, each discounted at the wanted rate.")
    elif on_screen and "all" not in names:
        from zinsfuss.output.terminal import show_as_pages

        with output.opened() as file:
            show_as_pages(listings.methods(names).columns, file)
    else:
        output.write(listings.methods_by_needs() if on_screen else listings.methods(names))
