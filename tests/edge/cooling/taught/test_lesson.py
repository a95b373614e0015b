import json

import pytest

from edge.config import read_config, set_up
from edge.cooling.config import Rig
from edge.cooling.probing.example import read_recording
from edge.cooling.probing.thermocouple import Plateau
from hardware.simulated.clock import SimulatedClock
from shared_models.errors import InputError
from tests.helpers.teaching import patty_set

CONFIG = """format = 1
instrument = "station"
device = "station-1"
broker.url = "mqtt://localhost"
camera.driver = "simulated"
view = {pixel = "7.5mm", belt_speed = "20mm/s", oven_distance = "100mm"}
products.patty = {food = "ground-beef", limit = "60C"}
products.other = {limit = "60C"}
simulation = {piece = "patty", scale = 0.7, rows = 44, columns = 56, fps = 2, emissivity = 1}
"""


class Line:
    def __init__(self, folder, text=CONFIG):
        (folder / "station.toml").write_text(text)
        (folder / "patty.json").write_text(json.dumps(patty_set().as_dict()))
        self.clock, self.messages = SimulatedClock(), []
        with set_up(read_config(folder / "station.toml"), self.clock) as setup:
            self.rig, self.products, self.state = Rig(setup), setup.products, setup.state
            self.station = self.rig.open()

    def run(self, seconds, until=lambda: False):
        end_s = self.clock.monotonic_s() + seconds
        while self.clock.monotonic_s() < end_s and not until():
            self.messages += self.station.step()

    def said(self, what):
        return [message.fields for message in self.messages if message.what == what]

    def pointed(self):
        self.frame = self.station.frame()
        return json.loads(self.frame["teaching"])["piece"] if self.frame else None


def taught(text=CONFIG):
    return text.replace('"ground-beef",', '"ground-beef", calibration = "patty.json",')


def test_the_thermocouple_reads_the_pieces_that_the_station_points_to(tmp_path):
    line = Line(tmp_path, CONFIG + 'core.driver = "simulated"\n')
    line.station.teach(3, 40.0)
    checked = 0
    while line.station.status()["teaching_wanted"]:
        line.run(90, lambda seen=checked: len(line.said("recording")) > seen)
        piece, probe_c, setting = read_recording(line.said("recording")[checked]["csv"])
        true = line.rig.simulation.nearest(piece.across_m, piece.left_oven_s)
        assert (setting.probe_delay_s, probe_c) == (40, pytest.approx(true.reached_c(40), abs=0.4))
        checked += 1
    assert checked == 3
    assert {result["verdict"] for result in line.said("result")} == {"uncertain"}


def test_typed_readings_are_recorded_and_corrected_while_judging_goes_on(tmp_path):
    line = Line(tmp_path, taught())
    line.station.teach(2, 45.0)
    line.run(60, line.pointed)
    piece = json.loads(line.frame["teaching"])["piece"]
    assert piece["probe_in_s"] > 15
    assert 1 <= piece["lane"] <= piece["lanes"]
    (box,) = (item for item in json.loads(line.frame["items"]) if item.get("pointed"))
    assert box["row"] * 0.0075 == pytest.approx(piece["across_m"], abs=0.01)
    with pytest.raises(InputError, match="still in the picture"):
        line.station.take_reading(piece["number"], 70.0)
    with pytest.raises(InputError, match="being taught already"):
        line.station.teach(5, 45.0)
    line.run(piece["probe_in_s"])
    line.station.take_reading(piece["number"], 47.0)
    line.station.take_reading(piece["number"], 74.0)
    with pytest.raises(InputError, match="piece 99 is not among"):
        line.station.take_reading(99, 74.0)
    line.run(1)
    assert [told["probe_c"] for told in line.said("recording")] == [47, 74]
    assert line.station.status()["teaching_taken"] == 1
    assert any(result["verdict"] == "pass" for result in line.said("result"))
    line.products.choose("other")
    line.station.use(line.products.job)
    status = line.station.status()
    assert (status["teaching_wanted"], status["judged_by"]) == (None, "nothing")


def test_a_changed_line_raises_one_alert_and_a_new_lot_does_not_clear_it(tmp_path):
    line = Line(tmp_path, taught().replace("emissivity = 1", "emissivity = 1, h = 6"))
    line.run(50)
    line.products.set_lot("L2")
    line.station.use(line.products.job)
    assert line.station.status()["health"] == "the line has changed since it was taught"
    line.run(15)
    (told,) = line.said("alert")
    assert (told["alert"], "weaker air" in told["text"]) == ("line_changed", True)
    assert len(line.said("result")) > 16


def test_a_restart_does_not_clear_a_changed_line_but_usual_pieces_do(tmp_path):
    line = Line(tmp_path, taught().replace("emissivity = 1", "emissivity = 1, h = 6"))
    line.run(50)
    line.state.flush()
    line = Line(tmp_path, taught())
    assert line.station.status()["health"] == "the line has changed since it was taught"
    line.run(55)
    verdicts = [result["verdict"] for result in line.said("result")]
    assert (verdicts[:7], verdicts[-1]) == (["uncertain"] * 7, "pass")


def test_a_set_for_another_picture_is_announced_once(tmp_path):
    line = Line(tmp_path, taught().replace("rows = 44", "rows = 36"))
    line.run(3)
    assert [each["alert"] for each in line.said("alert")] == ["set_unusable"]
    assert "a picture's width" in line.station.status()["health"]


def test_a_lesson_that_can_use_no_piece_says_why(tmp_path):
    line = Line(tmp_path, CONFIG.replace("emissivity = 1", "emissivity = 1, gap = 0"))
    line.station.teach(3, 40.0)
    line.run(150, lambda: line.said("alert"))
    assert [each["alert"] for each in line.said("alert")] == ["lesson_stalled"]
    assert "the lesson can use no piece" in line.said("alert")[0]["text"]


def test_a_tip_that_stays_in_a_steriliser_gives_no_reading(tmp_path):
    line = Line(tmp_path, CONFIG + 'core.driver = "simulated"\n')
    line.station.teach(1, 40.0)
    line.run(60, line.pointed)
    line.run(1)
    line.station._probe.read_c = lambda: 82.0
    line.run(40)
    assert line.said("recording") == []


def test_a_delay_that_leaves_no_time_to_probe_is_refused(tmp_path):
    with pytest.raises(InputError, match="give at least 36 s"):
        Line(tmp_path).station.teach(40, 25.0)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (taught().replace('"20mm/s"', '"25mm/s"'), "patty: .* a belt speed of 20 mm/s, but"),
        (CONFIG.replace('"20mm/s"', '0, tray_delay = "5s"'), "only a product on a running belt"),
        (
            CONFIG.replace('{limit = "60C"', '{size = "9mm", limit = "60C"'),
            "other.shape is missing",
        ),
        (CONFIG.replace("ground-beef", "gravel"), "products.patty.food"),
    ],
    ids=range(4),
)
def test_a_product_that_cannot_be_judged_is_refused_at_start(tmp_path, text, said):
    with pytest.raises(InputError, match=said):
        Line(tmp_path, text)


def test_a_thermocouple_counts_only_once_it_has_moved_and_settled():
    left_in, pushed_in = Plateau(), Plateau()
    steady_c = []
    for tick in range(40):
        left_in.add(tick / 4, 75.0)
        pushed_in.add(tick / 4, 75 - 55 * 0.5**tick)
        steady_c.append(pushed_in.steady_c())
    assert left_in.steady_c() is None
    assert next(filter(None, steady_c)) == pytest.approx(75, abs=0.1)
