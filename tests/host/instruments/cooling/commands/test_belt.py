import numpy as np
import pytest

from tests.helpers.belts import LINE, film, sausage

ITEMS = [sausage(0.04, 2, 80.0), sausage(0.16, 6, 60.0)]
FLAGS = {"fps": 4, "pixel": "10mm", "belt_speed": "8mm/s", "oven_distance": "50mm", **LINE}


def flags(**changes):
    given = {name: value for name, value in (FLAGS | changes).items() if value is not None}
    return [f"--{name.replace('_', '-')}={value}" for name, value in given.items()]


@pytest.fixture(scope="module")
def frames_c():
    return np.array([frame.pixels_c for frame in film(ITEMS, 58)]).reshape(-1, 24, 32)


@pytest.fixture
def saved(tmp_path):
    def save(frames, name="frames.npy"):
        np.save(tmp_path / name, frames)
        return tmp_path / name

    return save


def centikelvin(frames_c):
    return np.round((frames_c + 273.15) * 100)


@pytest.mark.parametrize(
    "store",
    [
        lambda c: centikelvin(c).astype("<u2"),
        lambda c: centikelvin(c).astype(">u2"),
        lambda c: np.asfortranarray(c, dtype=np.float32),
    ],
)
def test_each_way_of_storing_frames_gives_the_true_cores(corecast, saved, frames_c, store):
    document = corecast("belt", saved(store(frames_c)), *flags(), "--json").json()
    assert [item["core_c"] for item in document["items"]] == pytest.approx([80, 60], abs=1.0)
    assert [item["left_oven_s"] for item in document["items"]] == pytest.approx([2, 6], abs=0.2)
    assert document["troubles"] == []


def test_lines_for_people_and_check(corecast, saved, frames_c):
    outcome = corecast("belt", saved(frames_c), *flags(), "--check")
    assert outcome.status == 1
    assert "Items: 1 pass, 1 fail, 0 uncertain." in outcome.out


@pytest.mark.parametrize(("dead_s", "status"), [(0, 0), (1, 0), (10, 1), (60, 1)])
def test_check_fails_if_the_camera_was_blind(corecast, saved, dead_s, status):
    frames_c = np.array([frame.pixels_c for frame in film(ITEMS[:1], 120)]).reshape(-1, 24, 32)
    frames_c[4 * 56 : 4 * (56 + dead_s)] = np.nan
    outcome = corecast("belt", saved(frames_c), *flags(), "--check")
    assert "Items: 1 pass, 0 fail, 0 uncertain." in outcome.out
    assert (outcome.status, "unseen" in outcome.out) == (status, dead_s == 60)


def test_no_items_is_an_answer_but_no_pass(corecast, saved):
    outcome = corecast("belt", saved(np.full((20, 24, 32), 20.0)), *flags(), "--check")
    assert outcome.status == 1
    assert "No items" in outcome.out
    assert "frozen" in outcome.out


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda c: c[0], "shape"),
        (lambda c: c[:0], "0 frames"),
        (lambda c: c[:, :4], "shape"),
        (lambda c: c.astype(np.uint8), "uint8"),
        (lambda c: c[:2].astype(str), "must be uint16"),
        (lambda c: c[:2].astype(object), "not a .npy file of numbers"),
        (lambda c: c + 273.15, "check the units"),
        (centikelvin, "check the units"),
        (lambda c: (centikelvin(c) / 10).astype(np.uint16), "check the units"),
        (lambda c: (c * 100).astype(np.uint16), "check the units"),
        (lambda c: c * np.nan, "only NaN"),
    ],
)
def test_wrong_frames_are_refused(corecast, saved, frames_c, spoil, words):
    assert words in corecast("belt", saved(spoil(frames_c)), *flags()).refusal()


def test_frames_in_fahrenheit_pass_nothing(corecast, saved, frames_c):
    items = corecast("belt", saved(frames_c * 1.8 + 32), *flags(), "--json").json()["items"]
    assert [item["verdict"] for item in items] == ["uncertain"] * 2


@pytest.mark.parametrize("kept_bytes", [0, 5, 40, 128, 5000])
def test_a_file_cut_short_is_refused(corecast, saved, frames_c, kept_bytes):
    path = saved(frames_c)
    path.write_bytes(path.read_bytes()[:kept_bytes])
    assert "cut short" in corecast("belt", path, *flags()).refusal()


def test_a_missing_file_or_flag_is_named(corecast, tmp_path):
    assert "cannot read" in corecast("belt", tmp_path / "none.npy", *flags()).refusal()
    assert "cannot read" in corecast("belt", tmp_path, *flags()).refusal()
    assert "--fps is missing" in corecast("belt", "any.npy", *flags(fps=None)).refusal()


def test_a_flat_field_takes_out_a_tilt_that_looks_like_cooling(corecast, saved, frames_c, tmp_path):
    tilt_k = np.linspace(0.75, -0.75, 32)
    plate = np.random.default_rng(0).normal(40, 0.15, (64, 24, 32)) + tilt_k
    out = tmp_path / "flat.json"
    assert corecast("flat-field", saved(plate, "plate.npy"), "--out", out).status == 0

    def cores_c(**more):
        items = corecast("belt", saved(frames_c + tilt_k), *flags(**more), "--json").json()["items"]
        return [item["core_c"] for item in items]

    assert cores_c(flat_field=out) == pytest.approx([80, 60], abs=1.0)
    assert cores_c() != pytest.approx([80, 60], abs=3.0)
    narrow = saved(frames_c[:, :, :16])
    assert "is for 32x24" in corecast("belt", narrow, *flags(flat_field=out)).refusal()
