import ast
import json
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import timedelta
from functools import partial

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from hypothesis import given
from hypothesis import strategies as st

from host.fleet.receipts import Receipts
from host.records import intake, schema
from host.records.database import DatabaseError, database_url
from host.records.parsing import parse_message
from host.records.rows import Filter, Malformed, Record, Status
from host.records.store import Store
from host.records.verification import compare, record
from shared_models.commands import receipt
from shared_models.errors import InputError
from shared_models.signing import request_id
from tests.helpers.payloads import NOON, STREAM, UNSET, arrive, result, status

TOPIC = "corecast/v1/line-2/result"


def hours(count):
    return NOON + timedelta(hours=count)


def test_the_migrations_make_todays_schema(store):
    with store.database.reading() as connection:
        context = MigrationContext.configure(connection)
        assert context.get_current_revision() == schema.VERSION
        assert compare_metadata(context, schema.metadata) == []


def test_recorders_that_start_together_store_each_result_once(database):
    program = (
        "import sys; from host.records.store import Store; from tests.helpers.payloads import *\n"
        "arrive(Store(sys.stdin.read()), map(result, range(1, 201)))"
    )
    run = partial(subprocess.run, input=database, text=True, check=True)
    with ThreadPoolExecutor() as pool:
        list(pool.map(run, [[sys.executable, "-c", program]] * 2))
    with Store(database) as store:
        assert [each.sequence for each in store.each(Filter())] == list(range(1, 201))


def test_a_newer_schema_is_refused(store, database):
    with store.database.writing() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '99'")
    with pytest.raises(InputError, match=r"version '99'.*upgrade Corecast"):
        Store(database)


def test_other_files_are_refused(tmp_path):
    (tmp_path / "log.csv").write_text("time,core\n" * 100)
    with closing(sqlite3.connect(tmp_path / "shop.db")) as other:
        other.execute("CREATE TABLE orders (number)")
    cases = {"log.csv": "not a database", "shop.db": "another program", "": "unable to open"}
    for name, why in cases.items():
        with pytest.raises(InputError, match=why):
            Store(tmp_path / name)


@pytest.mark.parametrize(
    "flag",
    [
        "postgresql://qa:hunter2@127.0.0.1/records",
        "postgresql://qa:x@hunter2@127.0.0.1/records",
        "postgresql://127.0.0.1/records?password=hunter2",
        "host=127.0.0.1 password=hunter2",
        "mysql://qa:hunter2@127.0.0.1/records",
    ],
)
def test_a_password_in_the_flag_is_refused_and_not_repeated(flag):
    with pytest.raises(InputError) as refusal:
        database_url(flag)
    assert "hunter2" not in str(refusal.value)


def test_a_wrong_password_is_not_repeated(postgresql):
    with pytest.raises(DatabaseError, match="authentication failed") as refusal:
        Store(f"postgresql://corecast:hunter2@127.0.0.1:{postgresql.port}/postgres")
    assert "hunter2" not in str(refusal.value)


def test_the_database_itself_refuses_changes(store):
    arrive(store, [result(1)])
    store.add_set("line-2", "sausage", 1, "signed")
    record(store, compare(store.records(Filter())[0], "core_c", 73.0, 0.5, None))
    statements = ["UPDATE messages SET time = received, time_source = 'uptime'"]
    for table in ("messages", "sets", "verifications"):
        statements += [f"UPDATE {table} SET device = 'other'", f"DELETE FROM {table}"]
        if store.database.engine.name == "sqlite":
            statements.append(f"INSERT OR REPLACE INTO {table} SELECT * FROM {table}")
        else:
            statements.append(f"TRUNCATE {table}")
    for statement in statements:
        with pytest.raises(DatabaseError, match="append-only"), store.database.writing() as sql:
            sql.exec_driver_sql(statement)


def test_a_copy_is_dropped_but_another_result_with_the_same_id_is_not(store):
    assert len(arrive(store, [result(1), result(1), result(1, "line-3")]).records) == 2
    for _ in range(2):
        arrive(store, [result(1), result(1, verdict="fail")])
    assert [each.verdict for each in store.each(Filter(device="line-2"))] == ["pass", "fail"]


def test_filters_and_pages(store):
    noon = result(0)["time"]
    arrive(store, [result(n, time=noon, lot=f"L{n % 2}") for n in range(1, 8)])
    arrive(store, [result(3600, "line-3", verdict="fail", product="ham")])
    arrive(store, [result(9)], "alert")
    for wanted in ({"start": hours(1)}, {"verdict": "fail"}, {"product": "ham"}):
        assert [each.device for each in store.each(Filter(**wanted))] == ["line-3"]
    assert store.count(Filter(end=hours(1))) == store.count(Filter(device="line-2")) == 7
    first = store.records(Filter(lot="L1"), 3, newest_first=True)
    rest = store.records(Filter(lot="L1"), 3, after=first[-1], newest_first=True)
    assert [each.sequence for each in first + rest] == [7, 5, 3, 1]
    assert (rest[0].time, rest[0].fields) == (NOON, result(1, time=noon, lot="L1"))


