"""paho's client, loaded without the web client that it imports and that a device never uses.

`urllib.request` brings the email, HTTP and compression modules: a twentieth of a station's memory.
paho asks it only for proxy settings, and only where PySocks is installed.
"""

import sys
from importlib.util import find_spec
from types import ModuleType

__all__ = ["Client", "MQTTMessage"]

_UNUSED = "urllib.request"
_spared = _UNUSED not in sys.modules and find_spec("socks") is None
if _spared:
    sys.modules[_UNUSED] = ModuleType(_UNUSED)
try:
    from paho.mqtt.client import Client, MQTTMessage
finally:
    if _spared:
        del sys.modules[_UNUSED]  # Whoever imports it later gets the real one.
