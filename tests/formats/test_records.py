"""Earlier releases' databases open, with every row, and take new ones."""

import shutil
from pathlib import Path

import psycopg
import pytest

from host.fleet.keys import Keys
from host.records.latest import latest_results
from host.records.rows import Filter, utc_text
from host.records.store import Store
from shared_models.instruments import METHODS
from shared_models.messages import SEQUENCED
from shared_models.trust import Identity
from tests.helpers import payloads
from tests.helpers.databases import postgresql  # noqa: F401

# Each set's product and revision, oldest first.
SETS = {
    "station": [("chorizo", 2), ("chorizo", 3)],
    "handheld": [("beef-block", 1), ("cod-block", 1), ("cod-block", 2)],
    "monitor": [("sausage", 1)],
    "prober": [("point", 1)],
}


@pytest.fixture(params=["sqlite", "postgresql"])
def opened(request, v1):
    """The store, and the instruments that it has records of."""
    place, instruments = v1 / "records.sqlite", sorted(METHODS)
    if request.param == "postgresql":
        place, instruments = request.getfixturevalue("postgresql").new_database(), ["station"]
        with psycopg.connect(place) as connection:
            connection.execute((v1 / "records.postgresql.sql").read_bytes())
    with Store(place, create=False) as store:
        yield store, instruments


def test_every_message_is_as_its_device_wrote_it(opened, v1):
    store, instruments = opened
    assert [each.fields["instrument"] for each in store.statuses()] == instruments
    for instrument in instruments:
        device = f"{instrument}-1"
        held = [each for kind in SEQUENCED for each in store.each(Filter(kind, device=device))]
        held.sort(key=lambda each: each.sequence)
        (outbox,) = (v1 / f"{device}.state" / "outbox").iterdir()
        sent = [line.split(" ", 3)[2:] for line in outbox.read_text("utf-8").splitlines()]
        assert [[each.kind, each.payload] for each in held] == sent
        assert [utc_text(each.time) for each in held] == [each.fields["time"] for each in held]
        assert (held[-1].lot, held[-1].operator) == ("Lé-7", "AB")


def test_a_device_still_accepts_every_signed_set(opened, v1):
    """So its check values, which the models compute, still mean what they did."""
    store, instruments = opened
    for instrument in instruments:
        device = f"{instrument}-1"
        identity, sets = Identity(device, instrument, Keys(v1).require(device)), store.sets(device)
        assert [(each.product, each.revision) for each in sets] == SETS[instrument]
        for each in sets:
            assert [ack.fields["accepted"] for ack in each.acks] == [1]
            revisions = {each.product: 0}
            _, taken = identity.accept_set(each.text.encode(), METHODS[instrument], revisions, None)
            assert taken.revision == each.revision


def test_the_other_tables_and_a_new_record(opened):
    store, _ = opened
    (check,) = store.verifications()
    assert (check.id, check.estimate_c, check.probe_c) == ("1a1d7379c385117c-4", 62.012, 62.3)
    assert [each.start for each in store.malformed()] == [b"not json"]
    before = store.count(Filter())
    payloads.arrive(store, [payloads.result(1)])
    assert store.count(Filter()) == before + 1


def test_the_second_format_keeps_when_a_device_was_heard(tmp_path):
    copy = shutil.copy(Path(__file__).with_name("records-v2") / "records.sqlite", tmp_path)
    with Store(copy, create=False) as store:
        assert [each.heard for each in store.statuses()] == [payloads.NOON, None]
        assert [each.sequence for each in latest_results(store, "line-2", 5)] == [2, 1]
