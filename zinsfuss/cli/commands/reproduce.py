from zinsfuss.cli.declaration import command
from zinsfuss.output.destination import Output
from zinsfuss.papers.reproduce import Papers, as_results, check_statuses, recomputed
from zinsfuss.request.basis import Basis


@command(
    Papers.paper,
    Papers.name,
    required=1,
    usual="--table --sex --year --where --expand --format --output",
)
def reproduce(asked: Papers, basis: Basis, output: Output) -> None:
    """Recompute a paper's tables beside the printed figures.

    PAPER is christen1930, jecklin, lah1951, lah1952, lah1953 or all, and NAME picks one of its
    tables. Give --table if you have a copy of the paper's life table. Without it, the exit code is
    1 if a cell's status is not the recorded one.

    \b
    Examples:
      zinsfuss reproduce lah1952
      zinsfuss reproduce christen1930 VIII
      zinsfuss reproduce lah1953 --table hm
    """
    papers = recomputed(asked, basis)
    if output.chosen_format == "table":
        from zinsfuss.papers.report import show_papers

        with output.opened() as file:
            show_papers(papers, file)
    else:
        output.write(as_results(papers))
    if basis.table is None:
        check_statuses(papers)
