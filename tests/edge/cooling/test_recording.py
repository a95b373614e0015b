import json

import pytest

from edge.config import read_config, set_up
from edge.cooling.config import TEMPLATE, Rig
from edge.cooling.item import PRODUCT_CHANGED
from hardware.simulated.clock import SimulatedClock
from shared_models.errors import InputError
from shared_models.messages import RECORDING, RESULT

SLOW_CAMERA = TEMPLATE.read_text("utf-8") + "fps = 2\n"


def opened(folder, text):
    path = folder / "station.toml"
    path.write_text(text, "utf-8")
    with set_up(read_config(path), SimulatedClock()) as setup:
        rig = Rig(setup)
        return rig, rig.open(), setup.products.job


def collect(station, what, count):
    found = []
    for _ in range(5000):
        found += [message.fields for message in station.step() if message.what == what]
        if len(found) >= count:
            return found
    raise AssertionError(f"only {len(found)} came")


@pytest.mark.scenario
def test_probed_runs_calibrate_the_line_to_its_true_loss(tmp_path, corecast):
    rig, station, _ = opened(tmp_path, SLOW_CAMERA)
    station.record(2, None)
    station.step()
    assert station.busy()
    assert all(gate.on for gate in rig.simulation.gates)
    with pytest.raises(InputError, match="still recording"):
        station.record(1, None)
    runs = collect(station, RECORDING, 2)
    paths = [tmp_path / f"{number}.csv" for number in range(2)]
    for path, run in zip(paths, runs, strict=True):
        path.write_text(run["csv"])
    flags = "--food sausage --shape cylinder --size 36mm --ambient 20 --oven 90 --emissivity 0.95"
    out = tmp_path / "set.json"
    outcome = corecast(
        "calibrate",
        "cooling",
        *paths,
        *flags.split(),
        "--h",
        15,
        "--lag",
        runs[0]["lag_s"],
        "--out",
        out,
    )
    assert outcome.status == 0, outcome.err
    assert json.loads(out.read_text())["values"]["h_w_per_m2_k"] == pytest.approx(10, rel=0.15)
    assert not station.busy()
    assert "pass" in [each["verdict"] for each in collect(station, RESULT, 15)]


def test_without_a_core_probe_it_records_the_next_items_curves(tmp_path):
    start, _, rest = SLOW_CAMERA.partition("[core]")
    _, station, _ = opened(tmp_path, start + rest[rest.index("[[gate]]") :])
    station.record(1, None)
    (run,) = collect(station, RECORDING, 1)
    header, *rows = run["csv"].splitlines()
    surface_c = [float(row.split(",")[1]) for row in rows]
    assert header == "time_s,surface_c"
    assert 90 > surface_c[0] > surface_c[-1] > 50


def test_what_is_in_view_at_a_change_of_product_cannot_pass(tmp_path):
    _, station, job = opened(tmp_path, SLOW_CAMERA)
    collect(station, RESULT, 2)
    station.use(job._replace(product="ham"))
    results = collect(station, RESULT, 9)
    assert results[0]["verdict"] == "uncertain"
    assert [PRODUCT_CHANGED in results[at]["reasons"] for at in (0, -1)] == [True, False]
