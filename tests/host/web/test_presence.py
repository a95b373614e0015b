"""Which devices are alive, which result is the latest, and whether it speaks for the present."""

from datetime import UTC, datetime, timedelta

import pytest

from host.fleet.connection import connect
from host.records.rows import Filter, utc_text
from shared_models.messages import STATUS, encode, topic
from tests.helpers.brokers import wait_until
from tests.helpers.payloads import NOON, arrive, result, status
from tests.helpers.sites import served

OTHER = "77aa77aa77aa77aa"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """Shared, so each test has devices of its own."""
    with served(tmp_path_factory.mktemp("site")) as running:
        yield running


def shown(site, name):
    return next(each for each in site.api.get("devices").json()["devices"] if each["name"] == name)


def heard(site, last, name, **changes):
    told = {"health": "ok", "product": "sausage", "lot": "A17", "uptime_s": last + 0.5}
    arrive(site.store, [status(last, name, **told | changes)], "status", datetime.now(UTC))


def test_a_retained_status_is_no_sign_of_life(site):
    arrive(site.store, [result(1, "cut")], received=datetime.now(UTC))
    arrive(site.store, [status(1, "cut")], "status", datetime.now(UTC), retained=True)
    device = shown(site, "cut")
    assert (device["state"], device["heard"], device["current"]) == ("unknown", None, False)
    assert device["age_s"] > 3600  # It waited at the broker, so it is older than its arrival.
    heard(site, 1, "cut")
    assert [shown(site, "cut")[key] for key in ("state", "current")] == ["online", True]


def test_a_clock_that_steps_back_leaves_no_old_pass_on_top(site):
    earlier = utc_text(NOON - timedelta(hours=2))
    arrive(site.store, [result(1, "stepping"), result(2, "stepping", time=earlier, verdict="fail")])
    heard(site, 2, "stepping")
    assert shown(site, "stepping")["latest"]["verdict"] == "fail"
    rows = site.api.get("devices/stepping/results").json()
    assert [row["verdict"] for row in rows] == ["fail", "pass"]


@pytest.mark.parametrize(
    ("name", "changes", "why"),
    [
        ("restart", {"uptime_s": 2.0}, "restarted"),
        ("new-card", {"stream": OTHER}, "restarted"),
        ("idle", {"uptime_s": 90.0}, "nothing has been measured"),
        ("new-lot", {"lot": "A18"}, "lot has changed"),
        ("blind", {"health": "camera fault"}, "fault"),
        ("turned", {"verdict": "fail"}, "changed its verdict"),
    ],
)
def test_a_pass_stops_speaking_for_the_present(site, name, changes, why):
    arrive(site.store, [result(50, name)], received=datetime.now(UTC))
    heard(site, 50, name)
    assert shown(site, name)["current"]
    heard(site, 50, name, **changes)
    device = shown(site, name)
    assert not device["current"]
    assert why in device["why_past"]


def test_a_pass_that_waited_in_an_outbox_is_as_old_as_it_is(site):
    heard(site, 5, "late", uptime_s=605.0)
    arrive(site.store, [result(5, "late")], received=datetime.now(UTC))
    device = shown(site, "late")
    assert 600 <= device["age_s"] < 660
    assert not device["current"]


def test_a_monitors_verdict_stands_while_its_status_repeats_it(site):
    an_hour_ago = datetime.now(UTC) - timedelta(hours=1)
    arrive(site.store, [result(5, "chiller", instrument="monitor")], received=an_hour_ago)
    heard(site, 5, "chiller", uptime_s=3606.0, verdict="pass")
    assert shown(site, "chiller")["current"]


def test_two_devices_of_one_name_raise_one_alert_and_a_restart_none(site):
    turns = {
        "restarting": [(OTHER, 900.0), (OTHER, 0.2), ("1" * 16, 0.1), ("1" * 16, 10.0)],
        "twins": [(OTHER, 900.0), ("1" * 16, 40.0)] * 3,
        "clones": [(OTHER, 900.0), (OTHER, 400.0)] * 3,
    }
    with connect(site.broker) as connection:
        for name, signs in turns.items():
            for stream, uptime_s in signs:
                told = status(0, name, stream=stream, uptime_s=uptime_s)
                connection.publish(topic(name, STATUS), encode(told))
    wait_until(lambda: site.store.status("clones") and shown(site, "clones")["name_shared"])
    wait_until(lambda: site.store.count(Filter("alert", device="clones")))
    alerts = site.store.records(Filter("alert"))
    assert sorted(each.device for each in alerts) == ["clones", "twins"]
    assert all(f"both named {each.device}" in each.fields["text"] for each in alerts)
    assert not shown(site, "restarting")["name_shared"]
