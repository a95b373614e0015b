"""The page's form for calibrating a handheld."""

from host.instruments.freezer.flags import BLOCK_FIELDS, STEP_FIELDS
from host.web.forms import READING, Ask, Form, Slot, settings_of, show

_ASKED = [
    Ask("power", "Heater's power", "0.5W"),
    Ask("side", "Element's side", "15mm"),
    Ask("reference", "Copper block at (uploads)", "35C"),
    Ask("block_temperature", "Reference block at", "20C"),
    Ask("conductivity", "Its conductivity", "1.49W/mK"),
    Ask("effusivity", "Its effusivity, in SI", "1100"),
]
_FORM = Form(
    advice="Upload a heater step, which needs a thermocouple on the sensor's face. A press on a "
    "reference block narrows the intervals, and the handheld can record that itself.",
    slots=[
        Slot("step", "Heater step", "Time, thermopile and face rise.", 1, "--step={}", False),
        Slot("block", "Reference block", "Optional. Time and thermopile.", 1, "--block={}"),
        Slot("line", "Steady points", "Optional. As in the step.", 1, "--line={}", False),
    ],
    settings=settings_of([*STEP_FIELDS, *BLOCK_FIELDS], [*_ASKED, *READING]),
    shown=[
        show("side_m", "Element's side", "mm", 1e3),
        show("constriction", "Constriction, against a disc's", ""),
        show("flux_u95", "Uncertainty of the heat flow", "%", 100),
        show("face_u95", "Uncertainty of the face's temperature", "%", 100),
    ],
    unfilled=["conductivity"],  # The device's setting is that of its food, not of the block.
)
FORMS = {"freezer": _FORM}
