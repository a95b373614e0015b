"""The retained messages with which Home Assistant discovers a device."""

import json

from edge.instruments import kind_of
from shared_models import __version__
from shared_models.messages import ALERT, RESULT, STATUS, topic

_CELSIUS = {
    "device_class": "temperature",
    "unit_of_measurement": "°C",
    "state_class": "measurement",
}
_LONGEST_STATE = 255

# Each is a component, an id, a name, the topic that it reads, its template, and what else it needs.
_Entity = tuple[str, str, str, str, str, dict[str, str]]
_ENTITIES: tuple[_Entity, ...] = (
    ("sensor", "verdict", "Verdict", RESULT, "value_json.verdict", {}),
    ("sensor", "alert", "Last alert", ALERT, f"value_json.text[:{_LONGEST_STATE}]", {}),
    ("sensor", "product", "Product", STATUS, "value_json.product", {}),
    (
        "binary_sensor",
        "fault",
        "Fault",
        STATUS,
        "'OFF' if value_json.health == 'ok' else 'ON'",
        {"device_class": "problem"},
    ),
)


def announcements(device: str, instrument: str) -> dict[str, bytes]:
    """Payloads by topic. The device's name is a level of its own, so that an ACL can match it."""
    temperatures = [
        ("sensor", key, name, RESULT, f"value_json.{key}_c | default(None)", _CELSIUS)
        for key, name in kind_of(instrument).temperatures
    ]
    shared = {
        "availability_topic": topic(device, STATUS),
        "availability_template": "{{ value_json.state }}",
        "device": {
            "identifiers": [f"corecast_{device}"],
            "name": device,
            "model": f"Corecast {instrument}",
            "sw_version": __version__,
        },
    }
    return {
        f"homeassistant/{component}/{device}/corecast_{key}/config": json.dumps(
            {
                "name": name,
                "unique_id": f"corecast_{device}_{key}",
                "state_topic": topic(device, what),
                "value_template": f"{{{{ {template} }}}}",
                **more,
                **shared,
            }
        ).encode()
        for component, key, name, what, template, more in (*temperatures, *_ENTITIES)
    }
