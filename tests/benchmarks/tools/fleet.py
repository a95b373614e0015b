"""What a fleet needs, scaled in proportion from the measured figures."""

_DEVICES = (100, 1_000, 10_000, 100_000)
_RESULT_EVERY_S, _STATUS_EVERY_S = 60, 10
_DAY_S = 86400


def sizing(figures):
    """For each need, its amount at each size of fleet."""
    results_per_s, statuses_per_s = 1 / _RESULT_EVERY_S, 1 / _STATUS_EVERY_S
    messages_per_s = 2 * results_per_s + statuses_per_s  # A receipt follows each result.
    bytes_per_s = results_per_s * figures["result_bytes"] + statuses_per_s * figures["status_bytes"]
    recorders = (
        results_per_s / figures["recorder_per_s"]
        + statuses_per_s / figures["recorder_statuses_per_s"]
    )
    per_device = {
        "Devices": 1,
        "Results a second": results_per_s,
        "All messages a second": messages_per_s,
        "Payloads into the broker, Mbit/s": 8 * bytes_per_s / 1e6,
        "Broker's load, in cores": messages_per_s / figures["broker_per_s"],
        "Recorders' load, in recorders": recorders,
        "Database's growth, GB a day": results_per_s * _DAY_S * figures["record_bytes"] / 1e9,
    }
    return {name: [each * devices for devices in _DEVICES] for name, each in per_device.items()}
