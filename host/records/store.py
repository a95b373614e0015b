"""The records, for the recorder, the commands and the web page. Threads may share one `Store`."""

import argparse
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Self

from sqlalchemy import URL, ColumnElement, Executable, Select, Table, func, select, tuple_

from host.records import intake, schema
from host.records.database import Database, database_url, parse_url
from host.records.rows import Filter, Malformed, Record, Status, StoredSet, Verification
from host.records.schema import messages
from host.records.spans import Range, Span, stored_ranges
from shared_models.errors import InputError
from shared_models.messages import ACK, ALERT
from shared_models.signing import request_id

RECORDS = select(*(messages.c[name] for name in Record._fields))
_PAGE = 1000


def open_store(args: argparse.Namespace, create: bool = True) -> "Store":
    """The store named by the flag that `database.add_database_flag` offers."""
    return Store(database_url(args.database), create)


class Store:
    """Any method may raise `DatabaseError`, an `InputError` that is worth trying again."""

    def __init__(self, place: URL | Path | str, create: bool = True) -> None:
        self.database = Database(place if isinstance(place, URL) else parse_url(str(place)), create)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.database.engine.dispose()

    def add(self, items: Iterable[intake.Item]) -> intake.Added:
        """Store what `parsing.parse_message` gave, each once, in one transaction."""
        with self.database.writing() as connection:
            return intake.add(connection, items)

    def records(
        self,
        wanted: Filter,
        limit: int = _PAGE,
        after: Record | None = None,
        newest_first: bool = False,
    ) -> list[Record]:
        """One page, in order of time. For the next page, pass this one's last record as `after`."""
        order = (messages.c.time, messages.c.number)
        query = RECORDS.where(*conditions(wanted)).limit(limit)
        query = query.order_by(*(column.desc() if newest_first else column for column in order))
        if after:
            here, mark = tuple_(*order), (after.time, after.number)
            query = query.where(here < mark if newest_first else here > mark)
        return [Record._make(row) for row in self._all(query)]

    def each(self, wanted: Filter) -> Iterator[Record]:
        """Every match, oldest first, in constant memory."""
        page = self.records(wanted)
        while page:
            yield from page
            page = self.records(wanted._replace(start=page[-1].time), after=page[-1])

    def count(self, wanted: Filter) -> int:
        with self.database.reading() as connection:
            return connection.execute(select(func.count()).where(*conditions(wanted))).scalar_one()

    def statuses(self) -> list[Status]:
        """The latest status of each device, by name."""
        return [Status._make(row) for row in self._rows(schema.statuses, Status._fields, "device")]

    def status(self, device: str) -> Status | None:
        rows = self._rows(schema.statuses, Status._fields, "device", device=device)
        return Status._make(rows[0]) if rows else None

    def malformed(self) -> list[Malformed]:
        return [Malformed._make(row) for row in self._rows(schema.malformed, Malformed._fields)]

    def add_set(self, device: str, product: str, revision: int, text: str) -> None:
        """Keep a signed set. A revision stands for one text only; adding it again is harmless."""
        key = {"device": device, "product": product, "revision": revision}
        with self.database.writing(alone=True) as connection:
            kept = connection.scalar(select(schema.sets.c.text).filter_by(**key))
            if kept is None:
                row = key | {"time": datetime.now(UTC), "text": text}
                connection.execute(schema.sets.insert(), row)
            elif kept != text:
                raise InputError(
                    f"{device} was already sent another set as revision {revision}; push again"
                )

    def sets(self, device: str, product: str | None = None) -> list[StoredSet]:
        """The sets sent to a device, oldest first, each with its acknowledgements."""
        acks: dict[object, list[Record]] = {}
        for ack in self.each(Filter(ACK, device=device)):
            acks.setdefault(ack.fields.get("request"), []).append(ack)
        rows = self._rows(schema.sets, StoredSet._fields[:-1], device=device, product=product)
        return [
            StoredSet._make([*row, acks.get(request_id(row.text.encode()), [])]) for row in rows
        ]

    def latest_sets(self) -> list[StoredSet]:
        """The highest revision of each device's each product, with its acknowledgements."""
        table = schema.sets
        key = (table.c.device, table.c.product)
        highest = select(*key, func.max(table.c.revision)).group_by(*key)
        query = _select(table, StoredSet._fields[:-1])
        rows = self._all(query.where(tuple_(*key, table.c.revision).in_(highest)))
        return [
            StoredSet._make([*row, self.acks_of(row.device, row.text.encode())]) for row in rows
        ]

    def acks_of(self, device: str, payload: bytes) -> list[Record]:
        """The device's answers to that signed payload, oldest first."""
        return self._having(Filter(ACK, device=device), "request", request_id(payload), "time")

    def settings_changes(self, wanted: Filter) -> list[Record]:
        """The alerts of changed settings, oldest first, under whatever product or lot."""
        period = Filter(ALERT, start=wanted.start, end=wanted.end, device=wanted.device)
        return self._having(period, "alert", "settings_changed", "number")

    def add_verification(
        self, check: Verification, alerts: Callable[[list[Verification]], list[Record] | None]
    ) -> list[Record]:
        """Store the check, with the alerts that follow from it and the device's earlier checks.

        If `alerts` returns None, the check is stored already.
        """
        with self.database.writing(alone=True) as connection:
            if (raised := alerts(self.verifications(check.device))) is None:
                return []
            connection.execute(schema.verifications.insert(), check._asdict())
            return intake.add(connection, raised).records

    def verifications(
        self, device: str | None = None, id_: str | None = None
    ) -> list[Verification]:
        """The checks against a probe, in the order in which they were made."""
        rows = self._rows(schema.verifications, Verification._fields, device=device, id=id_)
        return [Verification._make(row) for row in rows]

    def last_verifications(self, results: Sequence[Record]) -> dict[tuple[str, str], Verification]:
        """Each result's last check, by device and id. A later reading corrects an earlier one."""
        table = schema.verifications
        query = _select(table, Verification._fields).order_by(table.c.number)
        query = query.where(
            table.c.device.in_({each.device for each in results}),
            table.c.id.in_({each.id for each in results}),
        )
        return {(row.device, row.id): Verification._make(row) for row in self._all(query)}

    def sequences(self, spans: Sequence[Span]) -> dict[Span, list[Range]]:
        """The unbroken ranges that are stored of each span, in order."""
        with self.database.reading() as connection:
            return stored_ranges(connection, spans)

    def _having(self, wanted: Filter, key: str, text: str, order: str) -> list[Record]:
        """The records whose payload has `text` under `key`."""
        query = RECORDS.where(*conditions(wanted), messages.c.payload.contains(text))
        found = map(Record._make, self._all(query.order_by(messages.c[order])))
        return [record for record in found if record.fields.get(key) == text]

    def _rows(
        self, table: Table, names: Iterable[str], order: str = "number", **equal: str | None
    ) -> list[Any]:
        given = {name: value for name, value in equal.items() if value is not None}
        return self._all(_select(table, names).filter_by(**given).order_by(table.c[order]))

    def _all(self, query: Executable) -> list[Any]:
        with self.database.reading() as connection:
            return list(connection.execute(query))


def _select(table: Table, names: Iterable[str]) -> Select[Any]:
    return select(*(table.c[name] for name in names))


def conditions(wanted: Filter) -> Iterator[ColumnElement[bool]]:
    for name, value in wanted._asdict().items():
        if value is None:
            continue
        if name == "start":
            yield messages.c.time >= value
        elif name == "end":
            yield messages.c.time < value
        else:
            yield messages.c[name] == value
