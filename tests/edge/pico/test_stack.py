"""Both programs keep a quarter of a Pico W's stack free, along their deepest paths.

`make stack` runs these in a 32-bit Thumb build, which counts bytes as a Pico would. Otherwise they
run in the x86-64 build, whose larger frames are scaled to those.
"""

import json
import math

import pytest

from host.firmware.linker import link
from shared_models.coefficients import CoefficientSet
from shared_models.messages import RESULT, STATUS, topic
from tests.helpers.gauges import gauged
from tests.helpers.picos import ON_ARM, pressed_v
from tests.helpers.sets import handheld_set

STACK_BYTES = 8192 - 256  # ports/rp2: PICO_STACK_SIZE less MICROPY_STACK_CHECK_MARGIN.
THUMB_PER_X86 = 0.64  # The two builds' peaks in these tests have had ratios of 0.60 to 0.64.
ROOMY = "400k"  # The gauge needs heap too.

OWN_KEYS = "growth_limit = 0.01\n"
PATE = {"name": "pate", "food": {"water": 0.6, "fat": 0.25, "protein": 0.15}}
MAPPED = {"diffusivity_m2_per_s": 1.3e-7, "air_biot_per_m": 22.0, "tray_biot_per_m": 90.0}
MAPPED |= {"model_u95": 0.1, "sensors": "top+bottom", "bottom_leads": True}
MAPPED |= {"shape": "cylinder", "size_m": 0.05, "height_m": 0.04}


@pytest.fixture(autouse=True)
def _gauged(monkeypatch):
    monkeypatch.setattr(
        "host.firmware.bundle.link", lambda *given: gauged(link(*given), count_calls=not ON_ARM)
    )


@pytest.fixture
def push_with_food(corecast, tmp_path):
    """A food carries the calibration before it, so the device checks one set within another."""

    def push(device, calibration):
        for each in (calibration, CoefficientSet("foods", 1, PATE)):
            (tmp_path / "set.json").write_text(json.dumps(each.as_dict()))
            assert "accepted" in corecast("push", tmp_path / "set.json", "--device", device).out

    return push


def assert_a_quarter_is_spare(console):
    peaks = [line.split()[1:] for line in console.splitlines() if line.startswith("stack ")]
    used, *calls = max(peaks, key=lambda words: int(words[0]))
    used_bytes = int(used) * (1 if ON_ARM else THUMB_PER_X86)
    print(f"{used_bytes:.0f} of {STACK_BYTES} bytes")
    assert used_bytes <= 0.75 * STACK_BYTES, " > ".join(calls)


def test_a_handheld(pico, mosquitto, push_with_food):
    statuses = mosquitto.listen(topic("handheld-1", STATUS))
    handheld = pico("handheld")
    handheld.feel(-28.0)
    handheld.start(speed=20, heap=ROOMY)
    statuses.next(state="online")
    push_with_food("handheld-1", handheld_set())
    handheld.cut_power()
    assert_a_quarter_is_spare(handheld.console())

    signal_v = pressed_v(rest_s=15)
    for at in range(150, len(signal_v)):
        signal_v[at] += 2e-4 * math.sin(at / 15)
    handheld.feel(-28.0, signal_v)
    handheld.start(speed=1000, heap=ROOMY)
    handheld.wait_for("after 60 s")
    assert_a_quarter_is_spare(handheld.console())


def test_a_monitor(pico, mosquitto, corecast, push_with_food):
    results = mosquitto.listen(topic("monitor-1", RESULT))
    monitor = pico("monitor", edit=lambda text: text.replace("rule =", OWN_KEYS + "rule ="))
    monitor.feel(35.0)
    monitor.start(speed=30, heap=ROOMY)
    results.next()
    push_with_food("monitor-1", CoefficientSet("storage", 1, MAPPED))
    assert corecast("tell", "--device", "monitor-1", "--lot", "7").status == 0
    results.next(lot="7", revision=2)
    monitor.cut_power()
    assert_a_quarter_is_spare(monitor.console())

    monitor.start(speed=1000, heap=ROOMY)
    monitor.wait_for("FAIL")
    assert_a_quarter_is_spare(monitor.console())
