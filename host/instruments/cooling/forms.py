"""The page's forms for calibrating a station from probed runs, and for teaching it."""

from host.instruments.cooling.flags import LIMIT, RUN_FIELDS
from host.instruments.cooling.teaching.examples import MAX_READINGS
from host.web.forms import FOOD, MORE, READING, Ask, Form, Slot, settings_of, show
from shared_models.cooling import Calibration
from shared_models.cooling.settings import PHYSICAL_FIELDS
from shared_models.foods.settings import PROPERTY_FIELDS
from shared_models.taught import is_taught

_LINE = [
    Ask("shape", "Shape"),
    Ask("size", "Diameter or thickness", "37mm or 1.5in"),
    Ask("oven", "Oven", "107C"),
    Ask("ambient", "Room air", "18C"),
    Ask("initial", "Food before the oven", "10C"),
    Ask("emissivity", "Emissivity", "0.95", MORE),
    Ask("h", "Surface coefficient h", "16W/m2K", MORE),
    Ask("wet", "Wet share of the surface", "0%", MORE),
    Ask("humidity", "Humidity", "50%", MORE),
    Ask("lag", "Oven to first row (uploads)", "8s", MORE),
    Ask("probe_u95", "Probe's accuracy", "0.5K", MORE),
]
_RUNS = Form(
    advice="Put a probe in the core of an item fresh from the oven, and lay it under the camera. "
    "Three runs show how items vary. While it records, the station judges nothing and holds its "
    "gates at reject.",
    slots=[Slot("runs", "Probed runs", "Columns: time, surface and core.", 40)],
    settings=settings_of([*PHYSICAL_FIELDS, *RUN_FIELDS], [*FOOD, *_LINE, *READING]),
    shown=[
        show("h_w_per_m2_k", "Surface coefficient h", "W/m²K"),
        show("wet", "Wet share of the surface", "%", 100),
        show("conductivity_w_per_m_k", "Conductivity", "W/mK"),
        show("heat_capacity_j_per_m3_k", "Heat capacity", "MJ/m³K", 1e-6),
        show("surface_offset_k", "Camera's offset", "K"),
    ],
    # A taught set estimates the cold spot at a later time, and this one the core.
    is_comparable=lambda active: not is_taught(active),
    supplied=lambda active, _table: Calibration(active).conditions(),
)
_LIMIT = Ask("limit", "Limit, for advice only", "74C or poultry")
_LESSONS = Form(
    advice="The station points to one piece at a time. Put the probe in its thickest part, and "
    "read it when the countdown ends. The belt keeps running, and the station keeps judging.",
    slots=[Slot("pieces", "Readings", "One recording for each probed piece.", MAX_READINGS)],
    settings=settings_of([*PROPERTY_FIELDS, LIMIT], [*FOOD, _LIMIT]),
    shown=[],
    is_comparable=is_taught,
    supplied=_RUNS.supplied,
)
FORMS = {"cooling": _RUNS, "belt": _LESSONS}
