"""The estimator against the finite-volume bench, which shares no code with it."""

import json
import math
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hardware.simulated.cooling import cook_and_cool
from shared_models.cooling import Calibration, Estimator, read_line
from shared_models.cooling.reference_grid import ReferenceGrid
from shared_models.cooling.steam import SteamedLine
from tests.helpers.cooling_records import CHORIZO, WET_CHORIZO, settings_of, surface_curve
from tests.helpers.sets import sausage_set

PRODUCTS = {
    "cylinder": CHORIZO,
    "thin slab": CHORIZO._replace(shape="slab", size_m=0.012),
    "sphere": CHORIZO._replace(shape="sphere", size_m=0.042),
    "radiating and wet": WET_CHORIZO,
    "hot oven": CHORIZO._replace(oven_c=200.0, oven_h_w_per_m2_k=25.0),
    "steam cooker": CHORIZO._replace(oven_c=80.0, oven_h_w_per_m2_k=2000.0),
}
UNDERCOOKED = surface_curve(CHORIZO, 66.0, noise_k=0.15)


def estimate(curve, product=CHORIZO, **changes):
    return Estimator(read_line(settings_of(product, **changes))).estimate(*curve)


@pytest.mark.parametrize("name", PRODUCTS)
@pytest.mark.parametrize(("core_c", "lag_s"), [(60, 0), (76, 20)])
def test_core_surface_and_peak_are_recovered(name, core_c, lag_s):
    product = PRODUCTS[name]
    result = estimate(surface_curve(product, core_c, lag_s), product)
    truth = cook_and_cool(product, core_c, 900)
    assert result.core_c == pytest.approx(core_c, abs=0.25)
    assert result.surface_c == pytest.approx(truth.surface_c(0), abs=0.15)
    assert result.peak_core_c == pytest.approx(truth.peak_core_c, abs=0.2)


@pytest.mark.parametrize(("core_c", "verdict"), [(45, "fail"), (71, "uncertain"), (80, "pass")])
def test_verdicts(core_c, verdict):
    assert estimate(surface_curve(CHORIZO, core_c, noise_k=0.15)).verdict == verdict


def test_a_measured_size_replaces_the_lines():
    curve = surface_curve(CHORIZO._replace(size_m=0.028), 70.0)
    result = Estimator(read_line(settings_of(CHORIZO))).estimate(*curve, size_m=0.028)
    assert (result.core_c, result.size_m) == (pytest.approx(70.0, abs=0.2), 0.028)


@pytest.mark.parametrize(
    ("setting", "change", "tolerance", "half_width"),
    [
        ("h", 11 * 0.02, "h_u95", 0.02),
        ("size", 0.001, "size_u95", 0.001),
        ("ambient", 2.0, "ambient_u95", 2.0),
    ],
)
def test_a_tolerance_adds_what_that_error_would_cause(setting, change, tolerance, half_width):
    curve = surface_curve(WET_CHORIZO, 72.0)
    usual = settings_of(WET_CHORIZO)[setting]
    high, low = (estimate(curve, WET_CHORIZO, **{setting: usual + s * change}) for s in (1, -1))
    wide, narrow = (estimate(curve, WET_CHORIZO, **{tolerance: u}) for u in (half_width, 0))
    added_k = math.sqrt(wide.core_u95_k**2 - narrow.core_u95_k**2)
    assert added_k == pytest.approx(abs(high.core_c - low.core_c) / 2, rel=0.15, abs=0.05)


def test_the_interval_covers_when_every_setting_is_off_by_its_tolerance():
    draw, estimator = random.Random(1), Estimator(read_line(settings_of(CHORIZO)))
    ratios = []
    for seed in range(80):
        truth = CHORIZO._replace(
            h_w_per_m2_k=16.2 * draw.gauss(1, 0.05),
            conductivity_w_per_m_k=0.423 * draw.gauss(1, 0.07),
            density_kg_per_m3=1003 * draw.gauss(1, 0.03),
            size_m=0.037 * draw.gauss(1, 0.02),
            oven_c=draw.gauss(107, 5),
        )
        result = estimator.estimate(*surface_curve(truth, 70.0, noise_k=0.15, seed=seed))
        ratios.append(abs(result.core_c - 70.0) / result.core_u95_k)
    assert sum(ratio <= 1 for ratio in ratios) >= 73
    assert max(ratios) > 0.6  # Nor is it needlessly wide.


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda age, c: 33.0 if 12 < age < 17 else c, "jumps"),
        (lambda age, c: c + 3.0 * (age > 30), "jumps"),
        (lambda age, c: c + 4 * math.sin(age / 3), "shape"),
        (lambda age, c: 80.0, "stuck"),
        (lambda age, c: UNDERCOOKED[1][140] if age > 43 else c, "stuck"),
        (lambda age, c: c + 0.3 * age, "does not cool"),
        (lambda age, c: c + 273.15, "kelvin"),
        (lambda age, c: c * 1.8 + 32, "°F"),
        (lambda age, c: math.nan if age == 20 else c, "not a number"),
        (lambda age, c: -270.0 if age == 20 else c, "too cold"),
    ],
)
def test_a_spoiled_curve_gives_a_reason_and_no_number(spoil, reason):
    ages_s, surface_c = UNDERCOOKED
    result = estimate((ages_s, list(map(spoil, ages_s, surface_c))))
    assert (result.verdict, result.core_c, result.log_reduction) == ("uncertain", None, None)
    assert reason in result.reasons[0]


