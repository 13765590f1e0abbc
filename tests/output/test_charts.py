"""A chart shows every case, from the command line and from Python alike."""

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure
from pytest import approx

import zinsfuss as z


@pytest.fixture
def figures(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    saved = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: saved.append(figure))
    return saved


def passes_through(panel, x, y):
    lines = (line for line in panel.lines if len(line.get_xdata()) > 2)
    return any(np.interp(x, *line.get_data()) == approx(y, rel=1e-4) for line in lines)


@pytest.mark.parametrize(
    "more, along",
    [
        ("--age 50:80:10 --rate 2%:6%", "rate"),
        ("--age 30,50,70 --rate 2%,7% --from 3%,5% --method auto,AH", "rate"),
        ("--age 30:50 --rate 2% --from 4% --method poukka", "rate"),
        ("--age 50:80:10 --rate 4%", "age"),
        ("--age 20:90 --rate 2%,4%", "age"),
        ("--age 50:80:10 --curve 1y=2%,90y=3%", "age"),
    ],
)
def test_every_result_lies_on_a_line(run, figures, more, along):
    found = run(f"annuity --table hm {more} --plot a.png")
    places = np.array(found.numbers(along)) * (100 if along == "rate" else 1)
    for x, y in zip(places, found.numbers("value"), strict=True):
        assert passes_through(figures[0].axes[0], x, y)


def test_survival_under_de_moivre_is_a_straight_line_for_each_age(run, figures):
    run("survival --table de-moivre:omega=100 --age 50,80 --term 0:20:5 --plot a.png")
    for age, line in zip((50, 80), figures[0].axes[0].lines, strict=True):
        assert line.get_ydata() == approx(1 - np.arange(0, 21, 5) / (100 - age))


def test_each_age_is_named(run, figures):
    run("annuity --table hm --age 50,30 --rate 2%:6% --plot a.png")
    assert [text.get_text() for text in figures[0].legends[0].texts] == ["age 50", "age 30"]
    run("pension --table sult --age 60:66:2 --rate 3%,4% --monthly 900 --plot a.png")
    titles = [panel.get_title() for panel in figures[1].axes if panel.get_title()]
    assert titles == ["age 60", "age 62", "age 64", "age 66"]


@pytest.mark.parametrize(
    "line, call",
    [
        ("annuity --table hm --age 40 --rate 2% --from 4%", lambda: z.move("hm", 40, 0.02, 0.04)),
        (
            "reserve --table hm --age 40 --rate 2%,4% --term 9",
            lambda: z.reserve("hm", 40, [0.02, 0.04], term=9),
        ),
        (
            "interpolate --known 3%=22.775 --known 5%=16.454 --rate 4%",
            lambda: z.interpolate({0.03: "22.775", 0.05: "16.454"}, 0.04),
        ),
        (
            "liability --known 4%=121.9m --duration 14 --rate 3%",
            lambda: z.liability({"4%": "121.9m"}, 0.03, duration=14),
        ),
        (
            "pension --table sult --age 65 --monthly 1200 --lump-sum 180k",
            lambda: z.pension("sult", 65, monthly=1200, lump_sum=180_000),
        ),
        ("cashflow flows.csv --rate 2%,4%", lambda: z.cashflow({1: 5, 2: 5, 9: 105}, [0.02, 0.04])),
        ("curve 1y=2%,10y=3%", lambda: z.curve({1: 0.02, 10: 0.03})),
        ("survival --table hm --age 60 --term 0,9", lambda: z.survival("hm", 60, [0, 9])),
        ("k-table --table hm", lambda: z.k_table("hm")),
    ],
)
def test_python_draws_what_the_command_draws(run, save, figures, line, call):
    save("time,amount\n1,5\n2,5\n9,105\n", "flows.csv")
    assert run(f"{line} --plot a.png").code == 0
    ours, theirs = call().plot("b.png").lines, figures[0].axes[0].lines
    assert len(ours) == len(theirs) > 0
    for one, other in zip(ours, theirs, strict=True):
        assert one.get_xydata() == approx(other.get_xydata())


LAWS = "de-moivre:omega=100", "de-moivre:omega=80"


def test_cases_on_their_own_tables_have_their_own_lines(figures):
    lines = z.survival(list(LAWS), 60, [[5], [10]]).plot("a.png").lines
    assert [line.get_label() for line in lines] == ["age 60, row 0", "age 60, row 1"]
    assert lines[0].get_ydata() == approx([35 / 40, 30 / 40])
    assert lines[1].get_ydata() == approx([15 / 20, 10 / 20])
    lines = z.move(list(LAWS), [[60], [70]], 0.0).plot("a.png").lines
    assert [line.get_label() for line in lines] == ["rate 0%, row 0", "rate 0%, row 1"]
    assert lines[1].get_ydata() == approx([9.5, 4.5])


def test_each_reserve_ends_at_its_own_term_and_sum(figures):
    frame = z.reserve("sult", 40, 0.04, kind="endowment", term=[5, 10], amount=[100, 300])
    ends = [line.get_xydata()[-1] for line in frame.plot("a.png").lines[:2]]
    assert np.array(ends) == approx(np.array([[5, 100], [10, 300]]))


def test_each_lump_sum_has_its_own_panel(figures):
    z.pension("sult", 65, monthly=1000, lump_sum=[120_000, 240_000]).plot("a.png")
    panels = figures[0].axes[:2]
    assert [panel.get_title() for panel in panels] == ["row 0", "row 1"]
    assert [panel.lines[0].get_ydata()[0] for panel in panels] == [120_000, 240_000]
    assert "120,000" not in figures[0].texts[0].get_text()


@pytest.mark.parametrize(
    "more", [{"duration": [14, 15]}, {"duration": 14, "years": [1, 2], "paid": 0}]
)
def test_a_chart_or_a_memo_of_a_liability_is_of_one_plan(more):
    plans = z.liability({"4%": "121.9m"}, 0.03, **more)
    for result in plans, plans.columns():
        with pytest.raises(z.ZinsfussError, match="one plan at a time"):
            result.plot("a.png")
    with pytest.raises(z.ZinsfussError, match="one plan at a time"):
        plans.explain()


def test_without_a_path_the_figure_is_pyplots():
    matplotlib.use("agg")
    panel = z.move("sult", [60, 70], 0.04).plot()
    assert pyplot.gcf() is panel.figure
    pyplot.close(panel.figure)


def test_a_result_whose_command_has_no_chart_says_so():
    with pytest.raises(z.ZinsfussError, match="no chart"):
        z.commutation("sult", 0.04).plot()


def test_a_chart_of_large_payments_says_what_it_shows_in_plain_figures():
    panel = z.cashflow({1: 4e6, 20: 4e7}, [0.01, 0.06]).plot()
    panel.figure.canvas.draw()
    assert panel.figure.texts[0].get_text().startswith("Present value of the payments")
    assert "25m" in [tick.get_text() for tick in panel.get_yticklabels()]
    assert not panel.yaxis.get_offset_text().get_text()
