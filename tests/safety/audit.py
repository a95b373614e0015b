"""Holds a device's stored records against the truth, and against what it made."""

from collections import Counter

from shared_models.verdict import PASS

_OWN_ALERTS = ("settings_changed", "interrupted", "messages_lost", "outbox_full")


def false_passes(records):
    for fields in records:
        if fields.get("verdict") == PASS and fields.get("unsafe"):
            yield f"result {fields['sequence']} is stored as a pass, but {fields['unsafe']}"


def uncounted_losses(records, posted, power_cuts):
    """`posted` is how many messages the device had to keep, besides its outbox's own alerts."""
    alerts = Counter(fields.get("alert") for fields in records)
    lost = posted - len(records) + sum(alerts[name] for name in _OWN_ALERTS)
    counted = sum(each["count"] for each in records if each.get("alert") == "messages_lost")
    if lost != counted:
        yield f"{lost} messages were lost, but {counted} were counted"
    if power_cuts and not alerts["interrupted"]:
        yield "no power cut was announced"
