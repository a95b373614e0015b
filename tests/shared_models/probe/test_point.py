import json
import math
from array import array

import numpy as np
import pytest
from scipy.integrate import quad

from host.instruments.probe.calibration import calibrate
from host.instruments.probe.design import REFERENCES, Material
from shared_models.checks import check_values
from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError
from shared_models.probe import Calibration, Estimator, point_model, read_probe
from shared_models.probe.point_paper import straight_line
from tests.helpers.imperfections import imperfect
from tests.helpers.point_records import (
    AS_BUILT,
    MEAT,
    POWER_W,
    PUBLISHED,
    STARCH,
    as_built_set,
    record,
    references,
    write_record,
)
from tests.validation.probe import answer


def _estimate(times_s, rise_k, *, calibrated=True, **settings):
    calibration = Calibration(as_built_set()) if calibrated else None
    probe = read_probe({"power": POWER_W, **settings}, calibration)
    return Estimator(probe).estimate(times_s, rise_k)


def _assert_covers(result, food, widest):
    assert result.verdict == "pass", result.reasons
    truth = {"conductivity": food[0], "diffusivity": food.diffusivity_m2_per_s}
    for (name, value), share in zip(truth.items(), widest, strict=True):
        assert abs(result.values[name] - value) < result.u95[name] < share * value


@pytest.mark.parametrize("food", [MEAT, Material(0.17, 1.9e6)])
@pytest.mark.parametrize(("h", "widest"), [(1e5, 0.04), (1000, 0.06), (150, 0.12)])
def test_food_and_contact_are_found_together(food, h, widest):
    result = _estimate(*record(food, h, AS_BUILT))
    _assert_covers(result, food, (0.025, widest))
    assert result.values["contact"] == pytest.approx(1 / h, abs=4e-4)


def test_the_published_design_needs_no_calibration():
    _assert_covers(_estimate(*record(MEAT, 2000), calibrated=False), MEAT, (0.05, 0.1))


def test_a_poor_contact_in_a_dry_food_is_not_taken_for_a_light_food():
    result = _estimate(*record(STARCH, 150, AS_BUILT), calibrated=False)
    _assert_covers(result, STARCH, (0.05, 0.15))


@pytest.mark.parametrize("calibrated", [False, True])
def test_a_very_dry_food_is_found(calibrated):
    crumb = Material(0.07, 8e5)
    result = _estimate(*record(crumb, 5000, AS_BUILT), calibrated=calibrated)
    _assert_covers(result, crumb, (0.07, 0.2))


# By the slopes at the lowest point, the first two missed by 1.6 half-widths, at a contact better
# than perfect. The last, whose noise is a rare one, missed by 2.4.
@pytest.mark.parametrize(("index", "half_widths"), [(9, 1.0), (76, 1.0), (72, 1.5)])
def test_the_interval_follows_a_bent_valley(index, half_widths):
    ours = answer("Point, uncalibrated", index)
    assert all(abs(a) < half_widths * b for a, b in zip(ours.errors, ours.half_widths, strict=True))


def test_heating_then_rest():
    result = _estimate(*record(MEAT, 1000, AS_BUILT, heating_s=200), heating=200)
    _assert_covers(result, MEAT, (0.02, 0.06))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"power_w": 0.0}, "no heating"),
        ({"power_w": 0.05}, "about 0.05 W, not 0.1 W"),
        ({"power_w": 0.11}, "about 0.11 W, not 0.1 W"),
        ({"design": AS_BUILT.with_sample(0.006, 0.038)}, "levels off early"),
        ({"heating_s": 200}, "if the heater went off"),
        ({"end_s": 15}, "too short"),
        ({"h": 30}, "hardly touches"),
    ],
)
def test_a_fault_is_named_and_gives_no_figure(changes, words):
    result = _estimate(*record(MEAT, **{"h": 1000, "design": AS_BUILT, **changes}))
    assert (result.verdict, result.values) == ("uncertain", {})
    assert words in result.reasons[0]


def test_a_wall_that_the_heat_reaches_late_leaves_the_figures_of_the_first_part():
    result = _estimate(*record(MEAT, 1000, AS_BUILT.with_sample(0.011, 0.03)))
    assert result.verdict == "uncertain"
    assert "levels off early" in result.reasons[0]
    assert abs(result.values["conductivity"] - MEAT[0]) < result.u95["conductivity"] < 0.05


def test_a_wandering_logger_widens_the_interval():
    times_s, rise_k = record(MEAT, 1000, AS_BUILT)
    rough_k = imperfect("wander+steps", np.random.default_rng(0), times_s, rise_k, 0.015, 0.0)
    clean, rough = _estimate(times_s, rise_k), _estimate(times_s, rough_k.tolist())
    assert abs(rough.values["conductivity"] - MEAT[0]) < rough.u95["conductivity"] < 0.05
    assert rough.u95["conductivity"] > 1.5 * clean.u95["conductivity"]


def test_a_wandering_logger_can_calibrate():
    rng, rough = np.random.default_rng(0), []
    for each in references(AS_BUILT):
        rise_k = imperfect("wander", rng, each.times_s, each.rise_k, 0.015, 0.0)
        rough.append(each._replace(rise_k=rise_k.tolist()))
    found = calibrate(PUBLISHED, read_probe({"power": POWER_W}), rough, 0.01)
    probe = read_probe({"power": POWER_W}, Calibration(found))
    _assert_covers(Estimator(probe).estimate(*record(MEAT, 1000, AS_BUILT)), MEAT, (0.04, 0.1))


