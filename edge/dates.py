"""The date, which a device may not know. Nothing is ordered by it."""

import time
from datetime import UTC, datetime

_EARLIEST_S = 1_767_225_600  # The start of 2026. Before it, nothing has set the clock.


def epoch_s() -> int | None:
    """Seconds since 1970, or None while the clock is unset."""
    now_s = int(time.time())
    return now_s if now_s >= _EARLIEST_S else None


def boot_id() -> str | None:
    """Linux's identifier of this boot, or None on other systems."""
    try:
        with open("/proc/sys/kernel/random/boot_id", encoding="ascii") as file:
            return file.read().strip()
    except OSError:
        return None


def date_fields() -> dict[str, object]:
    now_s = time.time()
    text = datetime.fromtimestamp(now_s, UTC).isoformat(timespec="milliseconds")
    return {"time": text.replace("+00:00", "Z"), "clock_set": now_s >= _EARLIEST_S}
