"""The handheld: a Peltier sensor pressed on frozen packs."""

from edge.console import Command
from host.descriptor import Descriptor, FileKind

PRESS = FileKind(
    "a handheld's press",
    "time and thermopile",
    lambda log: log.has("thermopile") or log.has("signal"),
)
HEATER_STEP = FileKind(
    "a handheld's heater step",
    "time, thermopile and face rise",
    lambda log: PRESS.matches(log) and log.has("face rise"),
)

DESCRIPTOR = Descriptor(
    name="handheld",
    method="freezer",
    title="Freezer handheld",
    key="warmest_c",
    u95_key="warmest_u95_k",
    label="Warmest point",
    since="contact",
    profile_title="Inside the pack",
    profile_note="Surface and core are estimated; the line between them is a sketch.",
    package=__name__,
    why_not_cleared="the pack is judged at its warmest point, which the probe may have missed",
    files=(HEATER_STEP, PRESS),
    # `held_s` is left out, since the rows' own times give it.
    conditions={"reference_c": "with the copper block at {:.2f} °C"},
    commands={
        "freezer": Command(
            "commands.freezer", "Whether a pack is frozen through, from a Peltier record"
        ),
        "sensitivity": Command(
            "commands.sensitivity", "What a Peltier sensor can detect in a food"
        ),
    },
    calibrations={
        "freezer": Command(
            "commands.calibrate_freezer", "Fit a Peltier sensor to reference records"
        )
    },
    demos={"handheld": "demo"},
    forms="forms",
    questions="calibration.questions",
)
