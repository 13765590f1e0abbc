"""What holds under --strict for every field that a row can set, alone and in random company."""

import csv
import io
import random
import shlex

import pytest
from pytest import approx

from zinsfuss.cli.main import cli
from zinsfuss.request.fields import FieldGroup
from zinsfuss.request.policies import PolicyTerms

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
RESULTS = {"value", "rate", "spread", "survival", "percentile"}
FLAGS = {name for name, cells in CELLS.items() if cells == "yes no"}
# These do nothing by themselves, and so are drawn with the fields that they need.
NEEDS = {
    "also_table": ["also_age"],
    "assume": ["other"],
    "bridge": ["bridge_until"],
    "cola_before_start": ["start_age"],
    "cola_from": ["cola"],
    "decreasing": ["term"],
    "growth_before_start": ["defer"],
    "kind": ["term"],
    "other": ["assume"],
    "paid": ["years"],
    "policies": ["percentile"],
    "reversion": ["also_age"],
    "status": ["also_age"],
    "surrender_value": ["lapse"],
    "survivor": ["spouse_age"],
    "table_before_start": ["start_age"],
    "years": ["paid"],
}


def groups(kind=FieldGroup):
    return [kind, *(group for child in kind.__subclasses__() for group in groups(child))]


def columns_of(command):
    options = {option.name for option in cli.get_command(None, command).params}
    fields = (field for group in groups() for field in group.fields.values())
    return sorted(options & {field.name for field in fields if field.column})


def typed(fields):
    words = []
    for name, cell in fields.items():
        option = "--" + name.replace("_", "-")
        if name not in FLAGS:
            words.append(f"{option}={cell}")
        elif cell == "yes":
            words.append(option)
    return shlex.join(words)


def as_file(rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def with_file(run, command, rows, more=""):
    options = {name: x for name, x in COMMANDS[command].items() if name not in rows[0]}
    return run(f"{command} {typed(options)} --input - --strict {more}", as_file(rows))


def with_options(run, command, row):
    return run(f"{command} {typed(COMMANDS[command] | row)}")


def figures(rows):
    """The results, without the columns that only repeat an option."""
    return [
        {name: x for name, x in row.items() if name in RESULTS or name not in CELLS} for row in rows
    ]


def rows_to_try(command):
    """Each field with what it needs, and then random sets of fields."""
    names, draw = columns_of(command), random.Random(command)
    for chosen in [[name] for name in names] + [draw.sample(names, 3) for _ in range(8)]:
        needed = [other for name in chosen for other in NEEDS.get(name, []) if other in names]
        yield {name: CELLS[name].split()[0] for name in [*chosen, *needed]}


@pytest.mark.parametrize("command", COMMANDS)
def test_a_row_is_refused_or_each_field_counts_as_its_option_does(run, command):
    counted = set()
    for row in rows_to_try(command):
        found = with_file(run, command, [row])
        if found.code:
            assert found.out == "" and "Error" in found.err
            continue
        alone = with_options(run, command, row)
        assert alone.code == 0, (row, alone.err)
        check_alike(found.rows, alone.rows, row)
        for name in row:
            other_cell = row | {name: CELLS[name].split()[1]}
            without = {other: cell for other, cell in row.items() if other != name}
            again = (with_options(run, command, other) for other in (other_cell, without))
            assert any(one.code or figures(one.rows) != figures(alone.rows) for one in again), row
            counted.add(name)
    assert len(counted) >= len(columns_of(command)) / 4
    if command == "premium":  # A benefit that no part pays would be refused as idle, and not seen.
        assert counted >= PolicyTerms.fields.keys() & columns_of(command)


def check_alike(from_file, from_options, row):
    for ours, theirs in zip(from_file, from_options, strict=True):
        shared = ours.keys() & theirs.keys() & RESULTS - row.keys()
        assert shared
        for name in shared:
            assert float(ours[name] or 0) == approx(float(theirs[name] or 0), rel=1e-9), row


@pytest.mark.parametrize("start, command", list(enumerate(["annuity", "insurance", "premium"])))
def test_a_total_is_the_sum_of_its_groups_and_of_its_rows(run, start, command):
    """These commands total in one way, so each takes a third of the fields."""
    draw, compared = random.Random(command), 0
    for row in list(rows_to_try(command))[start::3]:
        rows = [
            {name: draw.choice(CELLS[name].split()) for name in [*row, "age", "amount", "count"]}
            | {"team": team}
            for team in "ABAB"
        ]
        each = with_file(run, command, rows, "--pass-through team")
        total = with_file(run, command, rows, "--pass-through team --total")
        by_team = with_file(run, command, rows, "--total --by team")
        assert total.code == by_team.code, row
        if each.code or total.code:
            continue
        assert total.number() == approx(sum(by_team.numbers("value")), rel=1e-12), row
        assert total.number() == approx(sum(each.numbers("value")), rel=1e-10), row
        compared += 1
    assert compared >= 7