@pytest.mark.parametrize("oven_c", [None, 107, 200])
@pytest.mark.parametrize("core_c", [30, 45, 65])
def test_fahrenheit_labelled_celsius_gives_no_number(oven_c, core_c):
    ages_s, surface_c = surface_curve(CHORIZO, core_c)
    result = estimate((ages_s, [c * 1.8 + 32 for c in surface_c]), oven=oven_c)
    assert (result.verdict, result.core_c) == ("uncertain", None)


@pytest.mark.parametrize(
    ("ages_s", "reason"),
    [
        (UNDERCOOKED[0][::-1], "backward"),
        ([age / 60 for age in UNDERCOOKED[0]], "too short"),
        ([age * 1000 for age in UNDERCOOKED[0]], "unit of time"),
    ],
)
def test_impossible_times(ages_s, reason):
    assert reason in estimate((ages_s, UNDERCOOKED[1])).reasons[0]


def test_clean_curves_are_not_doubted():
    estimator = Estimator(read_line(settings_of(CHORIZO)))
    ages_s, surface_c = surface_curve(CHORIZO, 80.0)
    for seed in range(300):
        noise, every = random.Random(seed), (1, 4, 8)[seed % 3]
        noisy = [round(c + noise.gauss(0, 0.2), 1) for c in surface_c[::every]]
        assert estimator.estimate(ages_s[::every], noisy).verdict == "pass", seed


@pytest.mark.parametrize("at", [0, 7, 19])
def test_a_spike_in_a_short_slow_record_does_not_hide_in_the_noise_that_it_adds(at):
    history, noise = cook_and_cool(CHORIZO, 68.0, 30), random.Random(19)
    ages_s = list(range(8, 28))
    surface_c = [noise.gauss(history.surface_c(age_s), 0.3) for age_s in ages_s]
    surface_c[at] += 7.0
    assert estimate((ages_s, surface_c)).core_c is None


def test_an_impossible_reading_counts_even_after_the_part_that_is_fitted():
    history = cook_and_cool(CHORIZO, 80.0, 410)
    ages_s = list(range(8, 400))
    surface_c = [history.surface_c(age_s) for age_s in ages_s]
    assert estimate((ages_s, surface_c)).verdict == "pass"
    assert "too hot" in estimate((ages_s, [*surface_c[:-1], 900.0])).reasons[0]


@pytest.mark.parametrize("name", ["size_m", "size_u95_m", "lag_u95_s", "blur_u95_k"])
@pytest.mark.parametrize("value", [-1.0, math.nan])
def test_an_impossible_argument_is_refused(name, value):
    result = Estimator(read_line(settings_of(CHORIZO))).estimate(*UNDERCOOKED, **{name: value})
    assert (result.verdict, result.core_c) == ("uncertain", None)
    assert "negative" in result.reasons[0]


@pytest.mark.parametrize("method", ["default", "paper"])
@pytest.mark.parametrize("size_m", [0.037, 0.07])
def test_an_undercooked_steamed_item_does_not_pass_without_the_oven(size_m, method):
    steamed = PRODUCTS["steam cooker"]._replace(shape="sphere", size_m=size_m, oven_c=100.0)
    curve = surface_curve(steamed, 70.5, 2, 15)
    result = estimate(curve, steamed, oven=None, method=method)
    assert result.core_c - result.core_u95_k > 71  # The parabola alone would pass it.
    assert result.verdict == "uncertain"
    assert "steam" in result.reasons[-1]


@pytest.mark.parametrize("shape", ["slab", "cylinder", "sphere"])
@pytest.mark.parametrize(("steam_c", "core_c"), [(75, 45), (85, 70), (100, 60)])
def test_a_steamed_core_is_recovered_without_the_steams_temperature(shape, steam_c, core_c):
    steamed = PRODUCTS["steam cooker"]._replace(shape=shape, oven_c=steam_c)
    grid = ReferenceGrid(SteamedLine(read_line(settings_of(steamed, oven=None))))
    curve = grid.curve(*surface_curve(steamed, core_c))
    assert grid.core_c(steamed.size_m, curve) == pytest.approx(core_c, abs=0.5)


def test_a_well_cooked_item_passes_without_the_oven():
    assert estimate(surface_curve(CHORIZO, 80.0), oven=None).verdict == "pass"


