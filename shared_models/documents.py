"""JSON that comes from outside, read within limits."""

import json

from shared_models.errors import InputError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

MAX_DEPTH = 16


def read_object(text: str, max_length: int) -> "dict[str, Any]":
    """The JSON object in `text`. Its numbers are still to be checked, as `Settings` does."""
    if len(text) > max_length:
        raise InputError(f"it is longer than the limit of {max_length} characters")
    if _depth(text) > MAX_DEPTH:
        raise InputError(f"it is nested deeper than the limit of {MAX_DEPTH}")
    try:
        document = json.loads(text)
    except ValueError as error:
        raise InputError(f"it is not JSON, or is cut short ({error})") from None
    if not isinstance(document, dict):
        raise InputError("it is not a JSON object")
    return document


def _depth(text: str) -> int:
    """Counted before parsing, since deep nesting overflows a microcontroller's stack."""
    depth = deepest = 0
    for outside in text.replace("\\\\", "").replace('\\"', "").split('"')[::2]:
        for letter in outside:
            if letter in "[{":
                depth += 1
                deepest = max(deepest, depth)
            elif letter in "]}":
                depth -= 1
    return deepest
