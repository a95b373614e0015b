"""The station: cooling curves, items on a belt, and taught products."""

from edge.console import Command
from host.descriptor import Descriptor, FileKind

PROBED_RUN = FileKind(
    "a station's probed run",
    "time, surface and core",
    lambda log: log.has("surface") and log.has("core"),
)
_CURVE = FileKind("a cooling curve with no probe in the core", "", lambda log: log.has("surface"))

DESCRIPTOR = Descriptor(
    name="station",
    method="cooling",
    title="Conveyor station",
    safe_above=True,
    usual_recordings=3,  # It takes a fresh item for each.
    since="leaving the oven",
    profile_title="Inside the food, on leaving the oven",
    package=__name__,
    current_for_s=15.0,
    has_peak=True,
    files=(PROBED_RUN, _CURVE),
    conditions={"lag_s": "from {:.1f} s after the oven"},
    commands={
        "cooling": Command("commands.cooling", "Core temperature from a cooling surface"),
        "belt": Command("commands.belt", "Core temperature of each item in recorded frames"),
        "flat-field": Command("commands.flat_field", "Measure a camera's pixel offsets"),
    },
    device_commands={
        "teach": Command(
            "commands.teach", "Teach a station its product with a probe, as the belt runs"
        )
    },
    calibrations={
        "belt": Command(
            "commands.calibrate_belt", "Teach a product from frames and probe readings"
        ),
        "cooling": Command("commands.calibrate_cooling", "Fit a conveyor line to probed runs"),
    },
    simulations={
        "belt": Command("commands.simulate_belt", "Film and probe simulated pieces on a belt")
    },
    demos={"belt": "demos.fillets", "station": "demos.sausages"},
    walkthroughs={"calibration": "demos.calibration"},
    forms="forms",
    routes=("live_picture", "lessons_api"),
    listener="live_picture",
)
