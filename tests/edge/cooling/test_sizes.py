"""Items that are not what the product's description says."""

import pytest

from edge.cooling.station import Station
from edge.cooling.tracking.cold import COLD
from edge.products import Job
from hardware.simulated.camera import SimulatedCamera
from hardware.simulated.clock import SimulatedClock
from hardware.simulated.conveyor import Conveyor, Motion
from shared_models.cooling import Estimator, read_line
from shared_models.errors import InputError
from tests.helpers.belts import COARSE, LINE, PRODUCT, SIZE_M, belt_for, film, replay, sausage

SLAB = {"shape": "slab", "size_u95": None}


def slabs(thickness_m, core_c):
    return film([sausage(0.12, 3, core_c, 0.1, thickness_m, width_m=0.09)], 60, shape="slab")


def judged(frames, **line):
    (item,) = replay(belt_for(line=line), frames)
    return item.result


def test_a_slab_thicker_than_stated_passes_only_if_its_size_is_vouched_for():
    frames = slabs(0.034, 69.0)
    assert judged(frames, **SLAB | {"size": "24mm", "size_u95": "1mm"}).verdict == "pass"
    assert judged(frames, **SLAB, size="24mm").verdict == "uncertain"
    in_range = judged(frames, **SLAB, size="20mm-34mm")
    assert (in_range.verdict != "pass", in_range.core_c) == (True, pytest.approx(69, abs=1))


def test_a_good_slab_passes_within_a_range():
    assert judged(slabs(0.03, 82.0), **SLAB, size="20-32mm").verdict == "pass"


@pytest.mark.parametrize("size", ["30mm-15mm", "15mm-", "15-30", "1mm-30mm", "15mm-20mm-30mm"])
def test_a_wrong_range_is_refused(size):
    with pytest.raises(InputError, match="size"):
        read_line(LINE | {"size": size})


@pytest.mark.parametrize(
    ("shape", "length_m", "line"),
    [
        ("cylinder", 0.12, SLAB | {"size": "24mm"}),
        ("cylinder", 0.12, SLAB | {"size": "9mm"}),
        ("cylinder", 0.12, SLAB | {"size": "8mm", "width": "60mm-90mm"}),
        ("sphere", SIZE_M, SLAB | {"size": "24mm"}),
        ("sphere", SIZE_M, {}),
        ("cylinder", 1.55 * SIZE_M, {"shape": "sphere"}),
    ],
)
def test_another_outline_never_passes_and_the_reason_says_so(shape, length_m, line):
    result = judged(film([sausage(0.12, 3, 84.0, length_m)], 60, shape=shape), **line)
    assert result.verdict == "uncertain"
    assert any("outline" in reason for reason in result.reasons)


def test_a_narrow_slab_passes_once_its_width_is_stated():
    frames = film([sausage(0.12, 3, 84.0, 0.14, 0.024, width_m=0.05)], 64, shape="slab")
    verdicts = [judged(frames, **SLAB, size="20-24mm", width=w).verdict for w in (None, "50mm")]
    assert verdicts == ["uncertain", "pass"]


def test_the_station_says_once_what_thickness_it_assumes():
    clock = SimulatedClock()
    camera = SimulatedCamera(Conveyor(PRODUCT, Motion(0.008), []), clock, COARSE)
    station = Station(camera, belt_for(line=SLAB | {"size": "25mm"}), [], clock, "steak", "sim")
    thickness, width = station.step() + station.step()
    assert "assumed to be 25 ± 5 mm" in thickness.fields["text"]
    assert width.fields["alert"] == "width_unknown"
    in_range = Estimator(read_line(LINE | SLAB | {"size": "20-30mm", "width": "80mm"}))
    station.use(Job("chop", 0, None, None, in_range))
    assert station.step() == []


def test_an_item_colder_than_the_belt_is_reported():
    frames = film([sausage(0.05, 3, 80.0), sausage(0.17, 3, 80.0)], 60)
    for frame in frames:  # The second one's lane is turned upside down about the belt's 25 °C.
        frame.pixels_c[12 * 32 :] = [25 - (c - 25) / 3 for c in frame.pixels_c[12 * 32 :]]
    warm, cold = sorted(replay(belt_for(), frames), key=lambda item: item.across_m)
    assert (warm.result.verdict, cold.result.verdict) == ("pass", "uncertain")
    assert (cold.result.reasons[0], cold.across_m) == (COLD, pytest.approx(0.17, abs=0.01))
    assert cold.left_oven_s == pytest.approx(3, abs=1.5)
