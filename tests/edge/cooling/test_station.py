import math
from types import SimpleNamespace

import pytest

from edge.config import read_config, set_up
from edge.cooling.belt import Belt, read_view
from edge.cooling.config import TEMPLATE, Rig, read_product
from edge.cooling.probing.probed_runs import ProbedRuns
from edge.cooling.rejecting.gate import Gate
from edge.cooling.station import Station
from edge.files import read_toml
from edge.products import Job
from hardware.simulated.camera import Dropout, Optics, Shutter, SimulatedCamera
from hardware.simulated.clock import SimulatedClock
from hardware.simulated.conveyor import Conveyor, Motion, SimulatedGate, TrueItem
from hardware.simulated.cooling import Product
from shared_models.coefficients import CoefficientSet
from shared_models.cooling import Estimator, read_line
from tests.helpers.sets import sausage_set

SAUSAGE = Product("cylinder", 0.036, 0.38, 1070, 3350, 20, 10, emissivity=0.95)
RAW, DONE = 55, 84


class Bench:
    """The template's station, with one gate 450 mm from the oven and an item every 25 s."""

    def __init__(self, cores_c, stops=(), disturbances=(), gate_m=0.45, mounted=None, probed=None):
        table = read_toml(TEMPLATE)
        self.clock = SimulatedClock()
        items = [TrueItem(0.09, 25 * n, 0.1, 0.036, core) for n, core in enumerate(cores_c)]
        conveyor = Conveyor(SAUSAGE, Motion(0.006, stops), items)
        camera = SimulatedCamera(conveyor, self.clock, Optics(0.0075, 0.06, fps=4), disturbances)
        camera = mounted(camera) if mounted else camera
        self.gate = SimulatedGate(conveyor, self.clock, gate_m)
        belt = Belt(
            read_view(table["view"]), Estimator(read_line(table["products"]["sausage"])), 24, 32
        )
        gates = [Gate(self.gate, gate_m, (-math.inf, math.inf))]
        self.station = Station(camera, belt, gates, self.clock, "sausage", "sim", probed)

    def run(self, until_s):
        messages = []
        while self.clock.monotonic_s() < until_s:
            messages += self.station.step()
        self.alerts = [message.fields for message in messages if message.what == "alert"]
        results = [message.fields for message in messages if message.what == "result"]
        return [(result["verdict"], result["reject"]) for result in results]

    def pushed_c(self):
        return [item.core_c for item in self.gate.pushed]


def test_only_the_item_that_did_not_pass_is_pushed_off():
    bench = Bench([DONE, RAW, DONE])
    assert bench.run(140) == [("pass", False), ("fail", True), ("pass", False)]
    assert bench.pushed_c() == [RAW]
    assert bench.station.status() == {
        "health": "ok",
        "sensor": "sim",
        "missed_rejects": 0,
        "judged_by": "described",
        **dict.fromkeys(["probe_delay_s", "teaching_wanted", "teaching_taken"]),
    }
    assert not bench.alerts


def test_the_gate_waits_out_a_belt_stop():
    bench = Bench([RAW, DONE], stops=[(62, 92)])
    bench.run(91)
    assert (bench.gate.on, bench.pushed_c()) == (False, [])
    bench.run(110)
    assert bench.pushed_c() == [RAW]


@pytest.mark.parametrize("fault", [Dropout(5, 75), Shutter(5, 75, 0)])
def test_a_camera_fault_shows_and_nothing_goes_by_unseen(fault):
    bench = Bench([RAW, RAW + 1, *[DONE] * 6], disturbances=[fault])
    bench.run(10)
    assert "camera fault" in bench.station.status()["health"]
    bench.run(190)
    pushed_c = bench.pushed_c()
    assert pushed_c[:2] == [RAW, RAW + 1]
    assert "camera" not in bench.station.status()["health"]
    assert bench.run(230)[-1] == ("pass", False)
    assert bench.pushed_c() == pushed_c


def test_nothing_gets_by_if_the_belt_starts_while_the_station_is_blind():
    bench = Bench([50, 51, 52], stops=[(40, 60)], disturbances=[Dropout(50, 110)])
    bench.run(190)
    assert bench.pushed_c() == [50, 51, 52]


def test_what_the_gates_took_during_a_probed_run_is_not_counted_as_missed(monkeypatch):
    monkeypatch.setattr("edge.cooling.probing.probed_runs._PATIENCE_S", 60)
    unused = SimpleNamespace(call=lambda _wanted: None, read_c=lambda: 20.0)
    bench = Bench([50, 51, 52], probed=ProbedRuns(unused, 8, 32))
    bench.run(50)
    bench.station.record(1, None)
    judged = bench.run(190)
    assert bench.pushed_c() == [50, 51, 52]
    assert {reject for _, reject in judged} == {True}
    assert bench.station.status()["missed_rejects"] == 0


def test_nothing_gets_by_a_camera_that_is_turned_round():
    class TurnedRound:
        def __init__(self, camera):
            self._camera = camera

        def read(self):
            frame = self._camera.read()
            return frame._replace(pixels_c=frame.pixels_c[::-1])

    bench = Bench([RAW, RAW + 1], mounted=TurnedRound)
    bench.run(120)
    assert bench.pushed_c() == [RAW, RAW + 1]
    assert "turned the wrong way" in bench.station.status()["health"]


def test_items_of_a_far_smaller_product_are_no_crumbs():
    bench, ham = Bench([RAW]), read_toml(TEMPLATE)["products"]["sausage"] | {"size": "200mm"}
    bench.station.use(Job("ham", 0, None, None, Estimator(read_line(ham))))
    assert bench.run(90) == [("uncertain", True)]
    assert bench.pushed_c() == [RAW]


@pytest.mark.parametrize(("emissivity", "doubts"), [(0.93, 0), (0.85, 1)])
def test_a_set_does_not_change_how_the_camera_is_read(emissivity, doubts):
    usual = sausage_set()
    pushed = CoefficientSet("cooling", 1, usual.values | {"emissivity": emissivity})
    model = read_product({"limit": 71}, {}, pushed, "")
    assert (model.line.emissivity, len(model.unsuited)) == (0.95, doubts)


def test_an_item_that_reaches_the_gate_before_its_verdict_is_pushed_off():
    bench = Bench([RAW], gate_m=0.31)
    bench.run(65)
    assert bench.pushed_c() == [RAW]


def test_stopping_reports_what_is_in_view_and_switches_the_gate_off():
    bench = Bench([RAW, RAW, RAW])
    reported = bench.run(75)
    assert bench.gate.on
    assert len(reported) == 1
    assert [message.what for message in bench.station.finish()] == ["result", "result", "alert"]
    bench.station.close()
    assert (bench.gate.on, bench.station.status()["missed_rejects"]) == (False, 2)


def test_a_simulated_tray_is_as_old_as_the_view_says(tmp_path):
    text = TEMPLATE.read_text("utf-8").partition("[[gate]]")[0]
    path = tmp_path / "tray.toml"
    path.write_text(text.replace('"6mm/s"', '0\ntray_delay = "20s"'), "utf-8")
    with set_up(read_config(path), SimulatedClock()) as setup:
        station = Rig(setup).open()
    messages = [message for _ in range(320) for message in station.step()] + station.finish()
    assert [each.fields["core_c"] for each in messages] == pytest.approx([71] * 3, abs=0.3)
    for each in messages:  # But it lay there at the start, so the station cannot know that.
        assert "age is unknown" in each.fields["reasons"][0]
