"""Tables that pass for something else are found by their figures, at any level and first age."""

import re
import shlex
import warnings

import numpy as np
import pytest
from pytest import approx

import zinsfuss as z
from tests.files.long_exports import EXPORTS, rates
from zinsfuss.base.errors import StrongWarning

TABLES = [("us-2000-female", 0), ("us-2000-male", 40), ("hm", 20), ("af", 60), ("rf", 50)]


def column(header, first_age, figures, step=1):
    return f"age,{header}\n" + "".join(
        f"{first_age + step * n},{float(figure)!r}\n" for n, figure in enumerate(figures)
    )


@pytest.fixture(params=TABLES, ids=str)
def sound(request):
    """A first age, and q and l from it to age 98."""
    table, first = z.load_table(request.param[0]), request.param[1]
    q = table.qx[first - table.first_age : 99 - table.first_age]
    return first, q, np.cumprod(np.append(1, 1 - q))


@pytest.fixture
def load_in_silence(load):
    def loaded(content, **options):
        with warnings.catch_warnings():
            warnings.simplefilter("error", StrongWarning)
            return load(content, **options)

    return loaded


def test_sound_tables_get_no_warning(sound, load_in_silence):
    first, q, living = sound
    for header, figures in ("qx", q), ("px", 1 - q), ("survival", living), ("Lx", 1e5 * living):
        assert load_in_silence(column(header, first, figures)).qx[: len(q)] == approx(q)


@pytest.mark.parametrize("measure", ["p", "l", "cumulative"])
def test_one_year_and_a_whole_life_are_told_apart(sound, load, load_in_silence, measure):
    first, q, living = sound
    header, figures = {
        "p": ("survivors", 1 - q),
        "l": ("px", living),
        "cumulative": ("mortality", 1 - living[1:]),
    }[measure]
    try:  # Chances of survival that rise after infancy are no numbers living at all.
        load(column(header, first, figures))
    except z.TableError as refusal:
        assert re.search(r"--measure (\w+)", str(refusal))[1] == measure
    else:
        pytest.fail("it was read")
    found = load_in_silence(column(header, first, figures), measure=measure)
    assert found.qx[: len(q)] == approx(q)


def test_cumulative_deaths_may_start_from_0(sound, load):
    first, q, living = sound
    assert load(column("F", first, 1 - living), measure="cumulative").qx[: len(q)] == approx(q)


@pytest.mark.parametrize("header", ["5qx", "q(x,5)", "5-year probability of death"])
def test_chances_for_five_years_are_refused_at_single_ages(sound, load, header):
    first, _, living = sound
    with pytest.raises(z.TableError, match=r"for 5 years each|seem to be cumulative"):
        load(column(f'"{header}"', first, 1 - living[5:] / living[:-5]))


def test_one_year_rates_at_every_fifth_age(sound, load):
    first, q, _ = sound
    with pytest.warns(StrongWarning, match="one-year-q"):
        load(column("qx", first, q[::5], 5), expand=True)
    found = load(column("qx", first, q[::5], 5), expand=True, measure="one-year-q")
    assert found.qx[: len(q[::5]) * 5 : 5] == approx(q[::5])


def test_years_lived_are_doubted_under_any_header(sound, load):
    first, _, living = sound
    with pytest.warns(StrongWarning, match="years lived"):
        load(column("Bevölkerung", first, 1e5 * (living[1:] + living[:-1]) / 2))


@pytest.mark.parametrize("slip", [10, 0.1])
def test_a_slip_of_one_digit_is_named(sound, load, slip):
    first, q, _ = sound
    with pytest.warns(StrongWarning, match="at age 68"):
        load(column("qx", first, q * np.where(np.arange(len(q)) == 68 - first, slip, 1)))


@pytest.mark.parametrize("unit, size", [("percent", 100), ("per-10000", 1e4), ("per-100000", 1e5)])
def test_the_advice_on_a_unit_is_right(sound, load, unit, size):
    with pytest.raises(z.TableError, match=f"--unit {unit},"):
        load(column("qx", sound[0], sound[1] * size))


def test_the_advice_keeps_the_measure_that_the_header_names(load):
    figures = np.round(96 * 1.095 ** np.arange(16))
    with pytest.raises(z.TableError, match="try --unit per-10000,"):
        load(column("qx", 60, figures))


def test_footnotes_are_no_digits_and_powers_are_no_footnotes(load):
    assert load("age,qx\n60¹,0.25²⁾\n61,0.5 ³\n").qx == approx([0.25, 0.5, 1])
    with pytest.raises(z.TableError, match="is not a number"):
        load("age,lx\n60,10⁵\n61,99000\n62,97000\n")


def test_years_in_captions_below(load):
    text = "".join(f"age,qx\n60,{q}\n61,0.5\nPeriod {y}\n\n" for y, q in [(2020, 0.1), (2021, 0.2)])
    assert [load(text, year=year).qx[0] for year in (2020, 2021)] == [0.1, 0.2]


def test_an_error_saved_as_text_does_not_end_a_table(load):
    with pytest.raises(z.TableError, match=r"line 4.*#NV"):
        load("Alter;qx\n60;0,01\n61;0,02\n62;#NV\n")


@pytest.mark.parametrize("layout", EXPORTS)
def test_a_long_export_offers_commands_that_each_give_their_table(run, save, layout):
    refused = run(f"tables {save(EXPORTS[layout]())}", follow=False)
    commands = re.findall(r"^  zinsfuss (.*)", refused.err, re.MULTILINE)
    assert refused.code == 1 and len(commands) == 4
    for command in commands[0], commands[-1]:
        *_, sex, _, year = shlex.split(command)
        found = run(command)
        assert found.numbers("qx")[:100] == approx(rates(sex, int(year))[:100])
        assert "Warning" not in found.err


def test_many_choices_show_the_latest_years_and_name_the_rest(run, save):
    years = range(1990, 2020)
    text = f"age,{','.join(map(str, years))}\n60{',0.1' * 30}\n61{',0.2' * 30}\n"
    refused = run(f"tables {save(text)}").err
    assert refused.splitlines()[1].endswith("--year 2019") and "--year 1990 | 1991" in refused


def test_a_choice_replaces_the_option_that_left_it_open(run, save):
    refused = run(f"tables {save('age,rate a,rate b' + chr(10) + '60,0.1,0.2')} --column=rate")
    assert refused.err.splitlines()[1].endswith('.csv --column "rate a"')


def test_a_search_tells_like_names_apart_and_puts_whole_words_first(run):
    names = [row["name"] for row in run("tables --search IRS").rows]
    assert len(set(names)) == len(names) and names[0].startswith("IRS")
    first = run("tables --search 'irs 2016 annuitant male'").rows[0]
    assert first["table"] == "soa:3154" and first["name"].endswith("(Annuitant, Male)")


def test_sums_of_the_living_are_doubted(sound, load):
    first, _, living = sound
    with pytest.warns(StrongWarning, match="T_x"):
        load(column("T", first, np.cumsum(1e5 * living[::-1])[::-1]))


def test_titles_below_their_tables(load):
    text = "age,qx\n60,0.1\n61,0.5\nOffice\n\nage,qx\n60,0.2\n61,0.5\nWorks\n"
    assert [load(text, where={"table": t}).qx[0] for t in ("Office", "Works")] == [0.1, 0.2]
    above = text.replace("Works", "Source: made up")
    assert load(above, where={"table": "Office"}).qx[0] == 0.2
