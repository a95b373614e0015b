import base64
import csv
import json
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np
import pytest

from host.cli import main
from host.fleet.connection import connect
from host.fleet.keys import Keys
from host.instruments import INSTRUMENTS
from shared_models.coefficients import CoefficientSet, back_to_configured
from shared_models.foods.sets import combined
from shared_models.trust import Identity
from tests.helpers import point_records
from tests.helpers.brokers import wait_until
from tests.helpers.freezer_records import bench_references, write_table
from tests.helpers.payloads import arrive, result, status

EXAMPLES = Path(__file__).parents[3] / "docs" / "examples"
HAM = {"conductivity": 0.45, "density": 1050, "specific_heat": 3400}


def upload(slot, path, name=None):
    content = base64.b64encode(path.read_bytes()).decode()
    return {"slot": slot, "name": name or path.name, "content": content}


def fit(site, instrument, files, revisions="ham=0", **settings):
    told = status(0, instrument=instrument, product="ham", revisions=revisions)
    arrive(site.store, [told], "status", datetime.now(UTC))
    return site.api.post("devices/line-2/fits", json={"files": files, "settings": settings})


def test_records_are_filtered_paged_and_exported(site):
    arrive(site.store, [result(n, lot="=A" if n % 2 else "B") for n in range(1, 10)])
    query = {"lot": "=A", "from": "2026-03-10T12:00:02Z", "limit": 3}
    first = site.api.get("records", params=query).json()
    rest = site.api.get("records", params=query | {"before": first["rows"][-1]["number"]}).json()
    assert [row["fields"]["sequence"] for row in first["rows"] + rest["rows"]] == [9, 7, 5, 3]
    assert (first["more"], rest["more"]) == (True, False)
    text = site.api.get("export", params=query | {"file": "csv"}).content.decode("utf-8-sig")
    assert [row["lot"] for row in csv.DictReader(text.splitlines())] == ["'=A"] * 4


def test_a_report_hides_no_failure(site):
    cold = {"verdict": "fail", "core_c": 60.0}
    arrive(site.store, [result(1), result(2, **cold), result(3, lot="B"), result(4, lot="B")])
    check = site.api.post("results/1/checks", json={"probe_c": 69, "operator": "QA"}).json()[
        "check"
    ]
    assert (check["error_k"], check["covered"], check["refutes_pass"]) == (5, False, True)
    listed = site.api.get("records").json()["rows"]
    assert [row["number"] for row in listed if row["refuted"]] == [1]
    report = site.api.get("report", params={"verdict": "pass"}).json()
    batches = [
        (each["verdicts"], each["lowest_c"], each["highest_c"]) for each in report["batches"]
    ]
    assert batches == [({"pass": 1, "fail": 1}, 60, 74), ({"pass": 2}, 74, 74)]
    assert [row["number"] for row in report["not_passed"]] == [2]
    assert report["checks"] == [check]
    assert site.api.get("report", params={"lot": "B"}).json()["checks"] == []


def test_bad_requests_are_refused_in_one_line(site):
    arrive(site.store, [result(1, trace="surface_c;x")])
    arrive(site.store, [status(0, instrument="station", product="ham")], "status")
    assert site.api.get("results/1").json()["trace"] is None
    reads = ["records?from=monday", "records?lot=%00", "records?limit=0", "records?before=7"]
    reads += [f"results/{10**30}", "results/2", "devices/x%20y/calibration", "export?file=exe"]
    posts = [
        ("results/1/checks", '{"probe_c": NaN}'),
        ("results/1/checks", '{"probe_c": 165}'),
        ("results/1/checks", '{"probe_c": 70, "operator": "\\ud800"}'),
        ("results/1/checks", "[" * 50_000),
        ("devices/line-2/commands", '{"command": "measure"}'),
        ("devices/line-2/sets", '{"product": "ham", "set": {"format": 1}}'),
        (
            "devices/line-2/sets",
            '{"product": "ham", "set": %s}' % ('{"a":' * 900 + "1" + "}" * 900),
        ),
        ("devices/line-2/rollbacks", '{"product": "ham"}'),
        ("devices/line-2/fits", '{"files": []}'),
        ("devices/line-2/fits", '{"files": [{"slot": "out"}]}'),
        ("devices/line-2/fits", '{"files": [{"slot": "runs", "recording": 1}]}'),
        ("devices/line-2/fits", '{"files": [{"slot": "runs"}], "settings": {"out": "a"}}'),
    ]
    as_json = {"Content-Type": "application/json"}
    answers = [site.api.get(path) for path in reads]
    answers += [site.api.post(path, content=body, headers=as_json) for path, body in posts]
    for answer in answers:
        assert answer.status_code in (400, 404), answer.url
        assert answer.json()["detail"].isprintable()


