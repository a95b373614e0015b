import json

import numpy as np
import pytest

from edge.cooling.probing.example import as_recording
from hardware.simulated.pieces.run import Run
from host.instruments.cooling.teaching.progress import narrowing
from tests.helpers.teaching import PATTIES, patty_examples, patty_set

VIEW = ["--fps=2", "--pixel=7.5mm", "--belt-speed=20mm/s", "--oven-distance=100mm"]
FOOD = ["--food", "ground-beef"]


@pytest.fixture(scope="module")
def run():
    return Run({**PATTIES, "seed": 7}, 20)


@pytest.fixture
def frames(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.save("frames.npy", run.frames_c)
    (tmp_path / "old.json").write_text(json.dumps(patty_set().as_dict()))
    return "frames.npy"


def write_probed(rows, heading="left_oven_s,across_m,probe_c"):
    with open("probed.csv", "w") as file:
        print(heading, *(",".join(map(str, row)) for row in rows), sep="\n", file=file)


def teach(corecast, *more, delay="50s"):
    probing = ["--probed", "probed.csv", "--probe-delay", delay, "--out", "set.json"]
    return corecast("calibrate", "belt", "frames.npy", *probing, *VIEW, *FOOD, *more)


def recordings():
    setting, _, readings = patty_examples()
    return [as_recording(1, r.piece, r.probe_c, setting).fields["csv"] for r in readings]


def test_frames_and_a_notebook_of_readings_give_a_set_that_belt_uses(corecast, run, frames):
    rows = [(t + 0.8, 1e3 * y + 9, 1.8 * c + 32) for t, y, c in run.probed(50)][::-1]
    write_probed(
        [*rows, (300, 100, 170), (*rows[0][:2], 190)], "Left oven (s),Across (mm),Probe (F)"
    )
    outcome = teach(corecast, "--plot", "fit.png", "--calibration", "old.json")
    assert outcome.out.startswith("Taught from 20 readings")
    assert "Set aside line 22 (300.0 s, 100 mm): No piece left the oven" in outcome.out
    assert "The same piece has a reading that is no warmer, on line 2 " in outcome.out
    assert "The old set estimates them" in outcome.out
    judging = ["belt", frames, *VIEW, "--calibration", "set.json", "--limit", "74"]
    items = corecast(*judging, "--json", "--plot", "belt.png").json()["items"]
    true_c = sorted(piece.reached_c(50) for piece in run.pieces)
    assert sorted(item["reached_c"] for item in items) == pytest.approx(true_c, abs=2.5)
    assert {(item["core_c"], item["probe_delay_s"]) for item in items} == {(None, 50)}


def test_mistakes_are_refused_with_their_cause(corecast, run, frames):
    rows = run.probed(50)
    write_probed(rows)
    assert "probe it later" in teach(corecast, delay="15s").refusal()
    write_probed([(t, y, 1.8 * c + 32) for t, y, c in rows])
    assert "for °F, give --unit F" in teach(corecast).refusal()
    write_probed([(t, 1e3 * y, c) for t, y, c in rows])
    assert "readings match no piece. The frames show " in teach(corecast).refusal()
    write_probed([(t, y, 75.0) for t, y, _ in rows])
    assert "all readings lie within 75.0 to 75.0 °C" in teach(corecast).refusal()
    judging = ["belt", frames, *VIEW, "--calibration", "old.json"]
    assert "leave out --shape" in corecast(*judging, "--shape", "slab").refusal()
    assert (
        "a pixel of 7.5 mm"
        in corecast("belt", frames, "--pixel=9mm", *judging[2:3], *judging[4:]).refusal()
    )
    assert "neither taught nor described" in corecast(*judging[:-2], *FOOD).refusal()
    assert "a taught set" in corecast("cooling", "probed.csv", *judging[-2:]).refusal()


def test_a_stations_recordings_teach_as_the_frames_do(corecast, tmp_path):
    texts = recordings()
    mistyped = texts[0].replace(f"{patty_examples().readings[0].probe_c:.8g}", "47")
    paths = [tmp_path / f"{at}.csv" for at in range(len(texts) + 1)]
    for path, text in zip(paths, [mistyped, *texts], strict=True):
        path.write_text(text)
    words = ["calibrate", "belt", *paths, *FOOD, "--out", tmp_path / "set.json"]
    fit = corecast(*words, "--json").json()["fit"]
    assert [row["name"] for row in fit["readings"] if row["set_aside"]] == ["0.csv"]
    assert fit["mean_error_k"] == pytest.approx(patty_set().fit["mean_error_k"], abs=0.15)
    assert "leave out --fps" in corecast(*words, "--fps", 2).refusal()
    paths[3].write_text(texts[3][: len(texts[3]) // 2])
    assert "3.csv: " in corecast(*words).refusal()


def test_progress_starts_at_six_readings_and_ends_near_the_fit():
    assert narrowing(recordings()[:5]) == []
    (first, _), *_, (last, u95_k) = narrowing(recordings())
    assert (first, last) == (6, 36)
    assert u95_k == pytest.approx(patty_set().fit["u95_k"], rel=0.25)
