"""One password for the whole page, and the sessions of those who gave it."""

import hashlib
import hmac
import secrets
import time
from collections.abc import Callable
from typing import Any

from fastapi import HTTPException

from shared_models.errors import InputError

COOKIE = "corecast_session"
IDLE_S = 12 * 3600.0
SHORTEST_PASSWORD = 10

_MOST_GUESSES, _GUESSES_WINDOW_S = 5, 60.0
_MOST_KEPT = 1000


class Login:
    """Call it from the server's own thread only."""

    def __init__(self, password: str, now_s: Callable[[], float] = time.monotonic) -> None:
        if len(password) < SHORTEST_PASSWORD:
            raise InputError(
                f"the page's password has {len(password)} letters; "
                f"choose one of {SHORTEST_PASSWORD} or more"
            )
        self._digest = _digest(password)
        self._now_s = now_s
        self._used_s: dict[bytes, float] = {}  # By a session's digest.
        self._guesses_s: dict[str, list[float]] = {}  # By address.

    def check(self, password: str, address: str) -> None:
        now_s = self._now_s()
        recent = [
            at_s for at_s in self._guesses_s.get(address, []) if now_s - at_s < _GUESSES_WINDOW_S
        ]
        if len(recent) >= _MOST_GUESSES:
            raise HTTPException(429, "too many wrong passwords; wait a minute")
        if not hmac.compare_digest(_digest(password), self._digest):
            _keep(self._guesses_s, address, [*recent, now_s])
            raise HTTPException(401, "that is not the password")

    def open(self) -> str:
        session = secrets.token_urlsafe()
        _keep(self._used_s, _digest(session), self._now_s())
        return session

    def knows(self, session: str, is_use: bool = True) -> bool:
        """A session lasts while it is used, so a screen on the wall stays logged in."""
        key, now_s = _digest(session), self._now_s()
        if key not in self._used_s or now_s - self._used_s[key] > IDLE_S:
            return False
        if is_use:
            _keep(self._used_s, key, now_s)
        return True

    def close(self, session: str) -> None:
        self._used_s.pop(_digest(session), None)


def _digest(text: str) -> bytes:
    return hashlib.sha256(text.encode(errors="backslashreplace")).digest()


def _keep(table: dict[Any, Any], key: object, value: object) -> None:
    """Past the limit, the entry that was used longest ago is dropped."""
    table.pop(key, None)
    table[key] = value
    if len(table) > _MOST_KEPT:
        del table[next(iter(table))]
