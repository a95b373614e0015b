"""Serving the page from a thread, beside a recorder."""

import os
import socket
import ssl
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple

import uvicorn
from fastapi import FastAPI

from edge.delivery.broker import Broker
from host.fleet.keys import Keys
from host.fleet.recorder import Recorder
from host.instruments import INSTRUMENTS
from host.records.store import Store
from host.web.app import create_app
from host.web.guard import is_loopback
from host.web.login import Login
from host.web.site import Site
from shared_models.errors import InputError, quoted

PASSWORD_VARIABLE = "CORECAST_PAGE_PASSWORD"
LOOPBACK = "127.0.0.1"
USUAL_PORT = 8471

_CLOSE_S = 2


class PageAccess(NamedTuple):
    """Where the page listens, and how it is protected. Port 0 is any free one."""

    address: str = LOOPBACK
    port: int = 0
    password: str | None = None
    tls_file: Path | None = None


@contextmanager
def serving(
    access: PageAccess, store: Store, broker: Broker, keys: Keys, recorder: Recorder
) -> Iterator[str]:
    """Gives the page's address. `InputError` if it would be unprotected, or cannot listen."""
    if access.password is None and not is_loopback(access.address):
        raise InputError(
            f"others could reach the page on {quoted(access.address)}, so it needs a login; "
            f"put a password in --login-file or {PASSWORD_VARIABLE}"
        )
    login = None if access.password is None else Login(access.password)
    site = Site(store, broker, keys, recorder, {})
    server = _server(create_app(site, login), access.tls_file)
    with _listen(access) as listener, ExitStack() as opened:
        for each in INSTRUMENTS:
            if each.listener:
                listening = each.load(each.listener).listening(broker)
                site.listeners[each.name] = opened.enter_context(listening)
        url = _url(access, listener)
        thread = threading.Thread(target=server.run, args=([listener],), name="web", daemon=True)
        thread.start()
        try:
            yield url
        finally:
            server.should_exit = True
            thread.join(2 * _CLOSE_S)


def _server(app: FastAPI, tls_file: Path | None) -> uvicorn.Server:
    config = uvicorn.Config(
        app,
        http="h11",
        ws="none",
        lifespan="off",
        log_config=None,
        log_level="error",
        server_header=False,
        timeout_graceful_shutdown=_CLOSE_S,
        ssl_certfile=tls_file,
    )
    try:
        config.load()
    except OSError as error:
        why = (
            "it is not a certificate and its key"
            if isinstance(error, ssl.SSLError)
            else error.strerror
        )
        raise InputError(f"cannot use {tls_file}: {why}; put both in one PEM file") from None
    return uvicorn.Server(config)


def _listen(access: PageAccess) -> socket.socket:
    family = socket.AF_INET6 if ":" in access.address else socket.AF_INET
    try:
        listener = socket.create_server((access.address, access.port), family=family)
    except (OSError, TypeError) as error:  # A name that cannot be encoded is a TypeError.
        number = getattr(error, "errno", None) or 0
        why = os.strerror(number) if number > 0 else "no such address"
        raise InputError(
            f"cannot serve the page on {quoted(access.address)}, port {access.port} ({why}); "
            "is it running already? If not, choose another --port"
        ) from None
    # Connections inherit this. Without it, each small answer waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _url(access: PageAccess, listener: socket.socket) -> str:
    address, port = listener.getsockname()[:2]
    host = socket.gethostname() if address in ("0.0.0.0", "::") else address
    return f"http{'s' if access.tls_file else ''}://{f'[{host}]' if ':' in host else host}:{port}/"
