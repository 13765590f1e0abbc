"""The command-line contract."""

import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import click
import numpy as np
import pytest

from zinsfuss.cli.main import cli
from zinsfuss.request.basis import TableOptions

ZINSFUSS = [sys.executable, "-c", "from zinsfuss.cli.process import main; main()"]
VALUE = "annuity --table hm --age 20"


@pytest.mark.parametrize(
    "typed, rates",
    [
        ("4%", [0.04]),
        ("'4 %'", [0.04]),
        ("3,5%", [0.035]),
        ("0.04", [0.04]),
        ("0,04", [0.04]),
        ("-0.5%", [-0.005]),
        ("3%,4% --rate 0", [0.03, 0.04, 0]),
        ("3,5%,4,5%", [0.035, 0.045]),
        ("0,0.04,0.05", [0, 0.04, 0.05]),
        ("0.1%:0.3%:0.1%", [0.001, 0.002, 0.003]),
        ("3%:1%:-1%", [0.03, 0.02, 0.01]),
        ("1%:3%", [0.01, 0.02, 0.03]),
    ],
)
def test_rates(run, typed, rates):
    assert run(f"{VALUE} --rate {typed}").numbers("rate") == rates


@pytest.mark.parametrize(
    "line, code, words",
    [
        (f"{VALUE} --rate 4", 2, "4 would be 400%; did you mean 4%?"),
        (f"{VALUE} --rate 0.25", 0, "taken as 25%"),
        (f"{VALUE} --rate -100%", 2, "above -100%"),
        (f"{VALUE} --rate nan", 2, "not a rate"),
        (f"{VALUE} --rate 0%:5%:0%", 2, "never reaches"),
        (f"{VALUE} --rate 0%:5%:0.0000001%", 2, "limit"),
        ("annuity --table hm --age 10:90:0.01 --rate 0%:5%:0.01%", 1, "limit"),
        (f"{VALUE} --rate -99.999%", 1, "too large"),
        (f"{VALUE} --rate 4% --from 3% --method taylor-999", 2, "order"),
        (f"{VALUE} --rate 4% --term 5 --guarantee 6", 1, "longer than the term"),
        (f"{VALUE} --rate 4% --beta 2", 2, "needs --from"),
        (f"{VALUE} --rate 4% --from 3% --k1 0.8", 0, "no effect"),
        (f"{VALUE} --rate 4% --output no/such/folder.csv", 1, "cannot write"),
        (VALUE, 2, "--rate"),
        ("annuity --table hm --age 5 --rate 4%", 1, "ages 10 to 97"),
        ("annuity --table nope --age 5 --rate 4%", 1, "hm-textbook"),
        ("annuity --table . --age 5 --rate 4%", 1, "cannot read"),
    ],
)
def test_messages_and_exit_codes(run, line, code, words):
    found = run(line)
    assert found.code == code and words in " ".join(found.err.split())
    assert bool(found.out) == (code == 0)


def test_formats_hold_the_same_rows(run):
    line = f"{VALUE} --rate 5% --from 4% --method palmqvist,exact"
    rows = json.loads(run(f"{line} --format json").out)
    assert list(rows[0]) == ["age", "rate", "method", "value", "exact", "error", "lower", "upper"]
    assert [row["value"] for row in rows] == run(line).numbers("value")
    assert all(row["error"] == row["value"] - row["exact"] for row in rows)
    assert "| 20 | 0.05 | palmqvist | 16.039 |" in run(f"{line} --format markdown --digits 3").out


@pytest.mark.parametrize(
    "line",
    [
        "interpolate --table hm --age 20 --from 3%,5% --rate 3.25% --method all",
        "commutation --table hm --rate -20% --order 4 --age 20,90",
        "k-table --table hm --rate 0%:12%",
        "annuity --table hm --age 20,90 --rate -5%,5% --sensitivity --sums 4 --digits 15",
        "methods",
        "reproduce all",
    ],
)
def test_the_terminal_fits_80_columns_and_cuts_no_number(run, line):
    shown = run(f"{line} --format table").out
    assert max(map(len, shown.splitlines())) <= 80 and "…\n" not in shown and "… " not in shown


