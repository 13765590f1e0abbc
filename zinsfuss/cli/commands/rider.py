from zinsfuss.cases.idle_options import answered
from zinsfuss.cli.declaration import command
from zinsfuss.jobs import riders
from zinsfuss.output.destination import GridOutput
from zinsfuss.request.basis import Basis
from zinsfuss.request.curves import CurveSource
from zinsfuss.request.question import Question
from zinsfuss.request.terms import AtAnyRates


@command(
    usual="--table --sex --age --rate --term --event --incidence --incidence-table --also --share",
    further="--change --paid --curve",
)
def rider(
    cases: AtAnyRates, event: riders.Rider, curve: CurveSource, basis: Basis, output: GridOutput
) -> None:
    """Price a rider on an endowment, as Jecklin does.

    An event that happens once, such as disability, brings the sum forward and ends the premiums.
    The extra yearly premium is split into lost interest and lost premiums. With no --table, the
    rider is on a savings contract.

    \b
    Examples:
      zinsfuss rider --table hm --age 30 --term 20 --rate 3% --incidence 0.5%
      zinsfuss rider --event recurring --term 20 --rate 3% --incidence 2%
      zinsfuss rider --table hm --age 10 --also 40 --term 15 --rate 3% \\
          --change child-waiver
    \f

    For an event that recurs, premium is its price on its own, and extra is the price of advancing
    the sum.
    """
    output.write(answered(Question(riders.rider, cases, basis, event, curve).on_grid()))