def test_a_spike_is_named():
    times_s, rise_k = record(MEAT, 1000, AS_BUILT)
    rise_k[400] += 2
    assert "jumps at 160.4 s" in _estimate(times_s, rise_k).reasons[0]


def test_a_short_record_gives_only_what_it_fixes():
    result = _estimate(*record(MEAT, 1000, AS_BUILT, end_s=40))
    assert result.verdict == "uncertain"
    assert "diffusivity" not in result.values
    assert abs(result.values["conductivity"] - MEAT[0]) < result.u95["conductivity"]


def test_heat_that_reaches_the_wall_is_doubted():
    result = _estimate(*record(Material(1.6, 2e6), 1000, AS_BUILT))
    assert "reached the holder's wall" in result.reasons[0]


def test_single_precision_residuals_give_the_same_answer(monkeypatch):
    times_s, rise_k = record(MEAT, 1000, AS_BUILT)
    expected, mean = _estimate(times_s, rise_k).values, point_model.PointModel._mean
    noise = np.random.default_rng(0)
    monkeypatch.setattr(  # A few units in the last place, as summing the series leaves.
        point_model.PointModel, "_mean", lambda *given: mean(*given) * (1 + noise.normal(0, 3e-7))
    )
    result = _estimate(array("f", times_s), array("f", rise_k))
    assert result.values["diffusivity"] == pytest.approx(expected["diffusivity"], rel=0.01)


def point_rise_k(
    power_w, conductivity_w_per_m_k, diffusivity_m2_per_s, radius_m, time_s, heating_s=math.inf
):
    """Q/(4πkr)·erfc(r/√(4αt)) near a massless point in an endless body (the paper's Eq. 17).

    After `heating_s` the heater rests, and the same curve, delayed, is taken off (Eq. 21).
    """
    steady_k = power_w / (4 * math.pi * conductivity_w_per_m_k * radius_m)
    shares = [
        math.erfc(radius_m / math.sqrt(4 * diffusivity_m2_per_s * age_s)) if age_s > 0 else 0.0
        for age_s in (time_s, time_s - heating_s)
    ]
    return steady_k * (shares[0] - shares[1])


@pytest.mark.parametrize("time_s", [20.0, 100.0, 180.0])
def test_the_erfc_solution_is_the_sum_of_instant_sources(time_s):
    def pulse(age_s):
        spread_m2 = 4 * 1.4e-7 * age_s
        return 0.1 * 1.4e-7 / 0.5 * math.exp(-(0.002**2) / spread_m2) / (math.pi * spread_m2) ** 1.5

    expected = quad(pulse, max(time_s - 100, 0), time_s)[0]
    assert point_rise_k(0.1, 0.5, 1.4e-7, 0.002, time_s, 100.0) == pytest.approx(expected)


@pytest.mark.parametrize("reduction", ["slope", "r2"])
def test_the_line_recovers_an_ideal_point(reduction):
    times_s = [0.4 * (at + 1) for at in range(875)]
    rise_k = [point_rise_k(0.1, 0.5, 1.4e-7, 0.0003, time_s) for time_s in times_s]
    line = straight_line(reduction, times_s, rise_k, (0, 875), 0.0)
    assert line.properties(0.1, 0.0003) == pytest.approx((0.5, 1.4e-7), rel=0.04, abs=0)


@pytest.mark.parametrize("reduction", ["slope", "r2"])
def test_the_published_method_survives_noise_and_never_passes(reduction):
    noisy = record(REFERENCES["glycerol"])
    result = _estimate(*noisy, calibrated=False, method="paper", reduction=reduction)
    assert result.values["conductivity"] == pytest.approx(0.2949, rel=0.02)
    assert (result.verdict, result.u95) == ("uncertain", {})


@pytest.mark.parametrize(
    "damage",
    [{"table": ""}, {"table": "AAAA"}, {"table": 3}, {"ln_gain": 5}, {"spread": [[1]]}],
)
def test_a_damaged_set_is_refused(damage):
    with pytest.raises(InputError, match=f"values.{next(iter(damage))}"):
        check_values(CoefficientSet("probe", 1, as_built_set().values | damage))


def test_a_microcontroller_agrees_with_the_host(micropython, tmp_path):
    times_s, rise_k = record(MEAT, 1000, AS_BUILT)
    write_record(tmp_path / "record.csv", times_s, rise_k)
    (tmp_path / "set.json").write_text(json.dumps(as_built_set().as_dict()))
    printed = micropython(f"""
from array import array
import json
from shared_models.checks import check_values
from shared_models.coefficients import CoefficientSet
from shared_models.probe import Calibration, Estimator, read_probe
coefficients = CoefficientSet.parse(open("{tmp_path}/set.json").read())
checks, calibration = check_values(coefficients), Calibration(coefficients)
del coefficients
times_s, rise_k = array("f"), array("f")
for line in open("{tmp_path}/record.csv"):
    if line[0] != "t":
        times_s.append(float(line.split(",")[0]))
        rise_k.append(float(line.split(",")[1]))
result = Estimator(read_probe({{"power": 0.1}}, calibration)).estimate(times_s, rise_k)
print(json.dumps([checks, result.values]))
""")
    checks, values = json.loads(printed)
    assert checks == pytest.approx(check_values(as_built_set()))
    assert values == pytest.approx(_estimate(times_s, rise_k).values, rel=1e-3, abs=0)
