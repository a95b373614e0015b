"""Seeded damage to good input. CORECAST_FUZZ=100 makes each test try 100 times as much."""

import copy
import json
import math
import os
import random

ODD_VALUES = (
    *(None, True, False, 0, -1, 1, 2, 0.5, 2**30, 2**53, 2**63, 10**299, 10**400),
    *(1e-320, 1e-9, 1e9, 1e308, -1e308, math.nan, math.inf),
    *("", "1", "nan", "1e999", "5mm", "a\0", "\ud800", "🌭" * 500, "x" * 2000, "../a", "=1+1"),
    *("0001-01-01T00:00+23:00", "9999-12-31T23:59-23:00", "foods", "configured", "offline"),
    *([], [[]], [1, "a"], [math.nan] * 5, {}, {"a": {}}),
)
_ODD_BYTES = (b"\0", b"\xff", b"\n", b'"', b"\\", b"[" * 3000, b"9" * 5000, b" ", b"}", b"-")


def chances(count):
    """One generator a trial, so that a trial can be repeated by its number."""
    return map(random.Random, range(count * int(os.environ.get("CORECAST_FUZZ", "1"))))


def with_odd_values(chance, document):
    """A copy with one or two values changed or left out, at any depth."""
    document = copy.deepcopy(document)
    for _ in range(chance.choice((1, 1, 2))):
        holder, key = chance.choice(list(_places(document)) or [({"a": 0}, "a")])
        if chance.random() < 0.1:
            del holder[key]
        else:
            holder[key] = copy.deepcopy(chance.choice(ODD_VALUES))
    return document


def with_odd_bytes(chance, data):
    for _ in range(chance.randint(1, 3)):
        start = chance.randrange(len(data) + 1)
        end = start + chance.choice((0, 1, 1, 20, len(data)))
        piece = chance.choice((*_ODD_BYTES, b"", chance.randbytes(2), data[:start]))
        data = data[:start] + piece + data[end:]
    return data


def damaged(chance, document):
    if chance.random() < 0.3:
        return with_odd_bytes(chance, json.dumps(document).encode())
    return json.dumps(with_odd_values(chance, document)).encode()


def _places(holder):
    for key in holder if isinstance(holder, dict) else range(len(holder)):
        yield holder, key
        if isinstance(holder[key], dict | list):
            yield from _places(holder[key])
