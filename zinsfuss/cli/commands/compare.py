from zinsfuss.cli.options import command
from zinsfuss.jobs.other_rates import comparison as job
from zinsfuss.output.destination import Output
from zinsfuss.readers.tables.basis import Basis
from zinsfuss.request.groups import AnnuityTerms

# One contract is valued at every age of every table, so only these of its terms apply.
_SHARED_TERMS = {"timing", "term", "defer", "guarantee", "frequency", "fractional"}
_SHARED_TERMS |= {"increasing", "decreasing", "growth"}
_OTHER_TERMS = [field for name, field in AnnuityTerms.fields.items() if name not in _SHARED_TERMS]


@command(without=[Basis.table, *_OTHER_TERMS])
def compare(comparison: job.Comparison, terms: AnnuityTerms, basis: Basis, output: Output) -> None:
    """Rank the methods by their relative errors.

    They are grouped by what they start from: by default 4%; 3% and 5%; and 3.5%, 4% and 4.5%.

    \b
    Examples:
      zinsfuss compare --table hm --table af --from 3%,5%
      zinsfuss compare --from 4% --rate 5% --method auto,palmqvist,poukka
    """
    output.write(job.compare(comparison, basis, terms))