def test_a_device_that_has_gone_quiet_is_not_called_online(site):
    now = datetime.now(UTC)
    arrive(site.store, [status(0, "a")], "status", now)
    arrive(site.store, [status(0, "b")], "status", now - timedelta(minutes=2))
    arrive(site.store, [status(0, "c", state="offline")], "status", now)
    devices = site.api.get("devices").json()["devices"]
    assert [each["state"] for each in devices] == ["online", "unknown", "offline"]


def test_a_malformed_frame_is_no_frame(site):
    good = {"format": 1, "rows": 1, "columns": 1, "low_c": 0, "high_c": 9, "pixels": "AA=="}
    good |= {"moving": 0, "items": "[]"}

    def shows(frame):
        connection.publish("corecast/v1/line-2/frame", json.dumps(frame).encode())
        return site.api.get("devices/line-2/frame").json() is not None

    with connect(site.broker) as connection:
        wait_until(lambda: shows(good))
        wait_until(lambda: not shows(good | {"rows": 10**6}))


FORMS = {word: form for each in INSTRUMENTS for word, form in each.load(each.forms).FORMS.items()}


@pytest.mark.parametrize("method", FORMS)
def test_the_forms_ask_only_for_flags_that_the_command_has(method, capsys):
    with pytest.raises(SystemExit):
        main(["calibrate", method, "--help"])
    flags, form = set(capsys.readouterr().out.split()), FORMS[method]
    assert {"--" + each.name.replace("_", "-") for each in form.settings} <= flags
    assert {each.word.partition("=")[0] for each in form.slots} <= flags | {"{}"}
    assert form.compares == ("--calibration" in flags)


def test_a_fit_is_the_commands_whatever_its_files_are_called(site, corecast, tmp_path):
    runs = [EXAMPLES / "mapped-15.csv", EXAMPLES / "mapped-30.csv"]
    files = [upload("runs", runs[0], "numpy.py"), upload("runs", runs[1], "--out=../../x")]
    fitted = fit(site, "monitor", files, shape="cylinder", size="50mm", height="40mm").json()
    flags = ["--shape=cylinder", "--size=50mm", "--height=40mm", "--out", tmp_path / "a", "--json"]
    own = corecast("calibrate", "storage", *runs, *flags).json()["values"]
    assert fitted["set"]["values"]["air_biot_per_m"] == pytest.approx(own["air_biot_per_m"])
    assert fitted["changes"][0]["new"] == pytest.approx(1e6 * own["diffusivity_m2_per_s"])


@pytest.mark.parametrize("held", ["food", "food and calibration", "configured"])
def test_a_fit_is_compared_with_the_calibration_that_the_active_set_carries(site, held):
    runs = [upload("runs", EXAMPLES / "mapped-15.csv")]
    item = {"shape": "cylinder", "size": "50mm", "height": "40mm"}
    active = CoefficientSet("foods", 1, {"name": "ham", "food": HAM})
    expected = None
    if held == "configured":
        active = back_to_configured(0)
    elif held == "food and calibration":
        earlier = fit(site, "monitor", runs, **item).json()
        active = combined(active, CoefficientSet.from_dict(earlier["set"]))
        expected = earlier["changes"][0]["new"]
    signed = Identity("line-2", "monitor", bytes(32)).sign_set("ham", active, 4, 2**31, {})
    site.store.add_set("line-2", "ham", 4, signed.decode())
    fitted = fit(site, "monitor", runs, revisions="ham=4", **item).json()
    assert fitted["changes"][0]["active"] == expected
    assert fitted["active_revision"] == (expected and 4)


def test_a_files_columns_and_unit_can_be_named(site, tmp_path):
    rows = np.loadtxt(EXAMPLES / "run1.csv", delimiter=",", skiprows=1).T
    path = write_table(
        tmp_path / "run.csv", time_s=rows[0], b=rows[2] * 1.8 + 32, a=rows[1] * 1.8 + 32
    )
    line = {"food": "chorizo", "shape": "cylinder", "size": "37mm", "ambient": "18", "oven": "107"}
    fitted = fit(
        site, "station", [upload("runs", path)], column="surface=a; core=b", unit="F", **line
    )
    assert fitted.json()["set"]["fit"]["runs"][0]["probed_core_c"] == pytest.approx(
        rows[2][0], abs=0.3
    )


def test_what_reading_assumed_is_told_in_the_forms_words(site, tmp_path):
    path = tmp_path / "set.json.csv"
    path.write_text((EXAMPLES / "mapped-15.csv").read_text().replace("_c", ""))
    item = {"shape": "cylinder", "size": "50mm", "height": "40mm"}
    assert fit(site, "monitor", [upload("runs", path)], **item).json()["file_notes"] == [
        "Readings with no unit were taken as °C; if not, give “Unit of readings”."
    ]


