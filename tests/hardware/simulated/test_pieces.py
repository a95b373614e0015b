"""One 3-D piece, against closed forms."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

from hardware.simulated.pieces.cooking import Recipe, at_age_c, cook_and_cool, oven_air
from hardware.simulated.pieces.heat import BELTS, Air, Body, dew_point_c, evaporation_kg_per_m2_s
from hardware.simulated.pieces.shapes import KINDS, MISHAPS, Shape, shape_of
from hardware.simulated.pieces.volumes import cut

CONDUCTIVITY, CAPACITY = 0.45, 3.5e6
DRY = Air(20.0, -50.0, 40.0, 0.0)
ROOM = Air(20.0, 9.0, 12.0, 0.95)
SPHERE = KINDS["meatball"]._replace(thickness_m=0.033, belly=0.5)


def slab(thickness_m):
    return Shape(np.zeros((48, 48), "f4"), np.full((48, 48), thickness_m, "f4"), 0.005)


def series(shape, radius_m, age_s):
    """The core and the surface of a body at 80 °C in `DRY` air (Incropera, sections 5.5, 5.6)."""
    biot, turns = DRY.h_w_per_m2_k * radius_m / CONDUCTIVITY, np.pi * np.arange(40)
    if shape == "slab":
        z = [brentq(lambda x: x * np.sin(x) - biot * np.cos(x), n, n + np.pi / 2) for n in turns]
        z = np.array(z)
        weights, edge = 4 * np.sin(z) / (2 * z + np.sin(2 * z)), np.cos(z)
    else:
        z = [brentq(lambda x: x / np.tan(x) - 1 + biot, n + 1e-6, n + np.pi - 1e-6) for n in turns]
        z = np.array(z)
        weights, edge = 4 * (np.sin(z) - z * np.cos(z)) / (2 * z - np.sin(2 * z)), np.sin(z) / z
    terms = 60 * weights * np.exp(-(z**2) * CONDUCTIVITY / CAPACITY * age_s / radius_m**2)
    return 20 + terms.sum(), 20 + terms @ edge


@pytest.mark.parametrize(("name", "radius_m", "core_k"), [("slab", 0.01, 0.3), ("ball", 0.0165, 1)])
def test_cooling_follows_the_series(name, radius_m, core_k):
    volumes = cut(slab(2 * radius_m) if name == "slab" else shape_of(SPHERE, 0, 0.0))
    seen = volumes.seen[24, 24] if name == "slab" else volumes.seen[volumes.seen >= 0]
    body = Body(volumes, CONDUCTIVITY, CAPACITY, 80.0)
    for root in np.arange(0.5, 25, 0.5):
        body.expose(DRY, root**2 - (root - 0.5) ** 2)
        if root >= 2 and root % 1 == 0:
            core_c, surface_c = series(name, radius_m, root**2)
            assert body.cells_c.max() == pytest.approx(core_c, abs=core_k)
            assert body.skin_c[seen].mean() == pytest.approx(surface_c, abs=0.6)


def test_a_sphere_has_its_volume_and_area():
    volumes = cut(shape_of(SPHERE, 0, 0.0))
    volume_m3 = volumes.volume_m3.sum() + volumes.skin_m3.sum()
    assert volume_m3 == pytest.approx(math.pi * 0.033**3 / 6, rel=0.01)
    assert volumes.area_m2.sum() == pytest.approx(math.pi * 0.033**2, rel=0.02)


@pytest.mark.parametrize("name", KINDS)
@pytest.mark.parametrize(("mishap", "belt"), [("", "solid"), ("doubled", "mesh"), ("icy", "solid")])
def test_heat_is_conserved_and_temperatures_stay_between_their_causes(name, mishap, belt):
    shape = shape_of(KINDS[name], 3, 0.15, mishap)
    volumes = cut(shape)
    assert volumes.volume_m3.sum() + volumes.skin_m3.sum() == pytest.approx(shape.volume_m3, 1e-4)
    body = Body(volumes, CONDUCTIVITY, CAPACITY, -30 if mishap == "icy" else 5, BELTS[belt], 0.2)
    before_j = body.heat_j
    for air, duration_s in [(oven_air(180, 0.95), s) for s in (0.5, 1, 2, 4, 200)] + [(ROOM, 30)]:
        body.expose(air, duration_s)
        assert -3 < min(body.skin_c.min(), body.cells_c.min()) < body.skin_c.max() < 105
    assert body.heat_j - before_j > 20 * CAPACITY * shape.volume_m3
    assert body.heat_j - before_j == pytest.approx(-body.lost_j, rel=1e-9)


def test_a_wet_piece_settles_at_the_wet_bulb():
    """A psychrometric chart gives 22.0 °C at 30 °C and 50 %, and a dew point of 18.4 °C."""
    air = Air(30.0, dew_point_c(30.0, 0.5), 100.0, 0.0)
    assert air.dew_point_c == pytest.approx(18.4, abs=0.1)
    body = Body(cut(shape_of(SPHERE, 0, 0.0)), CONDUCTIVITY, CAPACITY, 25.0, wet=1.0)
    body.expose(air, 2500)
    assert body.cells_c == pytest.approx(22.0, abs=0.4)


def test_steam_condenses_and_then_dries():
    air = oven_air(180, 0.95)
    assert list(np.sign(evaporation_kg_per_m2_s(air, np.array([79.0, 81.0])))) == [-1, 1]
    body = Body(cut(shape_of(SPHERE, 0, 0.0)), CONDUCTIVITY, CAPACITY, 5.0, wet=0.2)
    for duration_s in (0.5, 1, 2, 20):
        body.expose(air, duration_s)
    assert body.film_kg_per_m2.min() > 0.03
    body.expose(air, 900)
    assert body.film_kg_per_m2.max() == 0


def test_ice_takes_its_latent_heat():
    """An insulated piece that is given the same heat ends 29 K cooler if it had that to thaw."""
    volumes = cut(slab(0.01))
    thawed, icy = (Body(volumes, CONDUCTIVITY, CAPACITY, start_c) for start_c in (-1.0, -30.0))
    assert icy.cells_c.min() > -2.5
    for body in (thawed, icy):
        body.expose(Air(60.0, -50.0, 100.0, 0.0), 3000)
    assert icy.cells_c == pytest.approx(60, abs=0.1)
    ice_j = 29 * CAPACITY * volumes.volume_m3.sum()
    assert thawed.lost_j - icy.lost_j == pytest.approx(ice_j, rel=0.01)


@pytest.mark.parametrize("mishap", MISHAPS)
def test_a_mishap_leaves_a_fillet_far_colder(mishap):
    recipe = Recipe(KINDS["fillet"], 0.06, "solid", 5.0, 180.0, 700.0, ROOM)
    sound, spoiled = (shape_of(recipe.kind, 1, 0.06, each) for each in ("", mishap))
    layers = 2 if mishap == "doubled" else 1
    assert spoiled.volume_m3 == pytest.approx(layers * sound.volume_m3, rel=1e-4)
    sound_c = at_age_c(cook_and_cool(recipe, sound, 1, "", 50).cold_c, 50)
    assert at_age_c(cook_and_cool(recipe, spoiled, 1, mishap, 50).cold_c, 50) < sound_c - 4
