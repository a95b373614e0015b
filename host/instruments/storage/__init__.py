"""The monitor: temperatures and growth inside stored food."""

import re

from edge.console import Command
from host.descriptor import Descriptor, FileKind

_MM = r"(\d{1,4}(?:\.\d+)?)"
POINT = re.compile(rf"(?i)(?<![a-z])(?:r{_MM}[_ ]|x-?{_MM}[_ ]y-?{_MM}[_ ])?z{_MM}")
MAPPING_RUN = FileKind(
    "a monitor's mapping run",
    "time, and points like r10_z40_c",
    lambda log: any(map(POINT.search, log.names())),
)
_LOG = FileKind("a monitor's log", "", lambda log: log.has("top") and log.has("bottom"))


def _lot_key(lot: str) -> str:
    from edge.storage.lots import lot_key  # This loads the estimator, which few commands need.

    return lot_key(lot)


DESCRIPTOR = Descriptor(
    name="monitor",
    method="storage",
    title="Storage monitor",
    by_history=True,
    note="judged on its history",
    on_request=True,
    usual_recordings=1,  # A second would not start with the food at one temperature.
    since="the lot began",
    fit_label="Expected, one sample ahead",
    profile_title="Inside the food, from the top down",
    package=__name__,
    why_not_cleared="the lot is judged on its history",
    lot_key=_lot_key,
    files=(MAPPING_RUN, _LOG),
    commands={
        "storage": Command(
            "commands.storage", "Inner temperatures and bacterial growth from a long log"
        )
    },
    calibrations={
        "storage": Command("commands.calibrate_storage", "Fit a stored food to mapping runs")
    },
    demos={"monitor": "demo"},
    forms="forms",
    questions="calibration.questions",
)