def test_a_refusal_names_the_forms_field(site):
    answer = fit(
        site, "station", [upload("runs", EXAMPLES / "run1.csv")], shape="slab", food="beef"
    )
    assert answer.json()["detail"].startswith("“Diameter or thickness” is missing")


def test_a_handheld_and_a_prober_can_be_fitted(site, tmp_path):
    step, _ = bench_references()
    path = write_table(
        tmp_path / "s.csv",
        time_s=step.times_s,
        thermopile_v=step.signal_v,
        face_rise_k=step.face_rise_k,
    )
    fits = [fit(site, "handheld", [upload("step", path)], power="0.5W", side="15mm")]
    glycerol, agar = point_records.references()
    point_records.write_record(path, glycerol.times_s, glycerol.rise_k)
    files = [upload("glycerol", path), {"slot": "agar", "recording": 1}]
    point_records.write_record(path, agar.times_s, np.multiply(agar.rise_k, 1.2))
    recorded = result(1, csv=path.read_text(), power_w=0.12, baseline_c=12.0)
    arrive(site.store, [recorded], "recording")
    fits.append(fit(site, "prober", files, power="0.1"))
    rows = fits[1].json()["set"]["fit"]["references"]
    assert [row["power_w"] for row in rows] == [0.1, 0.12]
    assert [row["conductivity_error"] for row in rows] == pytest.approx([0, 0], abs=0.01)
    assert rows[1]["slope_radius_m"] == pytest.approx(rows[0]["slope_radius_m"], rel=0.15)
    assert "It was recorded at 12.0 °C" in fits[1].json()["file_notes"][1]
    assert [each.json()["set"]["method"] for each in fits] == ["freezer", "probe"]
    assert all(change["new"] is not None for each in fits for change in each.json()["changes"])


@pytest.mark.parametrize("instrument", ["prober", "handheld"])
def test_a_form_does_not_start_from_settings_that_need_not_be_the_files(site, instrument):
    own = json.dumps({"power": 0.1, "heating": 350} if instrument == "prober" else HAM)
    told = status(0, instrument=instrument, product="ham", settings=own)
    arrive(site.store, [told], "status", datetime.now(UTC))
    assert site.api.get("devices/line-2/calibration").json()["settings"] == {}


def test_a_reading_is_stored_once_and_a_slip_only_when_it_is_insisted_on(site):
    arrive(site.store, [result(1)])

    def enter(**given):
        return site.api.post("results/1/checks", json=given).status_code

    assert [enter(probe_c=True), enter(probe_c=139), enter(probe_c=73, probe_u95_k=True)] == [
        400,
        409,
        400,
    ]
    assert [enter(probe_c=73), enter(probe_c=73), enter(probe_c=139, sure=True)] == [200] * 3
    assert [each.probe_c for each in site.store.verifications()] == [73, 139]


def test_a_report_tells_each_limit_apart_and_lists_every_change_of_settings(site, monkeypatch):
    monkeypatch.setattr("host.records.report.MAX_LISTED", 1)
    kept = {
        "instrument": "monitor",
        "limit_c": None,
        "reasons": "The four-hour rule has been kept.",
    }
    arrive(site.store, [result(1), result(4, limit_c=58.0), result(5, "store", lot="B", **kept)])
    alerts = [
        result(2, alert="camera_fault", text="It says settings_changed."),
        result(3, alert="settings_changed", text="limit was 71C, and is now 58C", lot="earlier"),
    ]
    arrive(site.store, alerts, "alert")
    batches = site.api.get("report").json()["batches"]
    limits = [(each["limit_c"], each["rules"]) for each in batches]
    assert limits == [(71, []), (58, []), (None, ["four-hour"])]
    for lot, count in (("", 1), ("A17", 1), ("B", 0)):
        changes = site.api.get("report", params={"lot": lot}).json()["changes"]
        assert [row["fields"]["text"] for row in changes] == [alerts[1]["text"]] * count


def test_a_set_that_looks_like_a_slip_is_sent_only_if_the_sender_is_sure(site, tmp_path):
    Keys(site.folder).enroll("line-2")
    times_s, signal_mv, face_k = np.loadtxt(EXAMPLES / "step.csv", delimiter=",", skiprows=1).T
    path = write_table(
        tmp_path / "s.csv", time_s=times_s, thermopile_mv=signal_mv, face_rise_k=1.8 * face_k
    )
    fitted = fit(site, "handheld", [upload("step", path)], power="0.5W", side="15mm").json()
    assert "probably in °F" in fitted["questions"][0]
    order = {"product": "ham", "set": fitted["set"]}
    assert site.api.post("devices/line-2/sets", json=order).status_code == 409
    assert site.store.sets("line-2") == []
    assert site.api.post("devices/line-2/sets", json=order | {"sure": True}).json()["revision"] == 1
