"""HMAC-SHA256 over the exact bytes of a JSON payload, whose first key is its signature."""

import binascii
import hashlib
import json

from shared_models.errors import InputError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

KEY_BYTES = 32

_BLOCK_BYTES = 64
_OPENING = b'{"signature": "'
_SIGNED_FROM = len(_OPENING) + 64


def read_key(text: str) -> bytes:
    """The key in a key file's text. A refusal never repeats the text."""
    try:
        key = binascii.unhexlify(text.strip())
    except ValueError:
        key = b""
    if len(key) != KEY_BYTES:
        raise InputError(
            f"it is not a key of {2 * KEY_BYTES} hexadecimal digits; make one with corecast enroll"
        )
    return key


def sign(key: bytes, fields: "Mapping[str, object]") -> bytes:
    """`fields` as a JSON object, led by the signature of every byte that follows it."""
    signed = b'", ' + json.dumps(fields).encode()[1:]
    return _OPENING + binascii.hexlify(hmac_sha256(key, signed)) + signed


def verify(key: bytes, payload: bytes) -> None:
    if not payload.startswith(_OPENING) or len(payload) <= _SIGNED_FROM:
        raise InputError("it is not signed; send it with corecast")
    expected = binascii.hexlify(hmac_sha256(key, payload[_SIGNED_FROM:]))
    # Every digit is compared, so that the time taken tells nothing.
    if sum([digit ^ payload[len(_OPENING) + at] for at, digit in enumerate(expected)]):
        raise InputError("its signature is wrong: it was altered, or signed with another key")


def request_id(payload: bytes) -> str:
    """What an `ack` calls the payload that it answers, signed or not."""
    return binascii.hexlify(hashlib.sha256(payload).digest()[:16]).decode()


def hmac_sha256(key: bytes, data: bytes) -> bytes:
    """RFC 2104, for keys of up to 64 bytes. MicroPython has no `hmac`."""
    block = key + bytes(_BLOCK_BYTES - len(key))
    inner = hashlib.sha256(bytes([byte ^ 0x36 for byte in block]))
    inner.update(data)
    return hashlib.sha256(bytes([byte ^ 0x5C for byte in block]) + inner.digest()).digest()