def test_decimal_points_line_up(run):
    heading, _, _, _, *rows = run(
        "annuity --table hm --age 20,90 --rate 3.25%,10% --format table"
    ).out.splitlines()
    assert heading == "Whole-life annuity-immediate a_x on hm"
    assert len({tuple(match.start() for match in re.finditer(r"\.", row)) for row in rows}) == 1


def test_text_from_a_file_is_neither_markup_nor_escapes(run, save):
    save('format_version = 1\nname = "[bold]x[/red] \\u001b[2J :smile:"\nfirst_age = 0\nqx = [0.5]')
    found = run("annuity --table table.csv --age 0 --rate 1% --format table")
    assert "[bold]x[/red] \\x1b[2J :smile:" in found.out and "\x1b" not in found.out + found.err


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
@pytest.mark.parametrize(
    "line",
    [f"{VALUE} --rate 4% --timing continuous --from 3%", "methods weber", "reproduce lah1952"],
)
def test_narrow_consoles(encoding, line):
    environment = os.environ | {"PYTHONIOENCODING": encoding}
    done = subprocess.run(
        [*ZINSFUSS, *line.split(), "--format", "table"], env=environment, capture_output=True
    )
    assert (done.returncode, done.stderr) == (0, b"") and done.stdout.decode(encoding)


@pytest.mark.parametrize("form", ["csv", "table"])
def test_quiet_on_a_closed_pipe(form):
    line = [*ZINSFUSS, *f"annuity --table hm --age 10:90 --rate 0%:5%:0.5% --format {form}".split()]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""


