"""`corecast tell` and `record`."""

from host.reading import read_log
from shared_models.messages import alert, recording
from tests.helpers.plants import DEVICE


def test_the_product_and_lot_are_set_before_measuring(plant, corecast):
    words = ("--product", "burger", "--lot", "=1+1", "--operator", "Zoë", "--measure", "--json")
    told = corecast("tell", "--device", DEVICE, *words).json()
    assert told["outcome"] == "accepted"
    assert [each["command"] for each in told["answers"]] == ["choose_product", "measure"]
    assert plant.tally.job[:4] == ("burger", 0, "=1+1", "Zoë")
    assert plant.tally.measured == ["=1+1"]
    corecast("tell", "--device", DEVICE, "--lot", "", "--measure")
    assert plant.tally.job[2:4] == (None, "Zoë")


def test_nothing_is_measured_after_a_refusal(plant, corecast):
    told = corecast("tell", "--device", DEVICE, "--product", "ham", "--measure")
    assert told.status == 1
    assert "refused the product: the device has no product 'ham'" in told.out
    assert plant.tally.measured == []


def test_a_command_needs_something_to_say_and_a_device_to_hear_it(idle_plant, corecast):
    assert "nothing to tell" in corecast("tell", "--device", DEVICE).refusal()
    assert "is offline" in corecast("tell", "--device", DEVICE, "--measure").refusal()


def test_recordings_are_saved_and_never_overwritten(plant, corecast, tmp_path):
    words = ("record", "--device", DEVICE, "--count", 2, "--out", tmp_path / "run.csv")
    saved = corecast(*words, "--json").json()["recordings"]
    assert [each["samples"] for each in saved] == [2, 2]
    assert read_log(tmp_path / "run-1.csv").temperature_c("surface").tolist() == [80, 1]
    assert read_log(tmp_path / "run-2.csv").temperature_c("surface").tolist() == [80, 0]
    assert "run-1.csv exists" in corecast(*words).refusal()


def test_a_recording_that_cannot_be_had_says_why(plant, corecast, tmp_path):
    def record(out, *more):
        return corecast("record", "--device", DEVICE, "--out", tmp_path / out, *more).refusal()

    assert "refused to record: it has no choice" in record("run.csv", "--duration", "1min")
    assert "folder that exists" in record("absent/run.csv")
    plant.tally.record = lambda *_: None
    assert "sent 0 of 1 recordings" in record("run.csv", "--wait", "0.1")


def test_a_recording_that_is_given_up_ends_the_wait(plant, corecast, tmp_path):
    def give_up(*_):
        plant.tally.due.append(alert("recording_failed", "The probe is loose."))

    plant.tally.record = give_up
    refusal = corecast("record", "--device", DEVICE, "--out", tmp_path / "run.csv").refusal()
    assert "line-2 says: The probe is loose." in refusal


def test_a_recording_too_large_to_send_is_owned_up_to(plant, corecast, tmp_path):
    huge = recording([("surface_c", [80.123456] * 100_000)])
    assert huge.fields["alert"] == "recording_failed"
    plant.tally.record = lambda *_: plant.tally.due.append(huge)
    refusal = corecast("record", "--device", DEVICE, "--out", tmp_path / "run.csv").refusal()
    assert "line-2 says: 100000 samples are too many" in refusal


def test_what_was_measured_beside_a_recording_is_kept(plant, corecast, tmp_path):
    made = recording([("time_s", [1]), ("rise_k", [0.5])], {"power_w": 0.041, "baseline_c": 21.5})
    plant.tally.record = lambda *_: plant.tally.due.append(made)
    words = ("record", "--device", DEVICE, "--out")
    assert "1 samples, at 0.041 W, from 21.5 °C." in corecast(*words, tmp_path / "a").out
    assert (tmp_path / "a").read_text() == "time_s,rise_k,power_w,baseline_c\n1,0.5,0.041,21.5\n"
    (saved,) = corecast(*words, tmp_path / "b", "--json").json()["recordings"]
    assert (saved["power_w"], saved["lag_s"]) == (0.041, None)
