"""Member files with each column that a release read only beside something else.

Each is run with the options and the columns that could switch its reading on.
"""

ANNUITY, PREMIUM = "annuity --table sult --rate 5%", "premium --table sult --rate 5%"
CELLS = {
    "amount": "1000", "count": "5", "monthly_amount": "100", "yearly_amount": "1200",
    "annual_amount": "1200", "growth_before_start": "2%", "table_before_start": "hm",
    "death_before_start": "nothing", "complete": "yes", "birth_date": "1966-06-30",
    "also_birth_date": "1969-01-31", "also_age": "57", "status": "last-survivor",
    "reversion": "60%", "also_sex": "f", "also_table": "hm", "spread": "1%", "compounding": "2",
    "curve": "2%/3%/4%", "rate": "4%", "expense": "4%", "lapse": "3%", "premium": "700",
    "return_premiums": "yes", "preliminary_term": "yes", "percentile": "90%", "policies": "100",
    "premium_term": "10", "premium_frequency": "12", "term": "20", "start_age": "65", "value": "9",
    "kind": "endowment", "Gender": "m", "Pension": "900", "Term (years)": "15", "name": "A",
}  # fmt: skip
OF_HOLDINGS = "count", "monthly_amount", "yearly_amount", "annual_amount"
BEFORE_START = "growth_before_start", "table_before_start", "death_before_start"
OF_INTEREST = "rate", "spread", "compounding", "curve"
OF_PRICING = "expense", "lapse", "premium", "return_premiums", "preliminary_term", "percentile"
OF_PREMIUMS = "policies", "premium_term", "premium_frequency"
OF_SPOUSES = "status", "reversion", "also_sex", "also_table", "also_birth_date", "birth_date"
# Each has commands, the columns beside `age`, the gated columns, and what may switch them on.
GROUPS = [
    (
        [ANNUITY, f"{ANNUITY} --total"],
        ["", "amount", "Pension"],
        OF_HOLDINGS,
        ["", "--by age", "--keep age=60", "--amount 10", "--map auto", "--map {0}={0}"],
    ),
    (
        [f"{ANNUITY} --start-age 65"],
        ["amount,count", "also_age,reversion"],
        BEFORE_START,
        ["", "--growth-before-start 4%", "--pass-through {0}"],
    ),
    (
        ["annuity --table sult", ANNUITY, f"{ANNUITY} --total"],
        ["", "rate"],
        OF_INTEREST,
        ["", "--compounding 1", "--spread 0", "--map {0}={0}"],
    ),
    (
        [PREMIUM, "insurance --table sult --rate 5%"],
        ["term,amount,count"],
        OF_PRICING + OF_PREMIUMS,
        ["", "--lapse 0", "--premium 600", "--map {0}={0}"],
    ),
    (
        [PREMIUM],
        ["term,amount,count,expense", "term,amount,percentile", "term,amount,lapse,premium"],
        ["return_premiums", "preliminary_term"],
        ["", "--pass-through {0}"],
    ),
    (
        ["reserve --table sult --rate 5% --term 2",
         "invert-rate --table sult --kind term --term 20"],
        ["amount", "amount,premium"],
        ["expense", "lapse", "count", "value"],
        [""],
    ),
    (
        [ANNUITY],
        ["", "also_age"],
        [*OF_SPOUSES, "complete", "Gender", "Term (years)"],
        ["", "--valuation-date 2026-06-30", "--also 50", "--map auto"],
    ),
]  # fmt: skip


def questions():
    """Each is a command line, with the file that it gets on standard input."""
    for commands, neighbours, gated, switches in GROUPS:
        for command in commands:
            for others in neighbours:
                for column in gated:
                    header = list(dict.fromkeys(filter(None, ["age", *others.split(","), column])))
                    row = ["60", *(CELLS[name] for name in header[1:])]
                    for switch in switches:
                        line = f"{command} --input - {switch.format(column)}".strip()
                        yield line, f"{','.join(header)}\n{','.join(row)}\n"
