"""The shipped configuration and ACL, in a real Mosquitto, with TLS and passwords."""

import json

import pytest

from host.fleet.connection import connect
from shared_models.errors import InputError
from tests.helpers.brokers import password_of
from tests.helpers.plants import Plant

HOST, VIEWER = "corecast.host", "corecast.viewer"
FROM_DEVICE = ("status", "result", "alert", "recording", "ack", "frame")
TO_DEVICE = ("coefficients/sausage", "command", "receipt")


def topics(device, whats):
    return {f"corecast/v1/{device}/{what}" for what in whats}


def announcement(device):
    return f"homeassistant/sensor/{device}/corecast_core/config"


EVERY_TOPIC = {
    *topics("line-2", FROM_DEVICE + TO_DEVICE),
    *topics("line-3", FROM_DEVICE + TO_DEVICE),
    *map(announcement, ("line-2", "line-3")),
}


@pytest.fixture
def server(idle_mosquitto):
    idle_mosquitto.start_as_shipped("line-2", "line-3", HOST, VIEWER)
    return idle_mosquitto


def write_everywhere(server, user):
    with connect(server.login(user)) as connection:
        for name in EVERY_TOPIC:
            connection.publish(name, b"{}", retain=True)


def readable(server, user):
    with connect(server.login(user)) as connection:
        return {delivery.topic for delivery in connection.read_retained("#")}


@pytest.mark.parametrize(
    ("user", "allowed"),
    [
        ("line-2", {*topics("line-2", FROM_DEVICE), announcement("line-2")}),
        (HOST, topics("line-2", TO_DEVICE) | topics("line-3", TO_DEVICE)),
        (VIEWER, set()),
    ],
)
def test_each_user_writes_only_its_own_topics(server, user, allowed):
    write_everywhere(server, user)
    assert readable(server, VIEWER) == allowed


@pytest.mark.parametrize(("user", "reader"), [(HOST, VIEWER), (VIEWER, HOST)])
def test_only_a_device_writes_under_its_own_name(server, user, reader):
    with connect(server.login(user)) as connection:
        for name in (*topics(user, FROM_DEVICE), announcement(user)):
            connection.publish(name, b"{}", retain=True)
    assert readable(server, reader) == set()


def test_a_device_reads_only_what_is_sent_to_it(server):
    for user in ("line-2", "line-3", HOST):
        write_everywhere(server, user)
    assert readable(server, VIEWER) == EVERY_TOPIC
    assert readable(server, "line-2") == topics("line-2", TO_DEVICE)


def test_nobody_gets_in_without_tls_and_the_password(server):
    good = server.login(HOST)
    for broker in (good._replace(password=b"guess"), good._replace(user=None)):
        with pytest.raises(InputError, match="Not authorized"), connect(broker):
            pass
    with pytest.raises(InputError, match="closed the connection"), connect(good._replace(tls=None)):
        pass


def test_a_set_waits_over_a_restart_and_reaches_a_secured_device(server, corecast, tmp_path):
    for user in ("line-2", HOST):
        (tmp_path / user).write_text(password_of(user) + "\n")
    lines = {"url": server.secure_url("line-2"), "password_file": "line-2"}
    lines["ca_file"] = str(server.ca_file)
    text = "\n".join(f"{key} = {json.dumps(value)}" for key, value in lines.items())
    plant = Plant(tmp_path, server.login(HOST), text)
    words = ["push", plant.write_set(12), "--device", "line-2", "--product", "sausage"]
    words += ["--broker", server.secure_url(HOST), "--password-file", tmp_path / HOST]
    words += ["--keys", plant.keys.folder, "--database", plant.database]

    assert "CERTIFICATE_VERIFY_FAILED" in corecast(*words).refusal()
    words += ["--ca-file", server.ca_file]
    assert "is offline" in corecast(*words).out
    server.stop()
    server.start_as_shipped("line-2", HOST)
    assert plant.device().pending == {"sausage": 1}
    plant.start()
    try:
        assert corecast(*words).out == "line-2 accepted revision 2 for sausage.\n"
    finally:
        plant.stop()
