"""`corecast push` and `rollback`, against the real device code and no recorder."""

import json
from datetime import UTC, datetime

import pytest

from host.broker import embedded_broker
from host.fleet.connection import connect
from host.fleet.set_sync import send_lost_sets
from host.records.parsing import parse_message
from host.records.rows import Filter
from host.records.store import Store
from shared_models.messages import ACK, RESULT, STATUS, encode, set_topic, topic
from shared_models.trust import Identity
from tests.helpers.brokers import wait_until
from tests.helpers.plants import DEVICE, recording
from tests.soak.device import set_with


@pytest.fixture
def push(corecast):
    return lambda plant, h, *more: corecast("push", plant.write_set(h), "--device", DEVICE, *more)


@pytest.fixture
def rollback(corecast):
    return lambda *more: corecast("rollback", "--device", DEVICE, *more)


def publish(plant, where, payload):
    with connect(plant.broker) as connection:
        connection.publish(where, payload, retain=True)


def test_a_push_is_used_acknowledged_and_recorded(plant, push):
    assert push(plant, 12).out == "line-2 accepted revision 1 for sausage.\n"
    assert push(plant, 13, "--json").json()["revision"] == 2
    wait_until(lambda: plant.tally.h == 13)
    with Store(plant.database) as store:
        assert [(each.revision, len(each.acks)) for each in store.sets(DEVICE)] == [(1, 1), (2, 1)]


def test_each_rollback_goes_one_step_further_back(plant, push, rollback):
    for h in (11, 12, 11, 14):
        push(plant, h)
    for restores, h in ((3, 11), (2, 12), (1, 11)):
        assert rollback("--json").json()["restores_revision"] == restores
        wait_until(lambda h=h: plant.tally.h == h)
    push(plant, 15)
    assert "revision 9 for sausage (the values of revision 7)" in rollback().out
    wait_until(lambda: plant.tally.h == 11)
    assert "revision 10 for sausage (its configuration's own values)" in rollback().out
    wait_until(lambda: plant.tally.h == 10)
    assert "nothing to undo" in rollback().refusal()


@pytest.mark.parametrize("calibrated", [False, True])
def test_a_first_push_is_undone_for_good(idle_plant, push, rollback, calibrated):
    plant, own_h = idle_plant, 17 if calibrated else 10
    if calibrated:
        line = f'[products.sausage]\ncalibration = "{plant.write_set(own_h).name}"'
        plant.config.write_text(plant.config.read_text().replace("[products.sausage]", line))
    plant.start()
    push(plant, 12)
    assert "nothing to undo" in rollback("--product", "burger").refusal()
    undone = rollback("--json").json()
    assert (undone["outcome"], undone["restores_revision"]) == ("accepted", calibrated)
    plant.go_offline()
    plant.start()
    assert (plant.tally.h, plant.tally.job.revision) == (own_h, undone["revision"])
    push(plant, 13)
    assert "its configuration's own values" in rollback().out


def test_records_that_lack_the_earlier_set_do_not_undo_every_push(plant, push, rollback, tmp_path):
    push(plant, 11, "--database", tmp_path / "other.sqlite")
    wait_until(lambda: plant.device().revisions["sausage"] == 1)
    publish(plant, set_topic(DEVICE, "sausage"), b"")
    push(plant, 12)
    assert "revision 1 is neither in the host's records nor" in rollback().out
    wait_until(lambda: plant.tally.h == 12)


def test_a_recorder_stores_another_hosts_set_once_it_is_accepted(idle_plant, push, tmp_path):
    plant, where = idle_plant, set_topic(DEVICE, "burger")
    forged = Identity(DEVICE, "station", bytes(32)).sign_set("burger", set_with(5), 999, 2**40)
    with Store(tmp_path / "plant.sqlite") as store, recording(store, plant.broker):
        push(plant, 11, "--product", "sausage")
        publish(plant, where, b"rubbish")
        publish(plant, where, forged)
        plant.start()
        wait_until(lambda: store.count(Filter(ACK)) == 2)
        push(plant, 12)
        wait_until(lambda: len(store.sets(DEVICE, "sausage")) == 2)
        assert store.sets(DEVICE, "burger") == []
        assert [each.start for each in store.malformed()] == [b"rubbish"]


def test_a_recorder_replaces_a_waiting_set_that_the_broker_lost(plant, mosquitto, push):
    push(plant, 11, "--product", "burger")
    plant.go_offline()
    push(plant, 12)
    push(plant, 13)
    said = []
    with Store(plant.database) as store, recording(store, plant.broker, said):
        mosquitto.stop()
        mosquitto.start()
        wait_until(lambda: "lost line-2's revision 2 for sausage" in said[-1])
    assert plant.device().pending == {"sausage": 2}
    plant.start()
    wait_until(lambda: plant.tally.h == 13)


def test_a_recorder_leaves_a_later_set_on_the_broker(idle_plant, push, tmp_path):
    push(idle_plant, 11, "--product", "sausage")
    push(idle_plant, 12, "--product", "sausage", "--database", tmp_path / "other.sqlite")
    with Store(idle_plant.database) as store:
        assert list(send_lost_sets(store, idle_plant.broker)) == []


def test_an_offline_device_gets_the_sets_of_two_products(idle_plant, push, corecast):
    assert "give --product" in push(idle_plant, 12).refusal()
    assert "will get revision 1" in push(idle_plant, 12, "--product", "sausage").out
    assert push(idle_plant, 13, "--product", "sausage", "--json").json()["outcome"] == "waiting"
    push(idle_plant, 14, "--product", "burger")
    assert corecast("devices", "--json").json()["devices"][0]["pending"] == {
        "sausage": 2,
        "burger": 1,
    }
    idle_plant.start()
    wait_until(lambda: idle_plant.device().revisions == {"sausage": 2, "burger": 1})
    wait_until(lambda: idle_plant.tally.h == 13)


