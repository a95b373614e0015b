import math

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, special

from shared_models.errors import InputError
from shared_models.probe import read_probe
from shared_models.probe import simple_shapes as shapes
from shared_models.probe.simple_paper import rational
from tests.helpers.imperfections import lagged
from tests.helpers.simple_probes import PROBES, estimate, record, response
from tests.validation import rough
from tests.validation.probe import answer

K, ALPHA = 0.48, 1.3e-7
EFFUSIVITY = K / math.sqrt(ALPHA)
STEEL = {"capacity_j_per_m2_k": 900, "contact_m2k_per_w": 5e-4}


def measured(name, changes=None, **flaws):
    return estimate(name, record(response(name, **flaws), PROBES[name][1]), **(changes or {}))


def assert_finds(result, k_share, alpha_share, k=K, alpha=ALPHA):
    assert result.verdict == "pass", result.reasons
    for name, truth, share in (("conductivity", k, k_share), ("diffusivity", alpha, alpha_share)):
        assert abs(result.values[name] - truth) < min(share * truth, result.u95[name])


@pytest.mark.parametrize("s", [0.001, 0.1, 1.0, 8.0, 300.0])
def test_the_needle_has_its_bessel_functions(s):
    assert shapes.needle(s) == pytest.approx(special.k0e(s) / special.k1e(s) / s, rel=2e-5)


@pytest.mark.parametrize("s", [0.01, 1.0, 10.0, 60.0])
def test_the_disc_has_its_hankel_integral(s):
    def integrand(x):
        return 2 * special.j1(x) ** 2 / (x * math.hypot(x, s))

    exact = sum(integrate.quad(integrand, x, x + 20)[0] for x in range(0, 3000, 20))
    assert shapes.disc_mean(s) == pytest.approx(exact, rel=1e-4)


@pytest.mark.parametrize("name", sorted(set(PROBES) - {"plane"}))
@settings(max_examples=3)
@given(k=st.floats(0.2, 0.55), capacity=st.floats(2e6, 4.1e6))
def test_an_ideal_probe_finds_the_food(name, k, capacity):
    assert_finds(measured(name, k=k, alpha=k / capacity), 0.006, 0.025, k, k / capacity)


def test_a_plane_gives_the_effusivity_alone():
    result = measured("plane")
    assert result.verdict == "pass"
    assert result.values == {"effusivity": pytest.approx(EFFUSIVITY, rel=0.002)}


@pytest.mark.parametrize("name", ["sphere", "needle"])
def test_the_probes_mass_and_contact_are_found(name):
    result = measured(name, **STEEL)
    assert_finds(result, 0.01, 0.08)
    assert abs(result.values["contact"] - 5e-4) < result.u95["contact"] < 3e-4


@pytest.mark.parametrize(
    ("name", "k", "alpha"), [("sphere", 0.5, 1.9e-7), ("needle", 0.25, 6.4e-8)]
)
def test_the_interval_allows_for_a_contact_that_hides_behind_the_mass(name, k, alpha):
    skin = {"capacity_j_per_m2_k": 550, "contact_m2k_per_w": 8e-5}
    assert_finds(measured(name, k=k, alpha=alpha, **skin), 0.04, 0.15, k, alpha)


@pytest.mark.parametrize("name", ["disc", "centre", "depth"])
def test_the_finite_volumes_of_a_disc_match_its_closed_forms(name):
    solved, exact = response(name, reach_m=0.1), response(name)
    for time_s in (0.5, 5.0, 80.0):
        assert solved(time_s) == pytest.approx(exact(time_s), abs=2e-4)


@pytest.mark.parametrize("name", ["disc", "centre", "depth"])
@pytest.mark.parametrize(("k", "alpha"), [(K, ALPHA), (0.2, 1e-7)])
def test_a_discs_mass_holds_back_more_heat_at_its_centre(name, k, alpha):
    alpha_share = 0.08 if name == "depth" else 0.03  # From afar, mass looks like a slower food.
    assert_finds(measured(name, k=k, alpha=alpha, **STEEL), 0.02, alpha_share, k, alpha)


@pytest.mark.parametrize(("name", "index"), [("Two needles", 87), ("Disc, at depth", 303)])
def test_a_flaw_that_only_noise_shows_does_not_narrow_the_interval(name, index):
    ours = answer(name, index)
    figures = [pair for pair in zip(ours.errors, ours.half_widths, strict=True) if pair[1]]
    assert ours.verdict != "pass" or all(abs(error) < u95 for error, u95 in figures)


