"""Ranges, repeated arguments and their plots."""

import matplotlib
import numpy as np
import openpyxl
import pytest

from formwright.calc import plot
from geoforms import shaft, shell

SOIL = "calc shaft.pressure radius=3 unit_weight=19"


def test_a_range_holds_the_decimals_themselves(run):
    result = run(f"{SOIL} phi_deg=30 depth=0:1:11 --json").json
    assert result["depth"] == [n / 10 for n in range(11)]
    assert result["pressure"] == shaft.pressure(result["depth"], 3, 19, 30).tolist()


def test_a_logarithmic_range(run):
    result = run("calc shell.collapse_load k=1e-4:1:9:log base=free --json").json
    assert result["k"][::2] == [1e-4, 1e-3, 1e-2, 0.1, 1]
    assert result["f"] == pytest.approx(shell.collapse_load(np.geomspace(1e-4, 1, 9), "free"))


@pytest.mark.parametrize("typed", ["0:20ft:3", "0ft:20:3", "0m:20ft:3"])
def test_a_range_is_shown_in_the_unit_that_was_typed(run, typed):
    outcome = run(f"{SOIL} phi_deg=30 depth={typed} --out -")
    depths = outcome.column(next(iter(outcome.rows[0])))
    assert depths == [0, 10, 20] and "depth [ft]" in outcome.out
    assert outcome.column("pressure [kPa]") == shaft.pressure([0, 3.048, 6.096], 3, 19, 30).tolist()


@pytest.mark.parametrize("more", ["", "--digits 20"])
def test_every_combination_is_computed_with_its_own_inputs(run, more):
    command = f"{SOIL} depth=5:15:3 phi_deg=25 phi_deg=35 hoop_ratio=default hoop_ratio=1 --out -"
    rows = run(f"{command} {more}").rows
    assert len({tuple(row.values()) for row in rows}) == 12
    for row in rows:
        ratio = None if row["hoop_ratio"] == "default" else float(row["hoop_ratio"])
        depth, phi = float(row["depth [m]"]), float(row["phi_deg [deg]"])
        expected = shaft.pressure(depth, 3, 19, phi, hoop_ratio=ratio)
        assert float(row["pressure [kPa]"]) == pytest.approx(expected, rel=1e-14)


def test_a_sweep_longer_than_a_batch_keeps_its_order(run):
    result = run("calc shell.collapse_load k=0:1:5001 base=free base=clamped --json").json
    assert result["f"] == pytest.approx(shell.collapse_load(result["k"], result["base"]), rel=1e-14)


def test_a_sweep_as_a_workbook(run):
    assert run(f"{SOIL} phi_deg=30 depth=0:10:2 --out sweep.xlsx").status == 0
    header, *rows = openpyxl.load_workbook("sweep.xlsx").active.values
    assert header == ("depth [m]", "pressure [kPa]")
    assert rows[1] == pytest.approx((10, shaft.pressure(10, 3, 19, 30)), rel=1e-15)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("depth=0:30 phi_deg=30", "START:STOP:COUNT"),
        ("depth=0:30:0.5 phi_deg=30", "number of points"),
        ("depth=0:30:1 phi_deg=30", "2 or more"),
        ("depth=0:30:5:log phi_deg=30", "zero"),
        ("depth=0:30:99999999999999 phi_deg=30", "at most 1,000,000"),
        ("depth=0:30:100000 phi_deg=2:40:100000", "limit is 1,000,000"),
        ("depth=0:30:10001 phi_deg=30 --digits 20", "limit with --digits is 10,000"),
        ("depth=10 phi_deg=30:120:4", "in the case phi_deg = 90 deg"),
        ("depth=10 phi_deg=30 --plot p.png", "an input that varies"),
        ("depth=0:9:10 phi_deg=30 --plot p.bmp", ".png, .svg or .pdf"),
        ("depth=0:9:99 phi_deg=2:40:25 --plot p.png", "at most 24"),
        ("depth=0:9:10 phi_deg=30 --plot p.png --out no/such.csv", "no folder"),
        ("depth=0:9:10 phi_deg=30 --sheet s.html", "one case"),
    ],
)
def test_a_bad_sweep_is_refused_and_leaves_nothing(run, tmp_path, words, cause):
    assert cause in run(f"{SOIL} {words}").refusal
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "start"), [("p.png", b"\x89PNG"), ("p.SVG", b"<?xml"), ("p.pdf", b"%PDF")]
)
def test_a_plot_is_in_the_format_of_its_name(run, tmp_path, name, start):
    assert run(f"{SOIL} depth=0:30:31 phi_deg=30 --plot {name}").status == 0
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.fixture
def figure(run, monkeypatch):
    def drawn(command):
        figures = []
        monkeypatch.setattr(plot, "write_plot", lambda study, *_: figures.append(plot.draw(study)))
        assert run(command, "--plot", "p.png").status == 0
        return figures[0]

    return drawn


def test_depth_runs_down_and_each_curve_has_its_own_label(figure):
    (panel,) = figure(f"{SOIL} depth=0:30:31 phi_deg=25 phi_deg=35 cohesion=0 cohesion=5").axes
    assert panel.yaxis_inverted()
    assert (panel.get_xlabel(), panel.get_ylabel()) == ("pressure [kPa]", "depth [m]")
    curves = dict(zip(*reversed(panel.get_legend_handles_labels()), strict=True))
    pressure, depth = curves["phi_deg = 35 deg, cohesion = 0 kPa"].get_data()
    assert len(curves) == 4 and pressure == pytest.approx(shaft.pressure(depth, 3, 19, 35))


def test_any_other_input_runs_across(figure):
    (panel,) = figure("calc shell.collapse_load k=0.001:1:20:log base=free").axes
    assert (panel.get_xlabel(), panel.get_xscale(), panel.yaxis_inverted()) == ("k", "log", False)


def test_choices_alone_are_plotted_as_points(figure):
    (panel,) = figure("calc shell.collapse_load k=0.02 base=free base=clamped").axes
    assert [each.get_text() for each in panel.get_xticklabels()] == ["free", "clamped"]
    assert panel.lines[0].get_ydata() == pytest.approx(
        shell.collapse_load(0.02, ["free", "clamped"])
    )


def test_a_plot_says_where_it_leaves_infinity_out(figure):
    panels = figure("calc shell.mechanism k=0.001:0.1:20 base=free").axes
    noted = {panel.get_ylabel() for panel in panels if panel.texts}
    assert "upper_hinge" in noted and "pivot" not in noted


def test_a_result_that_only_repeats_an_input_gets_no_panel(figure):
    panels = figure("calc tube.from_height height=1:2:5 top_pressure=5 unit_weight=12").axes
    drawn = {panel.get_ylabel().split()[0] for panel in panels}
    assert drawn == {"perimeter", "tension", "contact_width", "width", "area"}


def test_a_plot_needs_no_latex_whatever_the_users_settings(run, tmp_path, monkeypatch):
    monkeypatch.setitem(matplotlib.rcParams, "text.usetex", True)
    monkeypatch.setenv("PATH", "")
    command = "calc shaft.pressure depth=0:9:3 radius=3 unit_weight=19 phi=30 --plot p.svg"
    assert run(command).status == 0 and "hoop_ratio" in (tmp_path / "p.svg").read_text("utf-8")


def test_a_default_formula_is_given_with_its_value(run):
    command = "calc shaft.pressure depth=1:9:3 radius=3 unit_weight=19 phi=30"
    assert "hoop_ratio is 0.5 from its formula" in run(command).out
    assert "hoop_ratio is 0.5 to 1 from its formula" in run(command, "phi=0").out
