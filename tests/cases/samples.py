"""A sound question for each command that takes rows, and sound cells for each field."""

import shlex

LIFE = {"table": "sult", "age": "50", "rate": "4%"}
COMMANDS = {
    "annuity": LIFE,
    "insurance": LIFE,
    "premium": LIFE,
    "reserve": LIFE | {"term": "2"},
    "survival": {"table": "sult", "age": "50", "term": "20"},
    "invert-rate": {"table": "sult", "age": "50", "value": "12"},
    "interpolate": {"known": "4%=15.56", "duration": "12", "rate": "5%"},
    "liability": {"known": "4%=121.9", "duration": "15", "rate": "5%"},
    "pension": LIFE | {"monthly": "1000"},
}
# Each field has two cells that differ in meaning. The first is never the default.
CELLS = {
    "age": "55 45",
    "age_shift": "2 -1",
    "also_age": "47 60",
    "also_birth_date": "1975-03-01 1960-03-01",
    "also_birth_year": "1975 1960",
    "also_sex": "male female",
    "also_table": "hm ilt",
    "amount": "1200 30",
    "apply_to": "4.5%=500 4%=90",
    "asset_duration": "9 4",
    "assets": "100 80",
    "assume": "pay=-1% pay=1%",
    "birth_date": "1970-03-01 1965-03-01",
    "birth_year": "1970 1960",
    "bridge": "300 200",
    "bridge_until": "67 70",
    "cola": "2% 1%",
    "cola_before_start": "2% 1%",
    "cola_from": "70 75",
    "complete": "yes no",
    "compounding": "2 12",
    "convexity": "330 350",
    "count": "3 7",
    "curve": "1y=2%,10y=3% 1y=3%,10y=5%",
    "death_before_start": "survivor nothing",
    "decreasing": "yes no",
    "defer": "2 3",
    "duration": "12 17",
    "end_age": "58 59",
    "entry_age": "yes no",
    "expected": "1-5=25 1=4,2-5=20",
    "expense": "4% first=30",
    "fractional": "balducci udd",
    "frequency": "12 4",
    "growth": "2% 1%",
    "growth_before_start": "2% 3%",
    "guarantee": "5 10",
    "increasing": "yes no",
    "k1": "0.8 0.9",
    "k2": "0.8 0.9",
    "kind": "endowment pure-endowment",
    "lapse": "5% 1=10%,2-=2%",
    "life_expectancy": "30 25",
    "loading": "120% 80%",
    "lump_sum": "150000 250000",
    "macaulay_convexity": "330 350",
    "modified_duration": "12 17",
    "monthly": "800 900",
    "other": "pay:+0.5%=+4 pay:+0.5%=+2",
    "paid": "6 8",
    "percentile": "90% 75%",
    "plan_assets": "100 80",
    "policies": "100 1000",
    "pop_up": "yes no",
    "preliminary_term": "yes no",
    "premium": "0.02 0.01",
    "premium_frequency": "12 2",
    "premium_term": "2 1",
    "rate": "3% 6%",
    "refund": "90000 150000",
    "return_premiums": "yes no",
    "reversion": "60% 40%",
    "selected_at": "45 44",
    "service_cost": "2 3",
    "sex": "male female",
    "shift": "1% -1%",
    "spouse_age": "47 60",
    "spouse_sex": "male female",
    "spread": "1% 50bp",
    "start_age": "56 57",
    "status": "last-survivor joint",
    "surrender_value": "80% 2-=0.1",
    "survivor": "60% 40%",
    "table": "hm ilt",
    "table_before_start": "hm ilt",
    "term": "4 6",
    "timing": "continuous due",
    "value": "11 9",
    "year": "2000 2001",
    "years": "1 2",
}
FLAGS = {name for name, cells in CELLS.items() if cells == "yes no"}


def typed(fields):
    words = []
    for name, cell in fields.items():
        option = "--" + name.replace("_", "-")
        if name not in FLAGS:
            words.append(f"{option}={cell}")
        elif cell == "yes":
            words.append(option)
    return shlex.join(words)