def test_a_device_that_vanished_is_taken_to_be_on_its_last_product(idle_plant, push):
    result = {"device": DEVICE, "stream": "s", "sequence": 1, "id": "s-1", "product": "burger"}
    with Store(idle_plant.database) as store:
        store.add(parse_message(topic(DEVICE, RESULT), encode(result), datetime.now(UTC)))
    publish(idle_plant, topic(DEVICE, STATUS), encode({"state": "offline", "product": None}))
    assert "will get revision 1 for burger" in push(idle_plant, 12).out


def test_a_rollback_skips_a_set_that_the_device_never_had(plant, push, rollback):
    push(plant, 11)
    plant.go_offline()
    push(plant, 12)
    push(plant, 13)
    assert rollback("--json").json()["restores_revision"] == 1
    plant.start()
    wait_until(lambda: plant.tally.job.revision == 4)
    assert plant.tally.h == 11


def test_a_rollback_knows_a_set_that_was_taken_while_nobody_listened(idle_plant, push, rollback):
    push(idle_plant, 11, "--product", "sausage")
    idle_plant.start()
    wait_until(lambda: idle_plant.device().revisions["sausage"] == 1)
    push(idle_plant, 12)
    assert rollback("--json").json()["restores_revision"] == 1


def test_a_refusal_is_shown_and_the_set_withdrawn(plant, push):
    push(plant, 11)
    good = plant.device().sets["sausage"].payload
    plant.keys.enroll(DEVICE, replace=True)
    refused = push(plant, 12)
    assert refused.status == 1
    assert "refused revision 2 for sausage: its signature is wrong" in refused.out
    assert plant.tally.h == 11
    with connect(plant.broker) as connection:
        assert connection.read_retained(set_topic(DEVICE, "sausage"))[0].payload == good


def test_a_second_host_carries_on_the_revisions(plant, push, rollback, tmp_path):
    push(plant, 11)
    other = ("--database", tmp_path / "other.sqlite")
    wait_until(lambda: plant.device().revisions["sausage"] == 1)
    assert push(plant, 12, *other, "--json").json()["revision"] == 2
    wait_until(lambda: plant.device().revisions["sausage"] == 2)
    assert rollback("--json").json()["restores_revision"] == 1


def test_a_silent_device_is_not_taken_for_one_that_accepted(idle_plant, push):
    status = {"state": "online", "product": "sausage", "revisions": "sausage=4"}
    publish(idle_plant, topic(DEVICE, STATUS), encode(status))
    silent = push(idle_plant, 12, "--wait", "0.05")
    assert (silent.status, "has not answered about revision 5" in silent.out) == (1, True)


def test_what_cannot_be_right_is_never_sent(plant, push, corecast):
    assert "values.h_w_per_m2_k" in push(plant, -5).refusal()
    assert "names burger, sausage" in push(plant, 12, "--product", "ham").refusal()
    assert "corecast enroll line-3" in push(plant, 12, "--device", "line-3").refusal()
    plant.go_offline()
    publish(plant, topic(DEVICE, STATUS), encode({"instrument": "handheld", "product": "peas"}))
    assert "is for a station" in push(plant, 12).refusal()
    assert not plant.device().sets


def test_an_unsigned_set_on_the_broker_does_not_move_the_revision(idle_plant, push):
    push(idle_plant, 11, "--product", "sausage")
    altered = json.loads(idle_plant.device().sets["sausage"].payload) | {"revision": 999}
    publish(idle_plant, set_topic(DEVICE, "sausage"), json.dumps(altered).encode())
    assert push(idle_plant, 12, "--product", "sausage", "--json").json()["revision"] == 2


def test_the_loop_works_on_the_embedded_broker(plant_on, push, rollback, corecast):
    with embedded_broker() as broker:
        plant = plant_on(broker)
        push(plant, 11, "--product", "sausage")
        plant.switch_on()
        wait_until(lambda: plant.tally.h == 11)
        assert push(plant, 12, "--json").json()["outcome"] == "accepted"
        assert rollback("--json").json()["outcome"] == "accepted"
        assert corecast("tell", "--device", DEVICE, "--lot", "A").status == 0
        assert "online" in corecast("devices").out
        plant.stop()


def test_what_the_acl_denies_is_not_said_to_be_sent(
    idle_plant, mosquitto, push, rollback, corecast, tmp_path, monkeypatch
):
    monkeypatch.setattr("host.fleet.commands._ECHO_S", 0.05)
    acl = tmp_path / "acl"
    acl.write_text(f"topic read #\ntopic write {topic(DEVICE, STATUS)}\n")
    mosquitto.stop()
    mosquitto.start("allow_anonymous true", f"acl_file {acl}")
    assert "its ACL" in push(idle_plant, 11, "--product", "sausage").refusal()
    status = {"state": "online", "product": "sausage", "revisions": "sausage=1"}
    publish(idle_plant, topic(DEVICE, STATUS), encode(status))
    assert "its ACL" in rollback("--wait", "0").refusal()
    assert "its ACL" in corecast("tell", "--device", DEVICE, "--measure").refusal()
    assert "its ACL" in corecast("record", "--device", DEVICE, "--out", tmp_path / "a").refusal()
