import json

import numpy as np
import pytest

from edge.cooling.correcting.flat_field import read_flat_field
from shared_models.errors import InputError

OFFSETS_K = np.random.default_rng(1).normal(0, 0.5, (24, 32))


def plate(count=100):
    drift_k = np.linspace(0, 3, count)[:, None, None]
    return np.random.default_rng(2).normal(40, 0.2, (count, 24, 32)) + OFFSETS_K + drift_k


def measure(corecast, folder, frames, out="flat.json"):
    np.save(folder / "plate.npy", frames)
    return corecast("flat-field", folder / "plate.npy", "--out", folder / out, "--json")


def test_offsets_and_every_kind_of_dead_pixel_are_found(corecast, tmp_path):
    frames = plate()
    frames[:, 0, 1:5] = np.nan, -273.15, 41.0, 90.0
    frames[::2, 0, 5] += 8.0
    assert measure(corecast, tmp_path, frames).json()["dead_pixels"] == [1, 2, 3, 4, 5]
    flat_field = read_flat_field(tmp_path / "flat.json")
    assert (flat_field.rows, flat_field.columns) == (24, 32)
    assert flat_field.dead_pixels == [1, 2, 3, 4, 5]
    assert flat_field.offsets_k[6:] == pytest.approx(OFFSETS_K.ravel()[6:], abs=0.12)


def test_a_poor_recording_is_refused_and_nothing_is_written(corecast, tmp_path):
    uneven = plate()
    uneven[:, :6] += 30
    assert "uniform surface" in measure(corecast, tmp_path, uneven).refusal()
    assert "at least 16" in measure(corecast, tmp_path, plate(5)).refusal()
    assert "recording itself" in measure(corecast, tmp_path, plate(), "plate.npy").refusal()
    assert [path.name for path in tmp_path.iterdir()] == ["plate.npy"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"format": 2}, "format is 2"),
        ({"offsets_k": [0.0]}, "not 4 numbers"),
        ({"offsets_k": [0, 0, 0, float("nan")]}, "not 4 numbers"),
        ({"dead_pixels": [4]}, "from 0 to 3"),
        ({"rows": None}, "rows is missing"),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, change, words):
    good = {"format": 1, "rows": 2, "columns": 2, "offsets_k": [0] * 4, "dead_pixels": []}
    (tmp_path / "flat.json").write_text(json.dumps(good | change))
    with pytest.raises(InputError, match=words):
        read_flat_field(tmp_path / "flat.json")
