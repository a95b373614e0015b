"""Replacements for what a Pico lacks. `host.firmware.recipe` says what each one replaces."""

import time
from array import array
from collections.abc import Iterable
from typing import NoReturn

from shared_models.errors import InputError

NEVER_S = 1e30
own_checks: object = None  # The recipe puts the instrument's `check_values` in its place.


class Row:
    """Replaces `NamedTuple`, as far as the instruments use it."""

    def _replace(self, **changes: object) -> "Row":
        return type(self)(**(self.__dict__ | changes))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Row) and self.__dict__ == other.__dict__


class Queue:
    """Replaces `deque`. One with a `maxlen` keeps eight at most."""

    def __init__(self, maxlen: int = 0) -> None:
        self._items: list[object] = []
        self._most = min(maxlen, 8)

    def __len__(self) -> int:
        return len(self._items)

    def __contains__(self, item: object) -> bool:
        return item in self._items

    def append(self, item: object) -> None:
        self._items = [*self._items, item][-self._most :]

    def popleft(self) -> object:
        return self._items.pop(0)


class NoRecordings:
    def __init__(self, *_: object) -> None:
        pass

    def add(self, *_: object) -> list[object]:
        return []

    def finish(self) -> list[object]:
        return []


def no_room(*_: object) -> NoReturn:
    raise InputError("a Pico has no memory for that; do it on a Raspberry Pi")


def empty_table(_: object) -> dict[str, object]:
    return {}


def nothing(*_: object) -> None:
    pass


def as_typed(_: str, text: str) -> str:
    """Replaces `unicodedata.normalize`, whose tables a Pico lacks."""
    return text


def singles(_: str, values: Iterable[float] = ()) -> "array[float]":
    """Replaces `array("d")`, which would take twice the room for the same single floats."""
    return array("f", values)


def whole_seconds() -> int:
    """Replaces `time.monotonic`, where seconds are fine enough. Nothing sets a Pico's date."""
    return int(time.time())


def checks_of(_: str) -> object:
    """Replaces an import by name. A set of any other method has been refused by now."""
    return own_checks
