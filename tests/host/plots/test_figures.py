"""Each command's own example, run as written, with `--plot`."""

import importlib
import shlex
import shutil

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text

from host.cli import PROGRAM
from host.records.store import Store
from tests.conftest import ROOT
from tests.helpers import simple_probes
from tests.helpers.freezer_records import write_table
from tests.helpers.payloads import STREAM, arrive, result


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A copy of the shipped examples."""
    folder = tmp_path_factory.mktemp("examples")
    shutil.copytree(ROOT / "docs/examples", folder, dirs_exist_ok=True)
    return folder


@pytest.fixture
def drawn(corecast, folder, monkeypatch):
    """Runs a command, and gives its answer and its figure. Saving one is tested elsewhere."""
    monkeypatch.chdir(folder)
    figures = []

    def keep(figure, path, **_):
        figures.append(figure)
        path.touch()

    monkeypatch.setattr(Figure, "savefig", keep)
    return lambda *words: (corecast(*words, "--plot", "out.png", "--json").json(), figures.pop())


def example(module):
    commands = [*PROGRAM.commands.values(), *PROGRAM.commands["calibrate"].commands.values()]
    (name,) = [each.module for each in commands if str(each[0]).endswith(f".{module}")]
    text = importlib.import_module(name).EXAMPLE
    return shlex.split(text.replace("\\\n", "").splitlines()[-1])[1:]


def words_in(figure):
    return " ".join(" ".join(text.get_text() for text in figure.findobj(Text)).split())


def line(figure, name):
    """The x and y of the first line whose label starts so."""
    lines = (each for axes in figure.axes for each in axes.lines)
    return next(each for each in lines if each.get_label().startswith(name)).get_xydata().T


@pytest.mark.parametrize(
    ("module", "headline"),
    [
        ("cooling", "core {core_c:.1f} ± {core_u95_k:.1f} °C"),
        ("belt", "1 pass, 0 uncertain, 1 fail"),
        ("flat_field", "spread by {spread_k:.2f} K"),
        ("freezer", "slope {slope_k_per_m:.0f} K/m"),
        ("sensitivity", "{slope_u95_k_per_m:.0f} K/m"),
        ("storage", "growth {log_growth:.2f} log"),
        ("probe", "conductivity {conductivity_w_per_m_k:.3f} ±"),
        ("design_probe", "point probe's errors"),
        ("calibrate_cooling", "Cooling calibration, revision {revision}"),
        ("calibrate_freezer", "Sensor calibration, revision {revision}"),
        ("calibrate_storage", "Storage calibration, revision {revision}"),
        ("calibrate_probe", "Probe calibration, revision {revision}"),
        ("calibrate_sensor", "gain {values[gain]:.5f}"),
    ],
)
def test_the_example_runs_and_its_figure_agrees_with_its_answer(drawn, module, headline):
    answer, figure = drawn(*example(module))
    assert headline.format(**answer) in figure.get_suptitle()
    for axes in figure.axes:
        assert axes.has_data()
        assert any(mark in axes.get_xlabel() + axes.get_ylabel() for mark in ("(", " per "))


def test_the_inspect_example_runs(corecast, folder, monkeypatch):
    monkeypatch.chdir(folder)
    assert corecast(*example("inspect"), "--json").json()["samples"] == 3


def test_the_cooling_papers_points_regress_to_its_core(drawn):
    answer, figure = drawn(*example("cooling"), "--method", "paper")
    x, y = figure.axes[1].lines[0].get_xydata().T
    assert x @ y / (x @ x) == pytest.approx(answer["core_c"], abs=0.01)


def test_the_freezer_papers_line_has_the_mean_slope(drawn):
    answer, figure = drawn(*example("freezer"), "--method", "paper")
    slope_mv_per_s = np.polyfit(*line(figure, "Mean slope"), 1)[0]
    assert slope_mv_per_s == pytest.approx(1e3 * answer["mean_slope_v_per_s"], rel=1e-3)


@pytest.mark.parametrize("kind", ["point", "plane", "sphere", "disc", "needle"])
def test_a_probes_published_line_touches_the_record(drawn, folder, kind):
    words = example("probe")
    if kind != "point":
        settings, end_s = simple_probes.PROBES[kind]
        record = simple_probes.record(simple_probes.response(kind), end_s, noise_k=0.001)
        path = simple_probes.write_record(folder / "simple.csv", record)
        words = ["probe", path, *(f"--{name}={value}" for name, value in settings.items())]
    points, straight = drawn(*words, "--method", "paper")[1].axes[1].lines[:2]
    x, y = points.get_xydata().T
    gaps = np.polyval(np.polyfit(*straight.get_xydata().T, 1), x) / y - 1
    assert np.abs(gaps).min() < 0.1


@pytest.mark.parametrize(
    ("module", "column"),
    [("cooling", "surface_c"), ("freezer", "thermopile_mv"), ("probe", "rise_k")],
)
@pytest.mark.parametrize("values", [[50, 49, 48], [50.0] * 90, [50 + n % 7 for n in range(90)]])
def test_a_spoiled_record_is_drawn_with_its_reason(drawn, folder, module, column, values):
    command, _, *flags = example(module)
    path = write_table(folder / "spoiled.csv", time_s=range(len(values)), **{column: values})
    answer, figure = drawn(command, path, *flags)
    assert figure.get_suptitle().startswith("UNCERTAIN")
    assert answer["reasons"][0] in words_in(figure)
    assert line(figure, "Measured")[1] == pytest.approx(values)


def test_an_empty_belt_shows_a_frame(drawn):
    command, _, *flags = example("belt")
    figure = drawn(command, "plate.npy", *flags)[1]
    assert (figure.get_suptitle()[:8], len(figure.axes[0].images)) == ("No items", 1)


def test_verify_draws_only_the_last_reading_of_a_result(corecast, drawn, tmp_path):
    database = ["--database", tmp_path / "db"]
    with Store(tmp_path / "db") as store:
        arrive(store, map(result, (1, 2)))
    assert "No result" in drawn("verify", *database)[1].get_suptitle()
    for number, reading in ((1, "60"), (2, "68"), (1, "74")):
        corecast("verify", f"{STREAM}-{number}", "--probe", reading, *database)
    assert drawn("verify", *database)[1].get_suptitle().startswith("1 of 2 checks")


def test_the_belts_places_span_the_pictures_width(drawn, folder):
    _, figure = drawn(*example("belt"))
    (places,) = (axes for axes in figure.axes if axes.get_ylabel().startswith("Across"))
    assert places.get_ylim() == pytest.approx((10 * np.load(folder / "frames.npy").shape[1], 0))
