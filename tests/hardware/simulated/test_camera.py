import math

import numpy as np
import pytest

from hardware.interfaces import SensorError
from hardware.simulated.camera import Dropout, Hand, Optics, Shutter, SimulatedCamera, Steam
from hardware.simulated.clock import SimulatedClock
from hardware.simulated.conveyor import Conveyor, Motion, TrueItem
from hardware.simulated.cooling import Product, cook_and_cool

SAUSAGE = Product("cylinder", 0.04, 0.42, 1050, 3400, 20, 16)
PERFECT = Optics(0.01, 0.1, blur_pixels=0, noise_k=0, emissivity=1)
# At 25 s this covers columns 10 to 19, rows 9 to 11, and half of rows 8 and 12.
ITEM = TrueItem(0.105, 0, 0.1, 0.04, 72)


def watch(optics=PERFECT, disturbances=(), product=SAUSAGE, item=ITEM):
    conveyor = Conveyor(product, Motion(0.01), [item])
    return SimulatedCamera(conveyor, SimulatedClock(25), optics, disturbances)


def picture(camera):
    return np.reshape(camera.read().pixels_c, (camera.rows, camera.columns))


def radiance(temperature_c):
    return (temperature_c + 273.15) ** 4


def test_each_column_shows_the_surface_at_its_own_age():
    seen, history = picture(watch()), cook_and_cool(SAUSAGE, 72, 60)
    assert seen[10, 10] == pytest.approx(history.surface_c(20.5), abs=0.01)
    assert seen[10, 19] == pytest.approx(history.surface_c(29.5), abs=0.01)
    assert [seen[10, 9], seen[10, 20], seen[7, 15]] == pytest.approx([25] * 3, abs=0.01)
    assert radiance(seen[8, 15]) == pytest.approx((radiance(seen[10, 15]) + radiance(25)) / 2)


def test_a_grey_surface_reflects_the_room():
    black, grey = picture(watch()), picture(watch(PERFECT._replace(emissivity=0.9)))
    assert radiance(grey[10, 15]) == pytest.approx(
        0.9 * radiance(black[10, 15]) + radiance(20) / 10
    )


def test_blur_spreads_radiance_and_keeps_its_sum():
    sharp, soft = picture(watch()), picture(watch(PERFECT._replace(blur_pixels=0.8)))
    assert soft[7, 15] > 28
    assert radiance(soft).sum() == pytest.approx(radiance(sharp).sum(), rel=1e-4)


def test_a_sphere_is_a_disc_in_a_fine_picture():
    fine = PERFECT._replace(rows=120, columns=160, pixel_m=0.002)
    ball = watch(fine, product=SAUSAGE._replace(shape="sphere"), item=ITEM._replace(length_m=0.04))
    assert (picture(ball) > 52).sum() == pytest.approx(math.pi * 10**2, rel=0.05)


def test_noise_changes_while_offsets_and_dead_pixels_stay():
    camera = watch(PERFECT._replace(noise_k=0.2, offsets_k=0.5, dead_pixels=[767]))
    frames = np.array([picture(camera) for _ in range(40)])
    assert frames[:, :7].std(axis=0).mean() == pytest.approx(0.2, rel=0.1)
    assert frames[:, :7].mean(axis=0).std() == pytest.approx(0.5, rel=0.15)
    assert np.isnan(frames).sum() == np.isnan(frames[:, 23, 31]).sum() == 40


def test_a_hand_and_steam_hide_the_food():
    assert picture(watch(disturbances=[Hand(24, 26, 0.15, 0.2)]))[10, 15] == pytest.approx(33)
    veiled = picture(watch(disturbances=[Steam(24, 26, opacity=0.8)])) - picture(watch())
    assert veiled.min() < -5 < 3 < veiled.max()


def test_the_shutter_freezes_the_picture_and_then_shifts_it():
    camera = watch(disturbances=[Shutter(25.1, 25.3, step_k=2)])
    first, *frozen, after = (picture(camera) for _ in range(4))
    assert all((each == first).all() for each in frozen)
    assert after[0, 0] == pytest.approx(27)


def test_a_short_dropout_skips_frames_and_a_long_one_is_a_fault():
    camera = watch(disturbances=[Dropout(25.1, 25.5), Dropout(25.6, 99)])
    assert [camera.read().time_s, camera.read().time_s] == [25, 25.5]
    with pytest.raises(SensorError):
        camera.read()