@pytest.mark.parametrize("name", ["sphere", "needle", "disc"])
def test_a_light_probe_in_poor_contact_is_not_taken_for_a_small_sample(name):
    skin = {"capacity_j_per_m2_k": 340, "contact_m2k_per_w": 4.6e-4}
    assert_finds(measured(name, k=0.26, alpha=9e-8, **skin), 0.015, 0.08, 0.26, 9e-8)


@pytest.mark.parametrize("name", ["sphere", "plane", "needle"])
def test_a_tenth_of_the_power_does_not_pass_for_a_foam(name):
    power_w = read_probe(PROBES[name][0]).power_w
    result = measured(name, {"power": power_w / 10})
    assert result.verdict == "uncertain"
    assert "check the power" in result.reasons[0]


def test_a_heavy_probe_still_gives_the_conductivity():
    heavy = {"capacity_j_per_m2_k": 2000, "contact_m2k_per_w": 2e-3}
    unknown = measured("needle", **heavy)
    assert unknown.values["conductivity"] == pytest.approx(K, rel=0.02)
    assert "diffusivity" not in unknown.values
    assert "give the probe's own heat capacity" in unknown.reasons[0]


@pytest.mark.parametrize("contact", [0.0, 5e-4])
def test_a_known_heat_capacity_is_used(contact):
    flaws = {"capacity_j_per_m2_k": 1200, "contact_m2k_per_w": contact}
    known = measured("needle", {"capacity": 1200 * 2 * math.pi * 6e-4 * 0.04}, **flaws)
    assert_finds(known, 0.005, 0.03)


@pytest.mark.parametrize("name", ["sphere", "disc", "needle"])
def test_a_drift_seen_in_the_baseline_is_taken_off(name):
    rise, end_s = response(name), PROBES[name][1]
    curve = record(lambda t: rise(t) + 0.3 * t / end_s, end_s, start_s=-end_s)
    assert_finds(estimate(name, curve), 0.01, 0.04)


def test_a_drift_without_a_baseline_is_fitted_but_doubted():
    rise = response("disc")
    curve = record(lambda t: rise(t) + 0.3 * t / 80, 80)
    result = estimate("disc", curve)
    assert result.verdict == "uncertain"
    assert "drift of +0.30 K" in result.reasons[0]
    assert result.values["conductivity"] == pytest.approx(K, rel=0.01)
    assert_finds(estimate("disc", curve, drift_u95=0.5), 0.015, 0.04)


def test_the_curve_at_rest_is_fitted_too():
    rise = response("needle")
    curve = record(lambda t: rise(t) - rise(t - 40), 80)
    assert_finds(estimate("needle", curve, heating=40), 0.005, 0.02)
    assert "if the heater went off" in estimate("needle", curve).reasons[0]


def test_a_short_record_gives_what_it_determines():
    result = estimate("centre", record(response("centre"), 3))
    assert result.verdict == "uncertain"
    assert "too short" in result.reasons[0]
    assert "determines only the effusivity" in result.reasons[0]
    assert result.values["effusivity"] == pytest.approx(EFFUSIVITY, rel=0.005)
    assert "diffusivity" not in result.values
    assert result.u95["conductivity"] > max(0.35 * K, abs(result.values["conductivity"] - K))


def test_a_sample_that_is_too_small_from_the_start_gives_no_figure():
    result = measured("needle", reach_m=2e-3)
    assert (result.verdict, result.values) == ("uncertain", {})
    assert "levels off early" in result.reasons[0]


def test_a_wall_that_the_heat_reaches_late_leaves_the_figures_of_the_first_part():
    result = measured("sphere", reach_m=2e-3)
    assert result.verdict == "uncertain"
    assert "levels off early" in result.reasons[0]
    assert abs(result.values["conductivity"] - K) < result.u95["conductivity"]


@pytest.mark.parametrize("name", ["sphere", "needle"])
def test_real_loggers_records_give_the_conductivity(name):
    kinds = ("filtered+uneven", "wander+steps", "ripple+lag", "spike+late")
    answers = [rough.probe(name, flaws, 0) for flaws in kinds]
    assert all(ours.half_widths[0] < 25 for ours in answers)
    misses = sorted(abs(ours.errors[0]) / ours.half_widths[0] for ours in answers)
    assert misses[-2] < 1  # A 95 % interval may miss one, but not by much.
    assert misses[-1] < 1.5


def test_a_slow_sensor_is_not_taken_for_a_small_sample():
    rise = response("needle", **STEEL)
    times_s, rise_k = record(rise, 60, noise_k=0)
    read_k = lagged(times_s, rise_k, 0.8) + np.random.default_rng(0).normal(0, 0.005, len(rise_k))
    result = estimate("needle", (times_s, read_k.tolist()))
    assert abs(result.values["conductivity"] - K) < result.u95["conductivity"] < 0.1 * K


