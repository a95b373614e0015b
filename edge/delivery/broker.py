"""Naming an MQTT broker, and making a client for it."""

import os
import re
import socket
import ssl
import sys
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

from edge.files import read_text
from shared_models.errors import InputError
from shared_models.fields import Field

PASSWORD_VARIABLE = "CORECAST_BROKER_PASSWORD"

_URL = re.compile(
    r"mqtt(?P<tls>s?)://((?P<user>[^\s:@/]{1,256})@)?"
    r"(?P<host>([\w-]{1,63}\.){0,20}[\w-]{1,63}\.?|\[[0-9a-f:.]{2,45}\])(:(?P<port>\d{1,5}))?/?",
    re.ASCII | re.IGNORECASE,
)
_MAX_PASSWORD_BYTES = 4096
_KEEPALIVE_S = 30
_LONGEST_RETRY_S = 10


class Broker(NamedTuple):
    host: str
    port: int
    tls: ssl.SSLContext | None = None
    user: str | None = None
    password: bytes | None = None

    def __repr__(self) -> str:
        return f"Broker({self})"  # Without the password.

    def __str__(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"{'mqtts' if self.tls else 'mqtt'}://{host}:{self.port}"

    def secured(self, password_file: Path | None = None, ca_file: Path | None = None) -> "Broker":
        """Add the password, from the file or else the environment, and the certificate authority.

        The authority is `ca_file`, or the one it has already, or else the system's.
        """
        if password_file and not self.user:
            raise InputError("broker.password_file needs a user, as in mqtt://user@host")
        if password_file:
            password = read_text(password_file, _MAX_PASSWORD_BYTES).strip("\n").encode()
        else:
            password = os.fsencode(os.environ.get(PASSWORD_VARIABLE, ""))
        if len(password) > _MAX_PASSWORD_BYTES:
            raise InputError(f"the broker's password is longer than {_MAX_PASSWORD_BYTES} bytes")
        if ca_file and not self.tls:
            raise InputError("broker.ca_file needs an encrypted connection, as in mqtts://host")
        wanted = ca_file or (self.tls and not self.tls.cert_store_stats()["x509"])
        try:
            tls = ssl.create_default_context(cafile=ca_file) if wanted else self.tls
        except OSError:
            raise InputError(f"broker.ca_file: {ca_file} is not a readable PEM file") from None
        return self._replace(tls=tls, password=password or None)

    def client(self, name: str = "", *, lasting: bool = False) -> Client:
        """A client that connects, and keeps reconnecting, once `loop_start` is called.

        For a `lasting` one the broker keeps each message until `ack` is called, even across
        connections.
        """
        client = Client(
            CallbackAPIVersion.VERSION2, name, clean_session=not lasting, manual_ack=lasting
        )
        client.on_socket_open = _send_promptly
        client.suppress_exceptions = True  # Otherwise one would silently end paho's thread.
        client.reconnect_delay_set(1, _LONGEST_RETRY_S)
        if self.user:
            client.username_pw_set(self.user, self.password)  # type: ignore[arg-type]
        if self.tls:
            client.tls_set_context(self.tls)
        client.connect_async(self.host, self.port, _KEEPALIVE_S)
        return client


class BrokerUrl(Field):
    """Its refusals never repeat the value, which may hold a password."""

    def read(self, value: object) -> Broker:
        text = value.strip() if isinstance(value, str) else ""
        if ":" in text.rpartition("@")[0].split("://")[-1]:
            raise InputError(
                f"a password does not belong in the address; put it in {PASSWORD_VARIABLE}"
            )
        parts = _URL.fullmatch(text)
        port = int(parts["port"] or (8883 if parts["tls"] else 1883)) if parts else 0
        user = unquote(parts["user"] or "") if parts else ""
        if not parts or not 0 < port < 65536 or not user.isprintable():
            raise InputError(
                "this is not of the form mqtt[s]://[user@]host[:port]; "
                "write it like mqtt://localhost:1883"
            )
        # It trusts no certificate until `secured` has chosen the authority.
        tls = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT) if parts["tls"] else None
        return Broker(parts["host"].strip("[]"), port, tls, user or None)


def connection_trouble() -> str:
    """Why connecting failed. For `on_connect_fail`, which paho calls while handling the error."""
    return getattr(sys.exception(), "strerror", None) or "no answer"


def _send_promptly(_client: object, _data: object, channel: Any) -> None:
    """Otherwise each small message waits up to 40 ms for the last one's TCP acknowledgement."""
    channel.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
