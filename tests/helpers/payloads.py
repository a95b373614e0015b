"""Messages as a device sends them, for tests of the records."""

import json
from datetime import UTC, datetime, timedelta

from host.records.parsing import parse_message
from host.records.rows import utc_text

NOON = datetime(2026, 3, 10, 12, tzinfo=UTC)
STREAM = "5f0c2a9e41d7b386"
UNSET = {"clock_set": 0, "time": "1970-01-01T00:00:09.000Z"}


def result(number, device="line-2", **changes):
    """The `number`th result of a station that started at noon and makes one a second."""
    return {
        "format": 1,
        "device": device,
        "instrument": "station",
        "product": "sausage",
        "revision": 1,
        "lot": "A17",
        "operator": "early shift",
        "sensor": "simulated",
        "time": utc_text(NOON + timedelta(seconds=number)),
        "clock_set": 1,
        "uptime_s": float(number),
        "stream": STREAM,
        "sequence": number,
        "id": f"{STREAM}-{number}",
        "verdict": "pass",
        "reasons": "The whole interval, 73.0 to 75.0 °C, is above the limit of 71.0 °C.",
        "core_c": 74.0,
        "core_u95_k": 1.0,
        "peak_core_c": 76.5,
        "surface_c": 81.273,
        "limit_c": 71.0,
        "log_reduction": 7.412,
        "organism": "salmonella",
        "size_m": 0.0368,
        "residual_k": 0.081,
        "method": "calibrated",
        "across_m": 0.0912,
        "length_m": 0.1104,
        "reject": 0,
    } | changes


def taught_result(number, device="line-2", **changes):
    """The same for a taught product, which is judged by its cold spot 50 s after the oven."""
    unknown = dict.fromkeys(("core_c", "core_u95_k", "peak_core_c", "log_reduction", "size_m"))
    reached = {"reached_c": 77.0, "reached_u95_k": 2.0, "probe_delay_s": 50.0}
    reasons = "The whole interval, 75.0 to 79.0 °C, is above the limit of 71.0 °C."
    told = {"product": "fillet", "method": "taught", "reasons": reasons}
    return result(number, device, **(unknown | reached | told | changes))


def status(last, device="line-2", **changes):
    marks = {"first_sequence": 1, "last_sequence": last, "sent_sequence": last}
    common = {"format": 1, "device": device, "stream": STREAM, "state": "online"}
    return common | marks | {"confirmed_sequence": 0} | changes


def arrive(store, payloads, kind="result", received=NOON + timedelta(days=30), retained=False):
    items = []
    for fields in payloads:
        where = f"corecast/v1/{fields['device']}/{kind}"
        items += parse_message(where, json.dumps(fields).encode(), received, retained)
    return store.add(items)
