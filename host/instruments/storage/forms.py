"""The page's form for calibrating a monitor."""

from host.web.forms import FOOD, MORE, READING, Ask, Form, Slot, settings_of, show
from shared_models.storage import Calibration
from shared_models.storage.settings import PHYSICAL_FIELDS

_ASKED = [
    Ask("shape", "Shape"),
    Ask("size", "Diameter, width or thickness", "50mm or 2in"),
    Ask("height", "Height", "40mm"),
    Ask("sensors", "Sensors"),
    Ask("length", "A box's length", "80mm", MORE),
    Ask("h", "h toward the air", "10W/m2K", MORE),
    Ask("tray_h", "h toward the tray", "40W/m2K", MORE),
]
_FORM = Form(
    advice="Start with the food at one temperature throughout and thermocouples inside it, then "
    "move it to warmer or colder air. To record that here, the monitor needs those sensors too.",
    slots=[Slot("runs", "Mapping runs", "Columns: time, and points like r10_z40_c.", 40)],
    settings=settings_of(PHYSICAL_FIELDS, [*FOOD, *_ASKED, *READING]),
    shown=[
        show("diffusivity_m2_per_s", "Diffusivity", "mm²/s", 1e6),
        show("air_biot_per_m", "h/k toward the air", "1/m"),
        show("tray_biot_per_m", "h/k toward the tray", "1/m"),
    ],
    supplied=lambda active, table: Calibration(active).conditions(table.get("shape")),
)
FORMS = {"storage": _FORM}