def test_a_set_has_the_answers_to_its_own_text(store):
    store.add_set("line-2", "sausage", 1, "first")
    store.add_set("line-2", "sausage", 2, "second")
    store.add_set("line-2", "sausage", 2, "second")
    with pytest.raises(InputError, match="another set as revision 2"):
        store.add_set("line-2", "sausage", 2, "third")
    arrive(store, [result(1, request=request_id(b"second"), accepted=0, revision=1)], "ack")
    assert [(each.text, len(each.acks)) for each in store.sets("line-2")] == [
        ("first", 0),
        ("second", 1),
    ]


def test_only_the_latest_status_is_kept(store):
    for hour, state in ((1, "online"), (3, "offline"), (2, "online")):
        arrive(store, [status(0, state=state)], "status", hours(hour))
    assert [each.fields["state"] for each in store.statuses()] == ["offline"]
    assert store.status("line-3") is None


@pytest.mark.parametrize("status_first", [True, False])
def test_an_unset_clock_is_dated_by_uptime(store, status_first):
    steps = [
        lambda: arrive(store, [status(2, uptime_s=86_400.0, **UNSET)], "status", hours(24)),
        lambda: arrive(store, [result(n, uptime_s=n * 3600, **UNSET) for n in (1, 2)]),
    ]
    for step in steps if status_first else reversed(steps):
        step()
    found = [(each.time, each.time_source) for each in store.each(Filter(end=hours(12)))]
    assert found == [(hours(1), "uptime"), (hours(2), "uptime")]


def test_a_later_dated_result_and_a_restart_are_both_used(store):
    unset = [result(n, uptime_s=up * 3600, **UNSET) for n, up in ((1, 1), (3, 5), (4, 1))]
    arrive(store, [*unset, result(2, uptime_s=7200, time=hours(2).isoformat())])
    arrive(store, [status(4, uptime_s=9.0, **UNSET)], "status", hours(99), retained=True)
    assert [each.time_source for each in store.each(Filter())].count("received") == 3
    arrive(store, [status(4, uptime_s=3 * 3600, time=hours(51).isoformat())], "status", hours(99))
    # The third was made before the restart at hour 48, and nothing says how long before.
    assert [each.time for each in store.each(Filter())] == [hours(n) for n in (1, 2, 48, 49)]


def test_many_restarts_without_a_clock_do_not_run_out_of_calendar(store):
    arrive(store, [result(n, uptime_s=1e9 - n, **UNSET) for n in range(1, 81)])
    arrive(store, [status(80, uptime_s=5.0, **UNSET)], "status")
    assert store.records(Filter())[0].time.year == 2020


def test_a_malformed_message_holds_up_no_receipt_unless_its_format_is_newer(store):
    wrong = [result(2, lot=17), result(3, text="x" * 1_000_000), result(5, format=2)]
    for _ in range(2):
        arrive(store, [result(1), *wrong, result(4), result(6)])
    receipts = Receipts(store)
    receipts.note(Status("line-2", NOON, json.dumps(status(6))), 0.0)
    assert list(receipts.due(9.0)) == [("line-2", receipt(STREAM, 4, (5, 5)), 1)]
    alerts = [each.fields for each in store.each(Filter("alert"))]
    assert [each["alert"] for each in alerts] == ["malformed"] * 2
    assert json.loads(ast.literal_eval(f"b'{alerts[0]['start']}'")) == wrong[0]


def test_a_clock_in_the_future_is_not_believed(store):
    arrive(store, [result(1, time="2099-01-01T00:00:00Z")], received=hours(1))
    assert store.records(Filter())[0].time == hours(1)


def test_malformed_messages_are_kept_aside_within_a_bound(store, monkeypatch):
    wrong = [
        {"lot": "a\0b"},
        {"a\0b": 1},
        {"lot": "\ud800"},
        {"lot": "x" * 501},
        {"lot": 17},
        {"core_c": float("nan")},
        {"core_c": 10**400},
        {"core_c": [1]},
        {"revision": 2**70},
        {"uptime_s": "long"},
        {"sequence": True},
        {"verdict": "fine"},
        {"device": "line-3"},
        {"format": 2},
        {"id": "mine"},
        {"stream": "é" * 200, "id": "é" * 200 + "-1"},
    ]
    payloads = [json.dumps(result(1) | each).encode() for each in wrong]
    payloads += [b"\0", b"\xff", b"[]", b"[" * 100_000, b" " * 3_000_000, b'{"a": ' + b"9" * 5000]
    items = [item for each in payloads for item in parse_message(TOPIC, each, NOON)]
    items += parse_message(TOPIC, json.dumps(result(1, lot="🌭" * 500)).encode(), NOON)
    added = store.add(items * 2)
    assert (store.count(Filter()), len(added.malformed)) == (1, len(payloads))
    assert max(len(each.start) for each in store.malformed()) == intake.KEPT_BYTES
    monkeypatch.setattr(intake, "MAX_MALFORMED", 5)
    store.add(parse_message("corecast/v1/a b/result", b"newest", NOON))
    assert [each.start for each in store.malformed()][4:] == [b"newest"]


@given(
    st.dictionaries(
        st.sampled_from([*result(1), *status(1)]),
        st.none() | st.booleans() | st.integers() | st.floats() | st.text() | st.lists(st.none()),
        max_size=2,
    )
)
def test_any_value_gives_a_record_or_is_kept_aside(changes):
    item, *_ = parse_message(TOPIC, json.dumps(result(1) | changes).encode(), NOON)
    assert isinstance(item, Malformed) or (isinstance(item, Record) and item.stream == STREAM)
