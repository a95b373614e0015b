"""What a Pico's program has in place of the Pi's, by dotted name."""

from collections.abc import Mapping
from typing import Any

from shared_models.instruments import METHODS

_NO_ROOM = "edge.pico.stand_ins.no_room"
_NOTHING = "edge.pico.stand_ins.nothing"
_EMPTY = "edge.pico.stand_ins.empty_table"

_STAND_INS = {
    "typing.NamedTuple": "edge.pico.stand_ins.Row",
    "collections.deque": "edge.pico.stand_ins.Queue",
    "threading.Lock": "_thread.allocate_lock",
    "time.monotonic": "edge.pico.stand_ins.whole_seconds",
    "unicodedata.normalize": "edge.pico.stand_ins.as_typed",
    "edge.pico.pager.reserve_more": "pager.reserve_more",  # The pager is never on a page.
    "edge.dates.epoch_s": _NOTHING,
    "edge.dates.boot_id": _NOTHING,
    "edge.files.read_text": "edge.pico.flash.read_text",
    "edge.delivery.segments.Segments": "edge.pico.flash.Files",
    "shared_models.checks.checks_of": "edge.pico.stand_ins.checks_of",
    # A fit may take seconds there, so one in mid-press would leave a gap in the record.
    "edge.freezer.reading.FIRST_LOOK_S": "edge.pico.stand_ins.NEVER_S",
    "shared_models.storage.body.array": "edge.pico.stand_ins.singles",
    "shared_models.storage.surroundings.array": "edge.pico.stand_ins.singles",
    # Recordings.
    "edge.freezer.handheld.Handheld.record": _NO_ROOM,
    "edge.freezer.reading.Reading.columns": _NO_ROOM,
    "edge.storage.monitor.Monitor.record": _NO_ROOM,
    "edge.storage.recordings.Recordings": "edge.pico.stand_ins.NoRecordings",
    "shared_models.messages.recording": _NO_ROOM,
    # The papers' own methods.
    "shared_models.freezer.paper.apply": _NO_ROOM,
    "shared_models.storage.item.Item._use_paper": _NO_ROOM,
    "shared_models.storage.calibration.Calibration.paper_tables": _NOTHING,
}


def stand_ins(config: Mapping[str, Any]) -> dict[str, str]:
    """The stand-ins, which also leave out what this configuration does not use."""
    table = dict(_STAND_INS)
    own_checks = f"shared_models.{METHODS[config['instrument']]}.checks.check_values"
    table["edge.pico.stand_ins.own_checks"] = own_checks
    thermometers = config["sensors"].values() if "sensors" in config else [config["block"]]
    for driver in {"max31855", "max31856"} - {keys["driver"] for keys in thermometers}:
        table[f"edge.pico.parts.open_{driver}"] = _NO_ROOM
    if not any(keys["calibration"] for keys in thermometers):
        table["edge.pico.parts.corrected"] = _NO_ROOM
    if not config.get("organisms"):
        table["shared_models.growth.own.read_organisms"] = _EMPTY
    return table
