from zinsfuss.cli.options import command
from zinsfuss.jobs.other_rates import comparison as job
from zinsfuss.output.destination import Output
from zinsfuss.output.streams import tracked
from zinsfuss.readers.tables.basis import Basis
from zinsfuss.request.groups import OF_OTHER_LIFE, OF_SEVERAL_LIVES, AnnuityTerms, Terms

_BY_LIFE = (
    *OF_OTHER_LIFE,
    *OF_SEVERAL_LIVES,
    Terms.valuation_date,
    Terms.birth_date,
    Terms.start_age,
    Terms.end_age,
    AnnuityTerms.complete,
    AnnuityTerms.reversion,
)


@command(without=[Basis.table, AnnuityTerms.certain, *_BY_LIFE])
def compare(comparison: job.Comparison, terms: AnnuityTerms, basis: Basis, output: Output) -> None:
    """Rank the methods by their relative errors.

    They are grouped by what they start from: by default 4%; 3% and 5%; and 3.5%, 4% and 4.5%.

    \b
    Examples:
      zinsfuss compare --table hm --table af --from 3%,5%
      zinsfuss compare --from 4% --rate 5% --method auto,palmqvist,poukka
    """
    output.write(job.compare(comparison, basis, terms, lambda tables: tracked("Comparing", tables)))
