"""Many devices' statuses at once: each gets its own answer, for work that stays the same."""

import json
from contextlib import contextmanager
from datetime import timedelta
from random import Random

import pytest
from sqlalchemy import event

from host.fleet.receipts import Receipts
from host.records import intake
from host.records.parsing import parse_message
from host.records.rows import DEVICE_CLOCK, RECEIVED, Filter, Status
from host.records.spans import Span, stored_ranges
from shared_models.commands import receipt
from shared_models.messages import MAX_SEQUENCE, STATUS, topic
from tests.helpers.payloads import NOON, STREAM, UNSET, arrive, result, status

DEVICES = [f"line-{index}" for index in range(10)]


def answers(store, statuses):
    receipts = Receipts(store)
    for fields in statuses:
        receipts.note(Status(fields["device"], NOON, json.dumps(fields)), 0.0)
    return {device: rest for device, *rest in receipts.due(9.0)}


def test_each_span_gives_just_the_numbers_that_were_stored(store):
    chance = Random(1)
    stored = {name: set(chance.sample(range(1, 21), 2 + 2 * i)) for i, name in enumerate(DEVICES)}
    arrive(store, [result(number, name) for name in DEVICES for number in stored[name]])
    ends = [(chance.randint(1, 22), chance.randint(0, 22)) for _ in range(30)]
    spans = [Span(name, STREAM, *each) for name in DEVICES for each in ends]
    found = store.sequences(spans)
    for span in spans:
        listed = [number for low, high in found[span] for number in range(low, high + 1)]
        assert listed == sorted(stored[span.device] & set(range(span.first, span.last + 1)))
        assert not any(high + 1 in listed for _, high in found[span])


def test_neither_a_twin_nor_another_stream_fills_a_gap(store):
    other = {"stream": "0" * 16, "id": "0" * 16 + "-2"}
    arrive(store, [result(1), result(1, verdict="fail"), result(2, **other), result(3)])
    arrive(store, [result(number, "line-3") for number in (1, 2, 3)])
    arrive(store, [result(1, "line-5", sequence=MAX_SEQUENCE, id=f"{STREAM}-{MAX_SEQUENCE}")])
    statuses = [
        status(3),
        status(3, "line-3"),
        status(3, "line-4", confirmed_sequence=3),
        status(MAX_SEQUENCE, "line-5", first_sequence=MAX_SEQUENCE),
    ]
    assert answers(store, statuses) == {
        "line-2": [receipt(STREAM, 1, (2, 2)), 1],
        "line-3": [receipt(STREAM, 3), 0],
        "line-5": [receipt(STREAM, MAX_SEQUENCE), 0],
    }


def test_each_device_is_dated_by_its_own_status(store):
    arrive(store, [result(1, name, **UNSET) for name in DEVICES[:3]])
    statuses = [status(1, f"line-{index}", uptime_s=61.0 + index, **UNSET) for index in (0, 2)]
    arrive(store, statuses, STATUS, NOON)
    dated = {each.device: each.time for each in store.each(Filter(end=NOON))}
    assert dated == {"line-0": NOON - timedelta(seconds=60), "line-2": NOON - timedelta(seconds=62)}


def test_the_number_of_queries_does_not_grow_with_the_fleet(store):
    arrive(store, [result(1, name) for name in DEVICES])
    queries, counts = [], []
    event.listen(store.database.engine, "before_cursor_execute", lambda *_: queries.append(1))
    for names in (DEVICES[:2], DEVICES):
        statuses = [status(1, name, uptime_s=9.0) for name in names]
        arrive(store, statuses, STATUS)
        assert len(answers(store, statuses)) == len(names)
        counts.append(len(queries))
        queries.clear()
    assert counts[0] == counts[1]


@pytest.mark.parametrize(
    ("source", "analysed"), [(DEVICE_CLOCK, False), (DEVICE_CLOCK, True), (RECEIVED, True)]
)
def test_the_work_does_not_grow_with_the_records(store, source, analysed):
    work = []
    for first, last in ((1, 200), (201, 1000)):
        fill(store, first, last, source, analysed)
        # The first statuses date the records, and the next have PostgreSQL tidy its index.
        work.append([work_of_statuses(store, last) for _ in range(3)][-1])
    assert 0 < work[1] <= 1.25 * work[0]


def fill(store, first, last, source, analysed):
    with store.database.writing() as connection:
        connection.exec_driver_sql(f"""
            WITH RECURSIVE numbers(n) AS (
                SELECT {first} UNION ALL SELECT n + 1 FROM numbers WHERE n < {last}
            ), names(name) AS (VALUES {", ".join(f"('{name}')" for name in DEVICES)})
            INSERT INTO messages
                (device, kind, id, stream, sequence, uptime_s, time, time_source, received, payload)
            SELECT name, 'result', 'id' || n, '{STREAM}', n, n,
                '{NOON}', '{source}', '{NOON}', ''
            FROM numbers, names
        """)
        if analysed:
            connection.exec_driver_sql("ANALYZE")


def work_of_statuses(store, last):
    """One from each device, which has made one more result than the `last` that is stored."""
    payloads = {name: json.dumps(status(last + 1, name, uptime_s=9e3)).encode() for name in DEVICES}
    items = [
        i for name in DEVICES for i in parse_message(topic(name, STATUS), payloads[name], NOON)
    ]
    with store.database.writing() as connection, counting_work(connection) as work:
        intake.add(connection, items)
        found = stored_ranges(connection, [Span(n, STREAM, last - 2, last + 1) for n in DEVICES])
    assert list(found.values()) == [[(last - 2, last)]] * len(DEVICES)
    return sum(work)


@contextmanager
def counting_work(connection):
    """The steps of SQLite's machine, or the rows and index entries that PostgreSQL reads."""
    work = []
    if connection.dialect.name == "sqlite":
        driver = connection.connection.driver_connection
        driver.set_progress_handler(lambda: work.append(1), 1)
        yield work
        driver.set_progress_handler(None, 1)
    else:
        read = (
            "SELECT sum(pg_stat_get_xact_tuples_returned(oid)) FROM pg_class "
            "WHERE starts_with(relname, 'messages')"
        )
        work.append(-int(connection.exec_driver_sql(read).scalar()))
        yield work
        work.append(int(connection.exec_driver_sql(read).scalar()))
