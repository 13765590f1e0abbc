"""No command ignores an option in silence: it changes what comes out, is refused, or is named."""

import os
import random

import pytest

from tests.cases.samples import CELLS, COMMANDS, typed
from zinsfuss.cli.main import cli

LINES = {command: f"{command} {typed(fields)}" for command, fields in COMMANDS.items()} | {
    "cashflow": "cashflow flows.csv --rate 4%",
    "commutation": "commutation --table sult --rate 4% --age 50",
    "compare": "compare --table sult --age 50 --from 4% --rate 5% --method poukka",
    "curve": "curve 1y=2%,10y=3%",
    "k-table": "k-table --table sult --age 50 --rate 4%",
    "methods": "methods palmqvist",
    "reproduce": "reproduce lah1952",
    "rider": "rider --table sult --age 50 --term 10 --rate 4% --incidence 1%",
    "scheme": "scheme basis.toml --input members.csv",
    "tables": "tables sult",
    "annuity, certain": "annuity --certain --term 10 --rate 4%",
    "annuity, from a file": "annuity --table sult --rate 4% --input members.csv",
    "annuity, in total": "annuity --table sult --rate 4% --input members.csv --total",
    "cashflow, its rate": "cashflow flows.csv --value 150",
    "liability, from a file": "liability --input plans.csv --rate 4%",
    "pension, from a file": "pension --table sult --rate 4% --input offers.csv",
}
FILES = {
    "basis.toml": 'format = 1\nrate = "4%"\ntable = "sult"\n',
    "flows.csv": "time,amount\n1,100\n10,100\n",
    "members.csv": "age,amount\n50,100\n54,200\n",
    "offers.csv": "age,monthly\n50,100\n54,200\n",
    "plans.csv": "rate0,value0,duration\n3%,100,15\n",
}
# Those that are no flags, and have no choices, and that no row can set.
VALUES = {
    "also": "47", "base_year": "2000", "beta": "2", "by": "age", "change": "+0.5%=-8",
    "column": "2", "curve_column": "2", "curve_compounding": "2", "curve_date": "2025-12-31",
    "curve_member": "a.csv", "curve_sheet": "2", "decimals": "1", "degree": "3", "digits": "1",
    "encoding": "cp1250", "factors": "flows.csv", "first_age": "52", "first_payment": "2",
    "horizon": "30", "improvement": "soa:2583", "improvement_column": "2",
    "improvement_member": "a.csv", "improvement_sheet": "2", "improvement_where": "a=b",
    "incidence": "2%", "incidence_table": "hm", "input": "members.csv", "input_fractions": "age",
    "input_sheet": "2", "k_from": "hm", "keep": "age=50", "known": "6%=10", "last_age": "50",
    "map": "age=term", "member": "a.csv", "method": "poukka", "near": "3%", "old_rate": "3%",
    "old_rates": "3%", "order": "3", "output": "out.csv", "parabola_age": "30",
    "pass_through": "team", "payments": "no/out.csv", "pivot": "10", "plot": "no/out.svg",
    "radix": "10", "rounding": "0.3", "search": "AM92", "share": "50%", "sheet": "2",
    "standard": "hm", "sums": "2", "tables": "hm", "terms": "2", "valuation_date": "2025-12-31",
    "where": "a=b", "set": "growth=1%", "vary": "rate=1%", "trace": "line=2",
    "against": "basis.toml", "ultimate_rate": "3%", "last_liquid": "5", "convergence": "70",
    "alpha": "0.1",
}  # fmt: skip
# These only guard, hush or help, and have nothing to do where all is well.
MAY_REST = {"quiet", "strict", "skip_bad_rows", "keep_formulas", "help_all", "alternatives"}
# These say how a file is written, which may be true of one that reads the same either way.
OF_A_FILE = {"encoding", "date_order", "input_decimal", "input_fractions"}
# These have typed amounts with only one reading, and `methods` has no numbers to round.
UNUSED_HERE = dict.fromkeys(["liability", "interpolate", "pension", "invert-rate"], "input_decimal")
UNUSED_HERE |= {"curve": "input_decimal", "methods": "digits"}
UNUSED_HERE |= {"scheme": "valuation_date"}  # It dates the heading, which CSV does not have.
SAMPLED = int(os.environ.get("FUZZ_RUNS", "30"))


def ways_to_type(option):
    if option.is_flag:
        return [option.opts[0]]
    values = getattr(option.type, "choices", None) or (CELLS | VALUES)[option.name].split()
    return [f"{option.opts[0]}={value}" for value in values]


def test_every_command_is_tried():
    assert LINES.keys() >= set(cli.list_commands(None))


@pytest.mark.parametrize("name", LINES)
def test_an_option_counts_or_is_refused_or_is_named(run, save, name):
    for file, content in FILES.items():
        save(content, file)
    line = LINES[name]
    usual = run(line)
    assert usual.code == 0 and "no effect" not in usual.err
    resting = MAY_REST | {UNUSED_HERE.get(name)}
    if ".csv" in line:
        resting |= OF_A_FILE
    options = [
        option
        for option in cli.get_command(None, line.split()[0]).params
        if option.opts[0].startswith("--")
        and option.name not in resting
        and option.opts[0] not in line.replace("=", " ").split()
    ]
    draw = random.Random(os.environ.get("FUZZ_SEED", name))
    ignored = [
        option.opts[0]
        for option in draw.sample(options, min(SAMPLED, len(options)))
        if all(vars(run(f"{line} {way}")) == vars(usual) for way in ways_to_type(option))
    ]
    assert not ignored
