import pytest

from host.broker import free_port
from host.fleet.connection import connect
from shared_models.errors import InputError
from shared_models.messages import STATUS, encode, topic
from tests.helpers.brokers import wait_until


def test_it_shows_who_is_online_and_who_never_was(plant, corecast):
    plant.keys.enroll("line-3")
    assert [line.split() for line in corecast("devices").out.splitlines()[1:]] == [
        ["line-2", "online", "station", "sausage", "0", "-"],
        ["line-3", "unknown", "-", "-", "-", "-", "never", "connected"],
    ]


def test_a_large_fleet_is_listed_whole_whatever_its_statuses_hold(idle_plant, corecast):
    odd = [b"\xff", b"[]", b'{"format": 1, "revision": NaN, "lot": [1], "health": "\\u001b[2J"}']
    with connect(idle_plant.broker) as connection:
        for number, payload in enumerate([*odd, *[encode({"state": "online"})] * 497]):
            connection.publish(topic(f"unit-{number}", STATUS), payload, retain=True)
    assert len(corecast("devices", "--json", "--wait", "0").json()["devices"]) == 501
    assert "\x1b" not in corecast("devices", "--wait", "0").out


def test_only_a_device_that_answers_is_online(plant, corecast, monkeypatch):
    monkeypatch.setattr("edge.runner._HEARTBEAT_S", 3600.0)
    left_behind = encode({"state": "online", "health": "ok", "verdict": "pass"})
    with connect(plant.broker) as connection:
        connection.publish(topic("chiller", STATUS), left_behind, retain=True)
    dead, alive = corecast("devices", "--json", "--wait", "2").json()["devices"]
    assert (dead["state"], dead["verdict"], alive["state"]) == ("unknown", None, "online")


def test_a_missing_broker_is_named(corecast, tmp_path):
    url = f"mqtt://127.0.0.1:{free_port()}"
    assert url in corecast("devices", "--broker", url, "--keys", tmp_path).refusal()


def test_a_listing_that_the_broker_cuts_short_names_its_queue(idle_plant, monkeypatch):
    with connect(idle_plant.broker) as connection:
        connection.publish(topic("unit-1", STATUS), b"{}", retain=True)

        def lose_the_reply(_topics):  # As a full queue does.
            wait_until(connection._inbox.qsize)
            monkeypatch.setattr("host.fleet.connection._PATIENCE_S", 0.0)

        monkeypatch.setattr(connection._client, "unsubscribe", lose_the_reply)
        with pytest.raises(InputError, match=r"after 1 messages.*max_queued_messages"):
            connection.read_retained(topic("+", STATUS))