@pytest.mark.skipif(os.name == "nt", reason="Windows has no SIGINT to send")
def test_quiet_on_ctrl_c():
    line = [*ZINSFUSS, "annuity", "--table", "hm", "--rate", "4%", "--input", "-"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
    with subprocess.Popen(
        line, **pipes, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        process.stdin.write(b"age\n" + b"20\n" * 100_000)  # returns once the command is reading
        process.send_signal(signal.SIGINT)
        assert (process.communicate()[1], process.returncode) == (b"", 130)


def test_one_exact_value_loads_only_what_it_needs():
    line = [sys.executable, "-X", "importtime", *ZINSFUSS[1:], *f"{VALUE} --rate 4%".split()]
    imports = subprocess.run(line, capture_output=True, text=True, check=True).stderr
    assert "zinsfuss.interest.cashflow" in imports
    assert not re.search(
        r"\| +(rich|zinsfuss\.(estimation|contracts\.arrays|.*vocabulary))", imports
    )
    assert not re.search(r"zinsfuss\.(output\.drafts|files\.tables\.soa|text\.vocabulary)", imports)


@pytest.mark.parametrize("rest, code", [("--rate 4%", 0), ("--rate 4% --age 200", 1), ("--x", 2)])
def test_the_program_ends_at_once_but_leaves_nothing_undone(rest, code):
    script = (
        "import atexit; from zinsfuss.cli import main, process; run = main.run; "
        "main.run = lambda: (atexit.register(print, 'tidied', flush=True), run()); process.main()"
    )
    words = f"{VALUE} {rest}".split()
    quick, usual = (
        subprocess.run([sys.executable, *way, *words], capture_output=True, text=True)
        for way in (["-c", script], ["-m", "zinsfuss"])
    )
    assert quick.returncode == usual.returncode == code
    assert (quick.stdout, quick.stderr) == (f"{usual.stdout}tidied\n", usual.stderr)


@pytest.mark.parametrize("typo, meant", [("--rat", "--rate"), ("--due", "--timing")])
def test_a_typo_is_matched_against_the_options_that_were_not_typed(run, typo, meant):
    found = run(f"{VALUE} {typo} 4%", follow=False)
    assert found.code == 2 and "has no option" in found.err and meant in found.err


def test_shell_completion():
    asked = {
        "_ZINSFUSS_COMPLETE": "bash_complete",
        "COMP_WORDS": "zinsfuss annuity --method palm",
        "COMP_CWORD": "3",
    }
    assert "plain,palmqvist\n" in subprocess.check_output(
        ZINSFUSS, env=os.environ | asked, text=True
    )


def test_a_missing_extra_gives_the_install_command(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    assert "pip install '.[plot]'" in run(f"{VALUE} --rate 4% --plot x.png").err


@pytest.mark.parametrize(
    "line, name, start",
    [
        (
            "interpolate --table hm --age 20 --from 3%,5% --rate 2% --method AH,auto",
            "a.png",
            b"\x89PNG",
        ),
        ("interpolate --known 3%=22.775 --known 5%=16.454 --rate 4%", "a.svg", b"<?xml"),
        ("k-table --table hm --order 0,1", "a.pdf", b"%PDF"),
    ],
)
def test_plots(run, tmp_path, line, name, start):
    assert run(f"{line} --plot {name}").rows and (tmp_path / name).read_bytes().startswith(start)


def is_accepted(option, text):
    try:
        option.type.convert(text, option, None)
    except click.BadParameter:
        return False
    return True


def test_nothing_that_a_user_can_type_gives_a_traceback_or_a_nan(run, save):
    save("time,amount\n0,1\n1,5\n9,105\n", "pay.csv"), save("term,rate\n1,2%\n", "curve.csv")
    save("age,rate,value,term\n30,4%,9.5,\n97,0,1.2,3\n", "cases.csv")
    save((Path(__file__).parents[2] / "docs/examples/factors.csv").read_text(), "factors.csv")
    save("sex,born,also_age,amount\nm,1961-12-20,60,5\nf,1930-02-28,,7\n", "members.csv")
    one = "--table hm --age 30 --rate 5%"
    scheme = "--input members.csv --table male=hm --table female=af --valuation-date 2026-12-31"
    starts = [
        *(
            f"{command} {one}{move}"
            for command in ("annuity", "insurance", "premium")
            for move in ("", " --from 4%", " --from 4% --method all")
        ),
        f"reserve {one} --term 3 --from 4%",
        f"rider {one} --term 9 --incidence 1%",
        f"rider {one} --term 9 --incidence 1% --event recurring",
        f"k-table {one}",
        f"k-table {one} --from 4%",
        f"commutation {one}",
        f"compare {one} --from 4%,6% --method auto,AH",
        "tables hm",
        "annuity --certain --term 9 --rate 5% --from 4% --method all",
        f"interpolate {one} --from 3%,4% --method all",
        "interpolate --known 4%=18.662 --duration 16.465 --rate 5% --method all",
        "interpolate --known 3%=22.775 --known 5%=16.454 --rate 4%",
        "invert-rate --known 3%=22.775 --known 5%=16.454 --value 19 --method AH,auto,G",
        "invert-rate --table hm --age 30 --value 9",
        "interpolate --known 4%=121.9m --change 0.5%=-8.3m --assets 5m --rate 3% --likely",
        "interpolate --known 4%=12.1 --change 1%=-9% --rate 3% --bounds survival --format table",
        *(
            f"liability --known 4%=121.9m {figures} {where}"
            for figures in ("--change 0.5%=-8.3m,-0.5%=9.3m", "--change ±1%=14%", "--duration 12")
            for where in ("--rate 3% --explain", "--curve 1=2%,9=3% --years 1 --paid 6m")
        ),
        "liability --known 4%=9,5%=8 --other a:1%=1 --assume a=1% --apply-to 3%=7 --format table",
        "invert-rate --kind entry-age --known 1%=1797,2%=1668,3%=1547 --value 1400 --likely",
        "interpolate --factors factors.csv --age 61,62.5 --rate 1% --likely",
        "interpolate --factors factors.csv --period --rate 1% --format table",
        "invert-rate --factors factors.csv --age 62.5 --value 12 --likely",
        f"annuity {scheme} --rate 3% --reversion 60% --start-age 67",
        f"insurance {scheme} --curve curve.csv --total",
        f"annuity {scheme} --rate 2%,3% --total --payments flows.csv",
        f"annuity {scheme} --rate 3% --start-age 67 --table-before-start af --by sex --keep sex!=x",
        f"annuity {one} --defer 9 --growth-before-start 1% --amount £1,200 --count 2 --from 4%",
        *(
            f"pension --table us-2010cm --age 60 {terms} {output}"
            for terms in (
                "--monthly 900 --lump-sum 150k --start-age 62 --cola 2% --cola-from 65",
                "--rate 3%/4%/5% --lump-sum 150k --refund cash --or --refund instalments",
                "--rate 3% --monthly 900 --spouse-age 55 --or --survivor 50% --pop-up 900",
                "--monthly 900 --or --monthly 700 --bridge 300 --bridge-until 65 --guarantee 5",
            )
            for output in ("--explain", "--sensitivity --format table")
        ),
        "survival --table hm --age 30,97 --term 0:10:5",
        "survival --table hm --input cases.csv",
        f"annuity {one} --variance --also 40 --reversion 50%",
        "insurance --table hm --age 30 --term 9 --decreasing --curve curve.csv --key-rates",
        f"reserve {one} --term 3 --defer 0.5 --premium-frequency 4",
        *(
            f"{command} --table hm --age 70 --term 6 --expense first=20%+9,1-=1/1000 {policy}"
            for command, policy in (
                ("premium --rate 3% --percentile 90%", "--lapse 1=9%,2-=3% --amount 1-2=9k,3-=5k"),
                ("premium --rate 3% --from 4%", "--kind annuity --defer 3 --return-premiums"),
                ("reserve --rate 3% --variance", "--kind endowment --amount 900,maturity=50"),
                ("reserve --curve curve.csv", "--preliminary-term --premium-frequency continuous"),
                ("insurance --rate 3% --sensitivity", "--amount 9k --premium 500"),
                ("invert-rate --kind endowment", "--amount 9k --premium 1600"),
            )
        ),
        "cashflow pay.csv --curve curve.csv --key-rates",
        "cashflow pay.csv --rate 4%",
        "cashflow pay.csv --curve curve.csv --value 90",
        "invert-rate --table hm --age 30 --value 9 --curve 3%/4%/5%",
        "curve 1=2%,5=3% --curve-kind par",
        *(
            f"{command} --table hm --age 30 --term 22 {interest}"
            for command in ("annuity", "premium", "reserve", "rider --incidence 1%")
            for interest in ("--rate 3%/4%/5%", "--curve 1=2%,5=3% --spread 0%,1%")
        ),
        "cashflow pay.csv --rate 4% --from 3% --method all",
        *(
            f"{command} --table hm --input cases.csv"
            for command in ("annuity", "premium", "invert-rate", "interpolate --from 3%,5%")
        ),
    ]
    numbers = "0 1 -1 2 0.5 97 97.9 999 1e300 1e-300 0% -99% 900% 4%"
    scraps = ["", *f"{numbers} x hm sult curve.csv 9%=9 50:af a=b 1960-01-01 male=af".split()]
    random, codes = np.random.default_rng(int(os.environ.get("FUZZ_SEED", 1952))), set()
    for _ in range(int(os.environ.get("FUZZ_RUNS", 400))):
        line = starts[random.integers(len(starts))]
        options = [
            p
            for p in cli.get_command(None, line.split()[0]).params
            if p.name not in ("output", "plot", "file", "payments") and p.opts[0][0] == "-"
        ]
        # Options that only pick within a file are refused at once, and would waste most runs.
        options = [p for p in options if p.name not in TableOptions.fields or random.random() < 0.1]
        for option in random.choice(options, random.integers(1, 4)):
            offers = random.permutation(list(getattr(option.type, "choices", scraps))).tolist()
            typed = next((text for text in offers[:12] if is_accepted(option, text)), offers[0])
            line += f" {option.opts[0]}" + ("" if option.is_flag else f"='{typed}'")
        try:
            found = run(line)
        except Exception as error:
            raise AssertionError(line) from error
        assert not re.search(r"\b(nan|inf)\b", found.out), line
        codes.add(found.code)
    assert codes == {0, 1, 2}


def test_running_out_of_memory_is_named(run, monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr("zinsfuss.contracts.valuation.Valuation.sums", exhausted)
    found = run("annuity --table hm --age 20 --rate 4%")
    assert (found.code, found.err.strip()) == (1, "Error: out of memory")
