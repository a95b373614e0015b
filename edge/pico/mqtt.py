"""One MQTT 3.1.1 connection that never waits, unlike umqtt, which blocks for acknowledgements."""

import binascii
import errno
import hashlib
import select
import socket
from collections.abc import Generator, Iterator, Mapping
from typing import Any

MAX_PAYLOAD_BYTES = 4096

_CONNECT, _CONNACK, _PUBLISH, _PUBACK, _SUBSCRIBE, _PINGREQ = 0x10, 0x20, 0x30, 0x40, 0x82, 0xC0
_KEEPALIVE_S = 30
_CLEAN_WITH_RETAINED_WILL, _HAS_USER, _HAS_PASSWORD = 0x2E, 0x80, 0x40
_CHUNK_BYTES = 256


class Connection:
    """Any method may raise `OSError`, after which it is to be closed.

    `incoming` is a message's topic, payload and retain flag; reading goes on once it is cleared.
    A payload that is too large is not kept: its request id, as text, is given in its place.
    """

    def __init__(self, broker: Mapping[str, Any], client: str, will: tuple[str, bytes]) -> None:
        self.accepted = self.heard = False
        self.awaited = 0  # The packet id of the one QoS 1 message in flight.
        self.incoming: tuple[str, bytes | str, bool] | None = None
        self.unsent = b""
        self._packet_id = 0
        self._reader = self._read_packets()
        # The host is a number, so this asks no name server.
        self._address = socket.getaddrinfo(broker["host"], broker["port"])[0][-1]
        flags, login = _CLEAN_WITH_RETAINED_WILL, b""
        for flag, key in ((_HAS_USER, "user"), (_HAS_PASSWORD, "password")):
            if broker[key]:
                flags, login = flags | flag, login + _sized(broker[key].encode())
        head = _sized(b"MQTT") + bytes((4, flags, 0, _KEEPALIVE_S)) + _sized(client.encode())
        self._send(_CONNECT, head + _sized(will[0].encode()), _sized(will[1]) + login)
        self._socket = socket.socket()
        self._socket.setblocking(False)
        self._poll = select.poll()
        self._poll.register(self._socket)

    def open(self) -> None:
        try:
            self._socket.connect(self._address)
        except OSError as error:
            if error.errno != errno.EINPROGRESS:
                raise

    def close(self) -> None:
        self._socket.close()

    def subscribe(self, topic: str) -> None:
        self._send(_SUBSCRIBE, self._next_id() + _sized(topic.encode()), b"\x01")

    def retain(self, topic: str, payload: bytes) -> None:
        """At QoS 0, and with a ping, whose answer shows that the broker is still there."""
        self._send(_PUBLISH | 1, _sized(topic.encode()), payload)
        self._send(_PINGREQ, b"", b"")

    def publish(self, topic: str, payload: bytes) -> None:
        """At QoS 1. `awaited` is 0 again once the broker has it."""
        self._send(_PUBLISH | 2, _sized(topic.encode()) + self._next_id(), payload)
        self.awaited = self._packet_id

    def write(self) -> None:
        if self.unsent and self._is_ready(select.POLLOUT):
            self.unsent = self.unsent[self._socket.write(self.unsent) or 0 :]

    def read(self) -> None:
        next(self._reader)

    def _is_ready(self, wanted: int) -> bool:
        for _, events in self._poll.poll(0):
            if events & wanted:
                return True
            if events & (select.POLLERR | select.POLLHUP):
                raise OSError("nothing answers there")
        return False

    def _next_id(self) -> bytes:
        self._packet_id = self._packet_id % 0xFFFF + 1
        return self._packet_id.to_bytes(2, "big")

    def _send(self, kind: int, head: bytes, payload: bytes) -> None:
        start, left = bytes((kind,)), len(head) + len(payload)
        while left > 0x7F:
            start, left = start + bytes((left & 0x7F | 0x80,)), left >> 7
        self.unsent += start + bytes((left,)) + head + payload

    def _take(self, count: int) -> Generator[None, None, bytes]:
        data = b""
        while len(data) < count:
            more = self._socket.read(count - len(data)) if self._is_ready(select.POLLIN) else None
            if more is None:
                yield
            elif more:
                data, self.heard = data + more, True
            else:
                raise OSError("the connection ended")
        return data

    def _read_packets(self) -> Iterator[None]:
        while True:
            kind, length = (yield from self._take(1))[0], 0
            for shift in (0, 7, 14, 21):
                digit = (yield from self._take(1))[0]
                length |= (digit & 0x7F) << shift
                if digit < 0x80:
                    break
            if kind & 0xF0 == _PUBLISH:
                yield from self._read_message(kind, length)
                continue
            number = int.from_bytes((yield from self._take(min(length, _CHUNK_BYTES))), "big")
            if not self.accepted and (kind != _CONNACK or number):
                raise OSError("it refused; check the user and password")
            self.accepted = True
            if kind == _PUBACK and number == self.awaited:
                self.awaited = 0

    def _read_message(self, kind: int, length: int) -> Iterator[None]:
        count = int.from_bytes((yield from self._take(2)), "big")
        topic = (yield from self._take(min(count, _CHUNK_BYTES))).decode()
        yield from self._pass_over(count - _CHUNK_BYTES)
        packet_id = yield from self._take(2 if kind & 6 else 0)
        length -= 2 + count + len(packet_id)
        reader = self._pass_over if length > MAX_PAYLOAD_BYTES else self._take
        self.incoming = topic, (yield from reader(length)), bool(kind & 1)
        while self.incoming:
            yield
        if packet_id:
            self._send(_PUBACK, packet_id, b"")

    def _pass_over(self, count: int) -> Generator[None, None, str]:
        digest = hashlib.sha256()
        while count > 0:
            digest.update((yield from self._take(min(count, _CHUNK_BYTES))))
            count -= _CHUNK_BYTES
            if not count // _CHUNK_BYTES % 16:
                yield
        return binascii.hexlify(digest.digest()[:16]).decode()


def _sized(data: bytes) -> bytes:
    return len(data).to_bytes(2, "big") + data