def test_a_faint_record_is_not_taken_for_an_ideal_probes():
    """Taken as ideal, a steel needle in a dry food reads a fifth too low."""
    rise = response("needle", k=0.1, alpha=1e-7, capacity_j_per_m2_k=900, contact_m2k_per_w=1e-3)
    result = estimate("needle", record(lambda t: rise(t) / 40, 240, 0.015), power=0.005)
    assert result.values["conductivity"] == pytest.approx(0.1, rel=0.12)
    assert abs(result.values["conductivity"] - 0.1) < result.u95["conductivity"]


def test_a_curve_that_swings_as_no_food_can_has_no_figure():
    rise = response("needle")
    result = estimate("needle", record(lambda t: rise(t) * (1 + 0.15 * math.sin(t / 2)), 60))
    assert (result.verdict, result.values) == ("uncertain", {})


@pytest.mark.parametrize("factor", [0.01, 2, 10])
def test_a_wrong_power_is_named(factor):
    result = measured("sphere", {"power": 0.04 * factor})
    assert (result.verdict, result.values) == ("uncertain", {})
    assert "check the power" in result.reasons[0]


@pytest.mark.parametrize("name", ["plane", "sphere", "depth", "two"])
@pytest.mark.parametrize(
    "rise", [lambda t: t / 20, lambda t: float(t > 12), lambda t: (t / 30) ** 3]
)
def test_a_curve_that_no_food_gives_never_passes(name, rise):
    assert estimate(name, record(rise, 60)).verdict == "uncertain"


def test_readings_on_the_reports_pade_approximant_give_its_limit():
    taylor = [0.0] + [-((-1) ** n) / math.gamma(n / 2 + 1) for n in range(1, 7)]  # Of Eq. 17.
    above, below = (np.polynomial.Polynomial(np.array(c, float)) for c in mpmath.pade(taylor, 3, 3))
    roots = [0.5 * n for n in range(1, 13)]
    limit = rational(roots, [above(root) / below(root) for root in roots])[1]
    assert limit == pytest.approx(1.01978, abs=1e-5)


def test_the_rational_limit_is_as_good_as_the_reports():
    """Section 4 gets 1.01978 for 1 from the series at 0; a few readings do no worse."""
    roots = [0.25 * n for n in range(1, 13)]
    slope, limit = rational(roots, [1 - special.erfcx(root) for root in roots])
    assert slope == pytest.approx(2 / math.sqrt(math.pi), rel=0.005)
    assert abs(limit - 1) < 0.01978


@pytest.mark.parametrize(
    ("name", "changes", "found", "truth", "share"),
    [
        ("plane", {}, "effusivity", EFFUSIVITY, 0.005),
        ("centre", {}, "effusivity", EFFUSIVITY, 0.005),
        ("needle", {}, "conductivity", K, 0.15),
        ("sphere", {"reduction": "pade"}, "conductivity", K, 0.07),
        ("sphere", {"reduction": "series"}, "conductivity", K, 0.15),
    ],
)
def test_the_reports_own_formulas(name, changes, found, truth, share):
    result = measured(name, changes | {"method": "paper"})
    assert result.verdict == "uncertain"
    assert result.values[found] == pytest.approx(truth, rel=share)


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("sphere", {"length": 0.04}, "length is only for"),
        ("needle", {"length": None}, "length is missing"),
        ("needle", {"reduction": "pade"}, "only for a sphere"),
        ("two", {"spacing": 5e-4}, "under 4 times the radius"),
        ("depth", {"method": "paper"}, "no formula"),
    ],
)
def test_settings_that_do_not_fit_the_kind_are_refused(name, changes, words):
    with pytest.raises(InputError, match=words):
        read_probe(PROBES[name][0] | changes)


@pytest.mark.parametrize("name", ["needle", "depth"])
def test_micropython_gives_the_same_answer(micropython, name):
    end_s = PROBES[name][1]
    times_s, rise_k = record(response(name, **STEEL), end_s)
    rise_k = [round(each, 3) for each in rise_k]
    printed = micropython(f"""
from array import array
from shared_models.probe import Estimator, read_probe
times_s = array("d", [{end_s} * n / 200 for n in range(1, 201)])
rise_k = array("d", map(float, "{" ".join(map(str, rise_k))}".split()))
result = Estimator(read_probe({PROBES[name][0]})).estimate(times_s, rise_k)
print(result.values["conductivity"], result.composition.shares[0])
""")
    here = estimate(name, (times_s, rise_k))
    expected = [here.values["conductivity"], here.composition.shares[0]]
    assert [float(word) for word in printed.split()] == pytest.approx(expected, rel=1e-3)
