import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hardware.simulated.conduction import Body
from hardware.simulated.cooling import surface_loss_w_per_m2
from hardware.simulated.probe import HeaterInFood, StepResponse
from hardware.simulated.storage import Portion, StoredFood
from shared_models import cooling, freezer, storage
from shared_models.errors import InputError
from shared_models.storage.trace import TraceRecorder
from shared_models.trace import SURFACE_C, Trace
from tests.helpers import simple_probes
from tests.helpers.cooling_records import CHORIZO, settings_of
from tests.helpers.freezer_records import CORDIERITE, TIMES_S, published_signal


@given(st.lists(st.floats(-300, 300), max_size=40))
def test_text_keeps_every_point_to_its_last_decimal(values):
    back = Trace.parse(Trace(SURFACE_C, values, values, values, 0.018, values).as_text())
    assert back.measured == pytest.approx(values, abs=0.00501)
    assert back.times_s == back.inside == pytest.approx(values, abs=0.0501)


@pytest.mark.parametrize(
    "text", ["", "other;1;2;2;4 1;1", "rise_k;1 5;2;2;4 1;1", f"rise_k;1;2;2;4 {'9' * 400};1"]
)
def test_other_text_is_refused(text):
    with pytest.raises(InputError, match="not a trace"):
        Trace.parse(text)


def test_what_is_not_finite_is_not_sent():
    assert Trace(SURFACE_C, [1], [math.nan], [math.inf]).as_text() is None


def test_a_cooked_profile_is_that_of_finite_volumes():
    body = Body("cylinder", 0.037, 0.423, 1003.0 * 3362.0, 10.0)
    list(body.expose(lambda at_c: 40 * (at_c - 107), 1200))
    radii = [math.sin(math.pi / 2 * node / 64) for node in range(65)]
    cooked_c, ages_s = body.profile_c, []
    surface_c = [
        ages_s.append(age_s) or body.surface_c
        for age_s in body.expose(lambda at_c: surface_loss_w_per_m2(CHORIZO, at_c), 60)
        if age_s > 5
    ]
    trace = (
        cooling.Estimator(cooling.read_line(settings_of(CHORIZO)))
        .estimate(ages_s, surface_c)
        .trace()
    )
    true_c = np.interp([1 - depth_m / 0.0185 for depth_m in trace.depths_m], radii, cooked_c)
    assert trace.inside == pytest.approx(list(true_c), abs=0.5)
    assert trace.fitted == pytest.approx(
        list(np.interp(trace.times_s, ages_s, surface_c)), abs=0.05
    )
    assert len(trace.as_text()) < 220  # More would cost the outbox its week.


def test_a_packs_fit_follows_the_clean_signal():
    pack = freezer.read_pack(CORDIERITE | {"size": "60mm"})
    result = freezer.Estimator(pack).estimate(TIMES_S, published_signal(10, 100), -15)
    trace = Trace.parse(result.trace().as_text())
    clean_v = np.interp(result.trace().times_s, TIMES_S, published_signal(10, 100, noise_v=0))
    assert trace.fitted == pytest.approx(list(clean_v), abs=1e-4)
    assert (trace.inside[0], trace.inside[-1]) == pytest.approx((-25, result.core_c), abs=0.1)


@pytest.mark.parametrize("name", ["sphere", "needle"])
def test_the_warmth_around_a_probe_is_that_of_finite_volumes(name):
    (settings, end_s), rise = simple_probes.PROBES[name], simple_probes.response(name)
    trace = simple_probes.estimate(name, simple_probes.record(rise, end_s)).trace()
    solved = StepResponse(
        HeaterInFood(name, settings["radius"], 0.48, 0.48 / 1.3e-7), trace.depths_m[2]
    )
    at_heater = StepResponse(HeaterInFood(name, settings["radius"], 0.48, 0.48 / 1.3e-7), None)
    true_k = [rise(end_s), rise(end_s) * solved.at(end_s) / at_heater.at(end_s)]
    assert trace.inside[:3:2] == pytest.approx(true_k, rel=0.04)


def test_a_stored_foods_trail_stays_short_and_shows_a_surprise():
    food = StoredFood(Portion(), 3.0, 6)
    item = storage.read_item(
        {"food": "sausage", "shape": "cylinder", "size": "50mm", "height": "40mm"}
    )
    recorder = TraceRecorder(storage.Estimator(item))
    for minute in range(200):
        food.expose(3.0 if minute < 140 else 25.0, 60.0)
        recorder.add(
            60.0 * minute, food.top_c, recorder.estimator.step(60.0, food.top_c, food.bottom_c)
        )
        if minute in (139, 140):
            assert (recorder.trace().residuals[-1] > 0.5) == (minute == 140)
    trace = recorder.trace()
    assert 16 <= len(trace.times_s) <= 33
    true_c = [food.at(0.0, 0.0, 0.04 - depth_m) for depth_m in trace.depths_m]
    assert trace.inside == pytest.approx(true_c, abs=1.0)