def test_a_guessed_surface_loss_never_passes():
    result = estimate(surface_curve(CHORIZO, 90.0), h=None, limit=50)
    assert (result.verdict, result.core_c) == ("uncertain", pytest.approx(90, abs=5))


def test_lethality_counts_from_the_lower_end_up_to_the_peak():
    result = estimate(surface_curve(CHORIZO, 66.0), organism="listeria")
    truth = cook_and_cool(CHORIZO, 66.0, 600)
    peak_s = max(range(600), key=truth.core_c)
    lower_c = [truth.core_c(age_s + 0.5) - result.core_u95_k for age_s in range(peak_s)]
    assert result.log_reduction == pytest.approx(
        sum(10 ** ((at_c - 70) / 7.5) / 20 for at_c in lower_c), rel=0.05
    )


def test_a_core_that_peaks_early_earns_lethality_while_it_is_watched():
    thin = CHORIZO._replace(shape="slab", size_m=0.006, oven_c=75.0)
    curve = surface_curve(thin, 72.0)
    result, truth = estimate(curve, thin, organism="listeria"), cook_and_cool(thin, 72.0, 600)
    lower_c = [truth.core_c(age_s + 0.5) - result.core_u95_k for age_s in range(int(curve[0][-1]))]
    assert result.log_reduction == pytest.approx(
        sum(10 ** ((at_c - 70) / 7.5) / 20 for at_c in lower_c), rel=0.05
    )


@pytest.mark.parametrize("oven_c", [None, 107])
@pytest.mark.parametrize("core_c", [15.0, 20.0, 25.0])
@pytest.mark.parametrize("noise_k", [0.0, 0.1])
def test_a_raw_item_in_fahrenheit_does_not_pass_as_warmer_inside_than_out(oven_c, core_c, noise_k):
    raw = CHORIZO._replace(oven_c=60.0, oven_h_w_per_m2_k=10.0)
    ages_s, surface_c = surface_curve(raw, core_c, noise_k=noise_k)
    result = estimate((ages_s, [c * 1.8 + 32 for c in surface_c]), oven=oven_c)
    assert (result.verdict, result.log_reduction) == ("uncertain", None)
    assert "unit" in result.reasons[0]


def test_a_limit_with_a_holding_time_needs_the_core_to_stay_there():
    thin = CHORIZO._replace(shape="slab", size_m=0.008, oven_c=85.0)
    curve = surface_curve(thin, 76.0)
    assert estimate(curve, thin, limit=70).verdict == "pass"
    assert estimate(curve, thin, limit="uk-cooking").verdict == "uncertain"
    assert estimate(surface_curve(CHORIZO, 80.0), limit="uk-cooking").verdict == "pass"


@given(
    st.sampled_from(sorted(PRODUCTS)),
    st.sampled_from(["default", "paper"]),
    st.floats(0, 600),
    st.floats(0.01, 100),
    st.floats(-20, 250),
    st.lists(st.floats(-3, 0.5), max_size=40),
)
def test_any_curve_gives_a_strict_result(name, method, lag_s, step_s, start_c, steps_k):
    ages_s = [lag_s + step_s * index for index in range(len(steps_k))]
    surface_c = [start_c + sum(steps_k[:index]) for index in range(len(steps_k))]
    result = estimate((ages_s, surface_c), PRODUCTS[name], method=method)
    assert json.loads(json.dumps(result.as_dict(), allow_nan=False))["reasons"]
    assert result.verdict != "pass" or result.core_c - result.core_u95_k >= 71


def sparse_curve(product):
    ages_s, surface_c = surface_curve(product, 70.0, 0, noise_k=0.15)
    return ages_s[::4], [round(at_c, 2) for at_c in surface_c[::4]]


@pytest.mark.parametrize("changes", [{}, {"method": "paper"}, {"oven": None}])
def test_micropython_gives_the_same_result(micropython, changes):
    table, curve = settings_of(WET_CHORIZO, **changes), sparse_curve(WET_CHORIZO)
    printed = micropython(
        "import json\nfrom shared_models.cooling import Estimator, read_line\n"
        f"print(json.dumps(Estimator(read_line({table})).estimate(*{curve}).as_dict()))"
    )
    assert json.loads(printed) == Estimator(read_line(table)).estimate(*curve).as_dict()


def test_micropython_has_room_for_a_calibration_too(micropython, tmp_path):
    saved, curve = tmp_path / "set.json", sparse_curve(CHORIZO)
    saved.write_text(json.dumps(sausage_set().as_dict()))
    printed = micropython(
        "from shared_models.cooling import Calibration, Estimator, read_line\n"
        f"line = read_line({{}}, calibration=Calibration.parse(open('{saved}').read()))\n"
        f"print(Estimator(line).estimate(*{curve}).core_c)"
    )
    line = read_line({}, calibration=Calibration.parse(saved.read_text()))
    assert float(printed) == pytest.approx(Estimator(line).estimate(*curve).core_c, abs=1e-6)
