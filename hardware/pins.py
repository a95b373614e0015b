"""Claiming one of a Raspberry Pi's pins."""

import warnings
from collections.abc import Callable
from typing import Any

from gpiozero import PinFactoryFallback

from shared_models.errors import InputError


def claim(device: Callable[..., Any], pin: int, **options: object) -> Any:
    """One of gpiozero's devices on that pin, or `InputError`."""
    try:
        with warnings.catch_warnings(action="ignore", category=PinFactoryFallback):
            return device(pin, **options)
    except Exception as error:  # The errors of lgpio, which gpiozero passes on, have no other base.
        raise InputError(
            f"cannot use pin {pin} ({error}); check its number, that no other program or overlay "
            "holds it, and that this is a Raspberry Pi and you are in its gpio group"
        ) from None
