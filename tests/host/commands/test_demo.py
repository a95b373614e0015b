import re

from host.demos import running
from host.instruments.cooling.demos.sausages import StationDemo

ROW = re.compile(r"core +([\d.]+) ± +([\d.]+) °C  (\w+) +true core +([\d.]+)")


def test_the_short_run_judges_a_mix_of_items_rightly(corecast):
    status, out, err = corecast("demo", "--once")
    assert (status, err) == (0, "")
    rows = [(float(c), float(u), verdict, float(true)) for c, u, verdict, true in ROW.findall(out)]
    assert {verdict for _, _, verdict, _ in rows} == {"PASS", "FAIL", "UNCERTAIN"}
    judged = [row for row in rows if row[2] != "UNCERTAIN"]
    assert len(judged) >= 10
    assert all(abs(core - true) <= u95 for core, u95, _, true in judged)
    assert "came through the broker" in out


def test_the_fillets_are_judged_rightly_by_the_set_that_comes_with_the_demo(corecast):
    """docs/lessons.md says how to make that set again, if teaching has changed since."""
    status, out, err = corecast("demo", "belt", "--once")
    assert (status, err) == (0, "")
    rows = re.findall(r"reached +([\d.]+) ± +([\d.]+) °C  (\w+) +true cold spot +([\d.]+)", out)
    covered = [abs(float(at) - float(true)) <= float(u95) for at, u95, _, true in rows]
    assert sum(covered) >= 0.9 * len(rows)
    passed_c = [float(true) for _, _, verdict, true in rows if verdict == "PASS"]
    assert len(passed_c) >= 12
    assert min(passed_c) >= 74


def test_it_uses_any_broker(corecast, mosquitto, monkeypatch):
    monkeypatch.setattr(StationDemo, "once_s", 20)
    results = mosquitto.listen("corecast/v1/demo-station/result")
    assert corecast("demo", "station", "--once", "--broker", mosquitto.url).status == 0
    assert results.next()["sensor"] == "simulated"


def test_results_that_do_not_arrive_fail_the_run(corecast, idle_mosquitto, tmp_path, monkeypatch):
    monkeypatch.setattr(StationDemo, "once_s", 20)
    monkeypatch.setattr(running, "_PATIENCE_S", 1)
    (tmp_path / "acl").write_text("topic read #\n")
    idle_mosquitto.start("allow_anonymous true", f"acl_file {tmp_path / 'acl'}")
    status, _, err = corecast("demo", "--once", "--broker", idle_mosquitto.url)
    assert status == 1
    assert "only 0 of" in err


def test_a_broker_that_does_not_answer_is_named(corecast, idle_mosquitto):
    assert idle_mosquitto.url in corecast("demo", "--broker", idle_mosquitto.url).refusal()
