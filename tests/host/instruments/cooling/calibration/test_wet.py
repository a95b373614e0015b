"""Calibrating wet items from a humid oven, and refusing what no line does."""

import random

import numpy as np
import pytest

from hardware.simulated.cooling import Product, cook_and_cool
from host.instruments.cooling.calibration.fitting import calibrate, refuse_absurd
from host.instruments.cooling.calibration.model import PLAIN_EXTRAS, LineFit
from host.instruments.cooling.calibration.run import ProbedRun
from host.instruments.cooling.commands.calibrate_cooling import _describe
from shared_models.checks import check_values
from shared_models.cooling import Calibration, Estimator, read_line
from shared_models.errors import InputError
from tests.helpers.cooling_records import WET_CHORIZO, settings_of, surface_curve
from tests.helpers.sets import sausage_set

HUMID = Product("cylinder", 0.032, 0.44, 1040, 3400, 16, 14, 0.95, 0.15, oven_c=180)._replace(
    oven_dew_c=72.0, drying_s=250.0, vapour_flows=True
)


def probed(product, core_c, seed=0, ambient_k=0.0, offset_k=0.0):
    true = product._replace(ambient_c=product.ambient_c + ambient_k)
    history, noise, ages_s = cook_and_cool(true, core_c, 400), random.Random(seed), range(400)
    surface_c = [noise.gauss(history.surface_c(age_s) + offset_k, 0.1) for age_s in ages_s]
    cores_c = [noise.gauss(history.core_c(age_s), 0.05) for age_s in ages_s]
    return ProbedRun(f"run{seed}", np.array(ages_s, float), np.array(surface_c), np.array(cores_c))


def described(product, **changes):
    return read_line(settings_of(product, h=None, wet=None, **changes))


def estimate(saved, product, core_c):
    line = read_line({"limit": 71}, calibration=Calibration(saved))
    return Estimator(line).estimate(*surface_curve(product, core_c, noise_k=0.1))


def test_a_wet_item_from_a_humid_oven_is_described_as_it_is():
    runs = [probed(HUMID, core_c, seed) for seed, core_c in enumerate((64, 70, 76))]
    saved = calibrate(described(HUMID), runs, 0.5)
    truth = {"h_w_per_m2_k": 14, "wet": 0.15, "vapour_flow": 1.0, "drying_per_s": 1 / 250}
    assert {key: saved.values[key] for key in truth} == pytest.approx(truth, rel=0.12)
    assert 72 < 10 + saved.values["oven_felt"] * 170 < 110  # Between the dew point and boiling.
    for core_c, verdict in ((66, "fail"), (76, "pass")):
        result = estimate(saved, HUMID, core_c)
        assert (result.verdict, result.core_c) == (verdict, pytest.approx(core_c, abs=1.0))
    assert "Wet share halves in" in "".join(_describe(saved, "set.json"))
    assert check_values(saved)


def test_air_and_sensor_that_vary_as_stated_are_not_counted_twice():
    runs = [
        probed(WET_CHORIZO, 70, seed, *off)
        for seed, off in enumerate([(0.5, 0.1), (-0.5, 0.05), (0.0, -0.1)])
    ]
    saved = calibrate(described(WET_CHORIZO), runs, 0.5)
    assert estimate(saved, WET_CHORIZO, 70).core_u95_k < 3.0
    assert not saved.values.keys() & PLAIN_EXTRAS  # So the first release takes this set.


def test_a_set_of_the_first_release_has_the_check_values_that_its_devices_compute():
    released = {"loss_w_per_m2": 1726.6245, "core_c": 105.6138, "upper_core_c": 111.3653}
    assert check_values(sausage_set(wet=0.2, item_wet_u95=0.02)) == pytest.approx(released, 1e-5)


def test_runs_that_lose_more_than_a_wet_surface_can_are_refused():
    sprayed = HUMID._replace(wet=2.5, oven_dew_c=None, vapour_flows=False, drying_s=np.inf)
    with pytest.raises(InputError, match="wet all over"):
        calibrate(described(sprayed), [probed(sprayed._replace(oven_c=95), 70)], 0.5)


def test_runs_in_fahrenheit_are_named():
    name, ages_s, *readings_c = probed(WET_CHORIZO, 60)
    run = ProbedRun(name, ages_s, *(1.8 * each + 32 for each in readings_c))
    with pytest.raises(InputError, match=r"run0: the core reads .*°F"):
        calibrate(described(WET_CHORIZO), [run], 0.5)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"h": 1.7}, "still air"),
        ({"h": 300}, "more heat than air can take"),
        ({"offset_k": -6.0}, "6.0 K too cold"),
        ({"conductivity": 0.8}, "189% of the food's conductivity"),
        ({"capacity": 1.7e6}, "50% of the food's heat capacity"),
        ({"capacity": 4.8e6}, "heat capacity"),
        ({"departure": (0.0, 0.0, 0.4)}, "c is too unlike the other runs in its size"),
        ({"departure": (0.0, -1.0, 0.0)}, "c is too unlike the other runs in its wetness"),
    ],
)
def test_an_absurd_fit_is_refused_with_its_cause(changes, cause):
    def refuse(h=11, conductivity=0.42, capacity=3.4e6, offset_k=0.5, departure=(0.1, 0.2, 0.05)):
        values = {"h_w_per_m2_k": h, "surface_offset_k": offset_k}
        for key, found, listed in (
            ("conductivity_w_per_m_k", conductivity, 0.424),
            ("heat_capacity_j_per_m3_k", capacity, 3.4e6),
        ):
            values |= {key: found, f"listed_{key}": listed}
        departures = np.array([(0, 0, 0), (0, 0, 0), departure])
        fit = LineFit(
            np.array([0, 0.2, 0, 0, 0]),
            {},
            departures,
            False,
            None,
            None,
            [70] * 3,
            [0.1] * 3,
            [0.1] * 3,
        )
        refuse_absurd(values, fit, [ProbedRun(name, *[None] * 3) for name in "abc"])

    refuse()
    with pytest.raises(InputError, match=cause):
        refuse(**changes)
