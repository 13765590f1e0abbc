from functools import partial

from zinsfuss.cases.idle_options import note_idle
from zinsfuss.cli.declaration import command
from zinsfuss.jobs import comparison as job
from zinsfuss.output.destination import Output
from zinsfuss.request.basis import Basis
from zinsfuss.request.question import Question
from zinsfuss.request.terms import AnnuityTerms

# One contract is valued at every age of every table, so only these of its terms apply.
_SHARED_TERMS = {"timing", "term", "defer", "guarantee", "frequency", "fractional"}
_SHARED_TERMS |= {"increasing", "decreasing", "growth"}
_OTHER_TERMS = [field for name, field in AnnuityTerms.fields.items() if name not in _SHARED_TERMS]


@command(
    without=[Basis.table, *_OTHER_TERMS],
    usual="--table --from --rate --age --method --decimals --by-rate --timing --term --format",
)
def compare(comparison: job.Comparison, terms: AnnuityTerms, basis: Basis, output: Output) -> None:
    """Rank the methods by their errors, over many ages and tables.

    The methods are grouped by the rates that they start from. By default those are 4%; then 3% and
    5%; and then 3.5%, 4% and 4.5%.

    \b
    Examples:
      zinsfuss compare --table hm --table af --from 3%,5%
      zinsfuss compare --from 4% --rate 5% --method auto,palmqvist,poukka
      zinsfuss compare --table sult --from 3%,5% --method auto,AH --decimals 3
    """
    output.write(job.compare(comparison, basis, terms))
    if (basis.given() or terms.given()) and comparison.can_be_repeated:
        # One quick method is enough to show whether an option makes a difference.
        quick = comparison.changed(method="duration", old_rates=[[0.04]], rate=[0.05])
        note_idle(Question(partial(job.compare, quick), basis, terms))
