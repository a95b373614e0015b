import base64
import json

import pytest

from hardware.interfaces import Frame
from hardware.simulated.conveyor import Motion
from tests.helpers.belts import COARSE, FINE, SPEED_M_PER_S, belt_for, film, sausage


def shown(belt, frames):
    for frame in frames:
        belt.see(frame)
    fields = belt.live_picture.frame()
    return fields, json.loads(fields["items"])


@pytest.mark.parametrize(("optics", "pixel_m"), [(COARSE, 0.01), (FINE._replace(fps=1.0), 0.006)])
def test_items_are_outlined_where_they_are_and_labelled_once_judged(optics, pixel_m):
    truths = [sausage(0.06, 0.0, 60.0), sausage(0.17, 30.0, 80.0)]
    belt, frames = belt_for(optics), film(truths, 56, optics)
    fields, items = shown(belt, frames)
    assert [item.get("verdict") for item in items] == ["fail", None]
    for item, true in zip(items, truths, strict=True):
        along_m = (frames[-1].time_s - true.left_oven_s) * SPEED_M_PER_S - optics.oven_distance_m
        box_m = [item[name] * pixel_m for name in ("column", "row", "length")]
        assert box_m == pytest.approx([along_m, true.across_m, true.length_m], abs=0.008)
    levels = base64.b64decode(fields["pixels"])
    hottest_c = fields["low_c"] + max(levels) / 255 * (fields["high_c"] - fields["low_c"])
    assert len(levels) == fields["rows"] * fields["columns"] <= 64 * 64
    assert hottest_c == pytest.approx(max(frames[-1].pixels_c), abs=0.5)
    assert belt.live_picture.frame() is None


def test_on_a_tray_the_next_item_does_not_inherit_a_verdict():
    optics, item = COARSE._replace(fps=2.0), sausage(0.1, -4.0, 80.0, along_m=0.2)
    tray, empty = film([item], 70, optics, motion=Motion(0)), film([], 1, optics)
    pictures = [frame.pixels_c for frame in tray + empty + tray[:4]]
    frames = [Frame(index / 2, pixels_c) for index, pixels_c in enumerate(pictures)]
    belt = belt_for(belt_speed=0, tray_delay=4)
    assert [each.get("verdict") for each in shown(belt, frames[: len(tray)])[1]] == ["pass"]
    assert [each.get("verdict") for each in shown(belt, frames[len(tray) :])[1]] == [None]
