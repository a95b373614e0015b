"""Damaged messages from devices: the recorder and the commands behind it go on."""

import json
from contextlib import suppress

from host.fleet.receipts import Receipts
from host.fleet.set_sync import SetSync
from host.records.export import KINDS, export
from host.records.parsing import parse_message
from host.records.rows import Filter, Status
from host.records.verification import compare, record
from shared_models.commands import read_receipt
from shared_models.errors import InputError
from shared_models.messages import SEQUENCED, STATUS, set_topic, topic
from shared_models.trust import Identity
from tests.fuzz.mutations import chances, damaged
from tests.helpers.databases import database, postgresql, store
from tests.helpers.payloads import NOON, UNSET, result, status
from tests.helpers.sets import FAR_FUTURE_S, KEY, sausage_set

__all__ = ["database", "postgresql", "store"]


def test_messages_are_stored_or_kept_aside_and_can_be_exported(store, tmp_path):
    receipts, set_sync = Receipts(store), SetSync(store)
    pushed = Identity("line-2", "station", KEY).sign_set("sausage", sausage_set(), 1, FAR_FUTURE_S)
    for batch, chance in enumerate(chances(8)):
        items = set_sync.hold(
            set_topic("line-2", "sausage"), damaged(chance, json.loads(pushed)), NOON
        )
        for number in range(20 * batch + 1, 20 * batch + 21):
            kind = chance.choice((*SEQUENCED, STATUS))
            good = status(number, uptime_s=9.0) if kind == STATUS else result(number)
            payload = damaged(chance, good | chance.choice(({}, UNSET)))
            arrived = parse_message(topic("line-2", kind), payload, NOON)
            assert arrived or not payload
            items += arrived
        store.add(items)
        assert store.add(items).records == []
        for item in [each for each in items if isinstance(each, Status)]:
            receipts.note(item, 0.0)
            for _, payload, _ in receipts.due(9.0):
                assert read_receipt(payload)["stream"] == item.fields["stream"]
    for each in store.records(Filter(), 30):
        with suppress(InputError):
            record(store, compare(each, "core_c", 73.0, 0.5, None))
    for kind in KINDS:
        rows = [export(store, Filter(kind), tmp_path / name) for name in ("a.csv", "a.xlsx")]
        assert rows[0] == rows[1] > 0
