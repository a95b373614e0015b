"""The page on loopback, with a store that a test fills."""

from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import NamedTuple

import httpx

from edge.delivery.broker import Broker
from host.broker import embedded_broker
from host.fleet.keys import Keys
from host.fleet.recorder import Recorder
from host.records.store import Store
from host.web.server import PageAccess, serving

PASSWORD = "smoked-paprika-7"


class Served(NamedTuple):
    url: str
    store: Store
    broker: Broker
    api: httpx.Client
    folder: Path  # It holds the keys.


def client_for(url):
    return httpx.Client(
        base_url=f"{url}api", headers={"X-Corecast": "1"}, timeout=60, trust_env=False
    )


@contextmanager
def served(folder, password=None, broker=None):
    with (
        nullcontext(broker) if broker else embedded_broker() as broker,
        Store(folder / "records.sqlite") as store,
    ):
        recorder = Recorder(store, broker, lambda _line: None)
        with (
            recorder.in_background(),
            serving(PageAccess(password=password), store, broker, Keys(folder), recorder) as url,
            client_for(url) as api,
        ):
            assert recorder.listening.wait(10)
            yield Served(url, store, broker, api, folder)
