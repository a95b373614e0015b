"""A line of 3-D pieces, running and recorded."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import ndimage

from edge.config import read_config, set_up
from edge.cooling.config import Rig
from hardware.simulated.clock import SimulatedClock
from hardware.simulated.pieces.line import PieceLine
from hardware.simulated.pieces.piece import turned
from hardware.simulated.pieces.run import Run
from shared_models.errors import InputError
from shared_models.messages import RESULT

STATION = """
format = 1
instrument = "station"
device = "station-1"
broker = {url = "mqtt://localhost"}
view = {pixel = "7.5mm", belt_speed = "6mm/s", oven_distance = "60mm", camera_emissivity = 1}
camera = {driver = "simulated"}
encoder = {driver = "simulated"}
gate = [{driver = "simulated", distance = "450mm", longest_item = "120mm"}]
simulation = {piece = "sausage", turn = 0, lanes = 3, fps = 2}

[products.sausage]
food = "sausage"
shape = "cylinder"
size = "24mm"
limit = "90C"
ambient = "20C"
h = 12
emissivity = 0.95
"""


def line_of(clock=None, speed_m_per_s=0.02, **table):
    table = {"piece": "meatball"} | table
    return PieceLine(table, clock or SimulatedClock(100), 0.0075, 0.1, speed_m_per_s, 0.6)


@pytest.fixture(scope="module")
def run():
    return Run({"piece": "nugget", "belt": "mesh", "rows": 32, "columns": 48}, 24)


def test_each_piece_is_seen_where_the_truth_says(run):
    for piece in run.pieces:
        index = round((piece.left_oven_s + 0.28 / 0.02) * 2)
        column = ((run.times_s[index] - piece.left_oven_s) * 0.02 - 0.1) / 0.0075
        labels, _ = ndimage.label(run.frames_c[index] > 55)
        box = ndimage.find_objects(labels)[labels[int(piece.across_m / 0.0075), int(column)] - 1]
        middle = [(side.start + side.stop) / 2 for side in box]
        assert middle == pytest.approx([piece.across_m / 0.0075, column], abs=0.75)
        sides_m = [0.0075 * (side.stop - side.start) for side in box]
        assert sides_m == pytest.approx([piece.width_m, piece.length_m], abs=0.012)


def test_a_run_starts_and_ends_on_an_empty_mesh_that_moves(run):
    assert max(run.frames_c[0].max(), run.frames_c[-1].max()) < 38
    first, later = (run.frames_c[each] - run.frames_c[each].mean() for each in (0, 3))
    assert 2 < np.ptp(first[:, 20:28]) < 8
    assert np.std(later[:, 4:] - first[:, :-4]) < 0.3 < np.std(later - first) / 2


def test_pieces_differ_about_the_target_and_the_probe_reads_warm(run):
    reached_c = np.array([piece.reached_c(50) for piece in run.pieces])
    assert len(set(reached_c)) == 24
    assert reached_c.mean() == pytest.approx(77, abs=2)
    errors_k = np.array([probe_c for *_, probe_c in run.probed(50)]) - reached_c
    assert 0.15 < errors_k.mean() < 0.7
    assert 0.2 < errors_k.std() < 0.8
    assert len(run.probed(50, 0.75)) == 18


def test_the_truth_does_not_depend_on_how_far_it_was_solved():
    first, second = line_of().lay(), line_of().lay()
    assert second.reached_c(900) < second.reached_c(0) - 20
    assert first.reached_c(50) == second.reached_c(50)


def test_a_head_has_cooled_for_longer_than_its_tail():
    """One camera pixel sees every point of an even piece at the same age."""
    table = {
        "piece": "sausage",
        "variation": 0,
        "turn": 0,
        "rows": 16,
        "columns": 40,
        "noise": 0.01,
    }
    run = Run(table | {"lanes": 1, "fps": 1}, 1, pixel_m=0.004, speed_m_per_s=0.004)
    piece = run.pieces[0]
    index, row = round(piece.left_oven_s + 0.18 / 0.004), int(piece.across_m / 0.004)
    assert run.frames_c[index, row, 15] - run.frames_c[index, row, 25] > 0.5
    assert run.frames_c[index - 5, row, 20] == pytest.approx(
        run.frames_c[index + 5, row, 20], abs=0.5
    )


@pytest.mark.parametrize("piece", ["fillet", "ring", "nugget"])
@pytest.mark.parametrize("gap_m", [0.0, 0.02])
def test_pieces_never_overlap_and_touch_only_without_a_gap(piece, gap_m):
    line = line_of(piece=piece, gap=gap_m, rows=48, lanes=4, mishaps=0.3, cook_time=400)
    belt = np.zeros((144, 2000), int)
    for each in (line.lay() for _ in range(16)):
        covered = turned(each.spec.shape(), each.turn_rad, 0.0025)[:, ::-1] >= 0
        top = round((each.across_m - each.width_m / 2) / 0.0025)
        head = round((0.02 * each.left_oven_s - each.length_m / 2) / 0.0025) - 700
        belt[top : top + covered.shape[0], head : head + covered.shape[1]] += covered
    assert belt.max() == 1
    assert (ndimage.label(belt)[1] == 16) == (gap_m > 0)


def test_a_running_line_changes():
    clock = SimulatedClock(100)
    line = line_of(clock, variation=0)
    camera = line.camera()

    def next_made(**changes):
        line.change(**changes)
        clock.sleep(5)
        camera.read()
        return line.pieces()[-1]

    usual = next_made()
    assert usual.reached_c(50) == pytest.approx(77, abs=0.2)
    windy = next_made(h=30)
    assert windy.reached_c(0) == pytest.approx(usual.reached_c(0))
    assert windy.reached_c(200) < usual.reached_c(200) - 2
    assert next_made(h=None, oven="160C").reached_c(50) < 74
    nugget = next_made(piece="nugget", oven=None)
    assert (nugget.name, nugget.reached_c(50)) == ("nugget", pytest.approx(77, abs=0.2))
    with pytest.raises(InputError, match="rows cannot change"):
        line.change(rows=30)
    with pytest.raises(InputError, match=r"simulation\.oven"):
        line.change(oven=20)
    assert next_made().name == "nugget"


def test_probes_and_gates_find_their_piece():
    clock = SimulatedClock(100)
    line = line_of(clock, lanes=1, gap=0.2)
    bench, gate = line.bench(), line.gate(0.5, (0.0, 1.0))
    assert max(bench.read().pixels_c) < 26
    piece = line.pieces()[0]
    assert line.probe_c(piece.across_m + 0.01, piece.left_oven_s + 0.5, 50) == piece.probe_c(50)
    assert line.probe_c(piece.across_m, piece.left_oven_s - 60, 50) is None
    assert bench.read_c() == pytest.approx(20, abs=0.2)
    clock.sleep(piece.left_oven_s + 0.5 / 0.02 - clock.monotonic_s())
    gate.set(True)
    assert list(gate.pushed) == [piece]
    bench.pierce(piece)
    assert bench.read_c() == pytest.approx(piece.reached_c(25), abs=0.2)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"piece": "pie"}, "not one of fillet"),
        ({"speed_m_per_s": 0.0}, "needs a moving belt"),
        ({"piece": "fillet", "rows": 12}, "does not fit"),
        ({"lanes": 9}, "at most 5"),
        ({"piece": "sausage", "scale": 0.5}, "needs pixels of"),
        ({"reached": 95}, "reaches at most"),
        ({"reached": 70, "cook_time": 300}, "not both"),
        ({"core": 70}, "unknown key"),
    ],
)
def test_a_wrong_table_is_refused(table, words):
    with pytest.raises(InputError, match=words):
        line_of(**table)


def test_without_numpy_it_says_what_to_install():
    program = "import sys; sys.modules['numpy'] = None; import hardware.simulated.pieces.line"
    root = Path(__file__).parents[3]
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, cwd=root)
    assert 'InputError: simulation.piece needs numpy; run pip install ".[host]"' in done.stderr


def test_a_station_runs_on_it(tmp_path):
    path, clock = tmp_path / "station.toml", SimulatedClock()
    path.write_text(STATION, "utf-8")
    with set_up(read_config(path), clock) as setup:
        rig = Rig(setup)
        station, results = rig.open(), []
        while clock.monotonic_s() < 90:
            results += [each.fields for each in station.step() if each.what == RESULT]
    found = [rig.simulation.nearest(each["across_m"], each["left_oven_s"]) for each in results]
    assert len(set(found) - {None}) == len(results) >= 3
    assert any(gate.pushed for gate in rig.simulation.gates)
