"""Naming a database, opening it, and bringing its tables up to date."""

import argparse
import os
import sqlite3
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

from platformdirs import user_data_path
from sqlalchemy import URL, Connection, Table, create_engine, event, inspect, make_url, text
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import ArgumentError, DBAPIError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError

from host.records.schema import VERSION
from shared_models.errors import InputError, quoted

DATABASE_VARIABLE = "CORECAST_DATABASE"
Insert = sqlite.Insert | postgresql.Insert

_PATIENCE_S = 20
_LOCK = int.from_bytes(b"corecast")
# Without these, a server that vanishes holds the connection for a quarter of an hour.
_POSTGRESQL_OPTIONS = {"connect_timeout": 10, "keepalives_idle": 30, "tcp_user_timeout": 60_000}


class DatabaseError(InputError):
    """The database did not answer, or refused. Trying again later may work."""


def add_database_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--database",
        metavar="FILE|URL",
        help="the records: an SQLite file, or postgresql://user@host/name "
        f"(default: ${DATABASE_VARIABLE}, else a file in your data folder)",
    )


def database_url(flag: str | None) -> URL:
    """Where the records are: as the flag says, or the environment, or in the user's folder."""
    if flag is not None:
        url = parse_url(flag)
        if url.password or any("password" in key for key in url.query):
            raise InputError(
                "--database: others can read a password on a command line; "
                f"put it in PGPASSWORD or ~/.pgpass, or the whole URL in {DATABASE_VARIABLE}"
            )
        return url
    default = user_data_path("corecast", appauthor=False) / "records.sqlite"
    return parse_url(os.environ.get(DATABASE_VARIABLE) or str(default))


def parse_url(place: str) -> URL:
    """Its refusals never repeat the text, which may hold a password."""
    place = place.strip()
    if place and "://" not in place and "password=" not in place:
        return URL.create("sqlite", database=os.path.abspath(os.path.expanduser(place)))
    try:
        url = make_url(place)
    except (ArgumentError, ValueError):
        url = URL.create("unknown")
    if url.drivername == "sqlite" and url.database:
        return parse_url(url.database)
    known = url.drivername in ("postgres", "postgresql", "postgresql+psycopg")
    # An @ in the password would leave the rest of it in the host's name, and so in messages.
    if not known or place.partition("?")[0].count("@") > 1:
        raise InputError(
            "the database is neither a file's path nor like postgresql://user@host/name "
            "(write an @ in a password as %40)"
        )
    if not find_spec("psycopg"):
        raise InputError('PostgreSQL needs its driver; run pip install ".[postgres]"')
    return url.set(drivername="postgresql+psycopg")


class Database:
    """Connections to SQLite or PostgreSQL, for any number of threads."""

    def __init__(self, url: URL, create: bool = True) -> None:
        self._sqlite = url.drivername == "sqlite"
        if self._sqlite:
            self.name = str(url.database)
            _prepare_file(Path(self.name), create)
            self.engine = create_engine(url, connect_args={"timeout": _PATIENCE_S})
            event.listen(self.engine, "connect", _configure_sqlite)
        else:
            self.name = str(URL.create("postgresql", None, None, url.host, url.port, url.database))
            self.engine = create_engine(url, connect_args=_POSTGRESQL_OPTIONS, pool_pre_ping=True)
        try:
            self._migrate()
        except InputError:
            self.engine.dispose()
            raise

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        try:
            with self.engine.connect() as connection:
                yield connection
        except DBAPIError as error:
            why = str(error.orig).partition("\n")[0]
            raise DatabaseError(f"cannot use the database {self.name}: {why}") from None
        except PoolTimeoutError:
            raise DatabaseError(f"every connection to the database {self.name} is busy") from None

    @contextmanager
    def writing(self, alone: bool = False) -> Iterator[Connection]:
        """One transaction, on disk when the block ends. Writers that ask for `alone` take turns."""
        with self.reading() as connection, connection.begin():
            if self._sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            elif alone:
                connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_LOCK})")
            yield connection

    def _migrate(self) -> None:
        with self.reading() as connection:
            if _version(connection) == VERSION:
                return
        # Alembic is slow to import, and seldom needed.
        from alembic import command, config, script

        settings = config.Config()
        folder = str(Path(__file__).with_name("migrations"))
        settings.set_main_option("script_location", folder.replace("%", "%%"))
        known = {each.revision for each in script.ScriptDirectory(folder).walk_revisions()}
        with self.writing(alone=True) as connection:
            version = _version(connection)
            if version is None and inspect(connection).get_table_names():
                raise InputError(f"{self.name} holds another program's tables; name a new database")
            if not self._sqlite and connection.scalar(text("SHOW server_encoding")) != "UTF8":
                raise InputError(f"{self.name} cannot hold every letter; create it as UTF8")
            if version is not None and version not in known:
                raise InputError(
                    f"{self.name} has tables of version {quoted(version)}, and this Corecast "
                    f"knows up to '{VERSION}'; upgrade Corecast"
                )
            settings.attributes["connection"] = connection
            command.upgrade(settings, "head")


def upserts(table: Table, on_conflict: Callable[[Insert], Insert]) -> Mapping[str, Insert]:
    """An INSERT for each dialect, by name. `on_conflict` adds what to do with an existing row."""
    inserts: dict[str, Insert] = {
        "sqlite": sqlite.insert(table),
        "postgresql": postgresql.insert(table),
    }
    return {dialect: on_conflict(insert) for dialect, insert in inserts.items()}


def _version(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    return connection.scalar(text("SELECT version_num FROM alembic_version"))  # type: ignore[no-any-return]


def _prepare_file(path: Path, create: bool) -> None:
    try:
        if create:
            path.parent.mkdir(parents=True, exist_ok=True)
        elif not path.exists():
            raise InputError(
                f"there are no records at {path}; give --database, or start 'corecast serve'"
            )
    except OSError as error:
        raise InputError(f"cannot use the database {path}: {error.strerror}") from None


def _configure_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    connection.isolation_level = None  # `writing` begins transactions itself.
    deadline_s = time.monotonic() + _PATIENCE_S
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")  # Readers then never block a writer.
            break
        except sqlite3.OperationalError as error:  # This one statement does not wait for a lock.
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline_s:
                raise
            time.sleep(0.02)
    connection.execute("PRAGMA synchronous = FULL")  # A commit must outlive a power cut.
    # These 32 MB hold the newest index pages of many devices.
    connection.execute("PRAGMA cache_size = -32000")
