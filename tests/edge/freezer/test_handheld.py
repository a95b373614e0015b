import math

import pytest

from hardware.interfaces import BUTTON, SensorError
from hardware.simulated.freezer import heater_step, uniform_block
from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError
from tests.handhelds import bench


def test_a_frozen_pack_passes_early_after_a_countdown(tmp_path):
    with bench(tmp_path) as rig:
        result = rig.next_message().fields
        assert list(dict.fromkeys(screen.word for screen in rig.screens)) == [
            *("WAIT", "READY", "HOLD", "PASS")
        ]
        counted = [screen.seconds_left for screen in rig.screens if screen.word == "HOLD"]
        assert counted == list(range(60, counted[-1] - 1, -1))
        assert result["held_s"] < 60
        assert rig.clock.monotonic_s() - result["held_s"] == pytest.approx(
            rig.store.pressed[0][0], abs=0.2
        )
        rig.run(11)
        assert rig.screens[-1].word == "WAIT"  # The PASS is gone before the next pack.


@pytest.mark.parametrize(
    ("pack", "word", "reason"),
    [
        ('frozen_for = "2h"', "FAIL", "above the limit"),
        ('fault = "lift"', "RETRY", "lifted"),
        ('fault = "slip"', "RETRY", "slipped"),
        ('fault = "clipping"', "RETRY", "clipped"),
        ('fault = "drifting-block"', "RETRY", "drifting"),
        ('packaging = "5mm"', "RETRY", "too thick"),
    ],
)
def test_what_must_not_pass_is_named(tmp_path, pack, word, reason):
    with bench(tmp_path, f"{{ {pack} }}") as rig:
        assert reason in rig.next_message().summary
        assert rig.screens[-1].word == word


@pytest.mark.parametrize(("fault", "reason"), [("warm-block", "too warm"), ("too-soon", "READY")])
def test_a_press_before_ready_is_refused_once(tmp_path, fault, reason):
    with bench(tmp_path, f'{{}}, {{ fault = "{fault}" }}') as rig:
        rig.next_message()
        assert reason in rig.next_message().summary
        assert rig.screens[-1].word == "RETRY"
        assert rig.run(100) == []


def test_the_operator_picks_the_product_and_scans_a_lot(tmp_path):
    with bench(tmp_path) as rig:
        rig.typed = [BUTTON, "0109501101\x1d10AB ", "/operator Zoë"]
        rig.run(0.2)
        assert rig.job[:4] == ("cod-block", 0, "0109501101 10AB", "Zoë")
        assert rig.screens[-1][2:4] == ("cod-block", "0109501101 10AB")
        for entry in ("/product pie", "/prodcut", "x" * 101, "\x1b[2J"):
            rig.typed = [entry]
            rig.run(0.2)
            assert rig.screens[-1].detail.startswith("Not changed")
        rig.typed = ["/product beef-block", "/lot"]
        rig.run(0.2)
        assert rig.job[:4] == ("beef-block", 0, None, "Zoë")


def test_in_mid_check_a_lot_waits_and_the_button_cancels(tmp_path):
    with bench(tmp_path) as rig:
        rig.run(18)
        rig.typed = ["next-lot"]
        rig.run(1)
        assert (rig.handheld.busy(), rig.job.lot) == (True, None)
        rig.typed = [BUTTON]
        assert "Cancelled" in rig.next_message().summary
        rig.step()
        assert rig.job[:3] == ("beef-block", 0, "next-lot")


def unplugged():
    raise SensorError("no answer")


@pytest.mark.parametrize("broken", [unplugged, lambda: math.nan])
def test_a_lost_sensor_ends_the_check_and_is_reported_until_it_returns(tmp_path, broken):
    with bench(tmp_path) as rig:
        rig.run(18)
        rig.store.read_c = broken
        assert "stopped answering" in rig.next_message().summary
        assert rig.handheld.status()["health"].startswith("sensor fault")
        del rig.store.read_c
        rig.step()
        assert rig.handheld.status()["health"] == "ok"


def test_a_broken_panel_does_not_stop_a_check(tmp_path):
    with bench(tmp_path) as rig:
        rig.entries = unplugged
        assert rig.next_message().fields["verdict"] == "pass"
        assert rig.handheld.status()["health"] == "panel fault: no answer"


def test_stopping_in_mid_check_is_no_pass(tmp_path):
    with bench(tmp_path) as rig:
        rig.run(18)
        assert [each.fields["verdict"] for each in rig.handheld.finish()] == ["uncertain"]


def test_a_recording_runs_to_its_end_and_replays(tmp_path, corecast):
    with bench(tmp_path) as rig:
        with pytest.raises(InputError, match="600 s"):
            rig.handheld.record(1, 3600.0)
        rig.handheld.record(1, None)
        message = rig.next_message()
        assert (message.what, message.fields["held_s"]) == ("recording", pytest.approx(60, abs=0.2))
        assert rig.screens[-1].word == "DONE"
        assert rig.next_message().what == "result"
    path = tmp_path / "record.csv"
    path.write_text(message.fields["csv"])
    flags = ["--reference", message.fields["reference_c"], "--food", "beef", "--size", "60mm"]
    assert corecast("freezer", path, *flags, "--json").json()["verdict"] == "pass"


def test_a_pushed_calibration_is_used(tmp_path, corecast):
    step, block, out = (tmp_path / name for name in ("step.csv", "block.csv", "sensor.json"))
    for path, record in ((step, heater_step(0.5, noise_v=2e-5)), (block, uniform_block())):
        rows = [f"{t},{volts * 1e3},{rise}" for t, volts, rise in zip(*record[:3], strict=True)]
        path.write_text("\n".join(["time_s,thermopile_mv,face_rise_k", *rows]))
    flags = "--power 0.5 --side 15mm --reference 20 --block-temperature 5 --conductivity 1.49"
    files = ["--step", step, "--block", block, "--out", out]
    corecast("calibrate", "freezer", *files, *flags.split(), "--effusivity", 1100, "--json").json()
    with bench(tmp_path) as rig:
        rig.products.install("beef-block", CoefficientSet.parse(out.read_text()), "request")
        result = rig.next_message().fields
        assert (result["verdict"], result["revision"]) == ("pass", 1)
        true_c = rig.store.pressed[0][1].slab.surface_c
        assert result["surface_c"] == pytest.approx(true_c, abs=result["surface_u95_k"])
