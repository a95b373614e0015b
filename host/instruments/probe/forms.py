"""The page's form for calibrating a prober."""

from host.instruments.probe.records import REFERENCE_U95
from host.web.forms import MORE, READING, Ask, Form, Slot, settings_of, show
from shared_models.probe.settings import HEATER_FIELDS, TOLERANCE_FIELDS

_ONLY_POINT = "only a point probe takes one"
_ASKED = [
    Ask("power", "Heater's power (uploads)", "100mW"),
    Ask("heating", "Heater off early, at", "350s"),
    Ask("power_u95", "Power's accuracy", "0.5%", MORE),
    Ask("reference_u95", "References' accuracy", "1%", MORE),
]
_FORM = Form(
    advice="Record once in glycerol and once in agar.",
    slots=[
        Slot("glycerol", "In glycerol", "Time and rise.", 6, "--reference=glycerol={}"),
        Slot("agar", "In agar", "Time and rise.", 6, "--reference=agar={}"),
        Slot("design", "Your probe's design", "Optional. In TOML.", 1, "--design={}", False),
    ],
    settings=settings_of([*HEATER_FIELDS, *TOLERANCE_FIELDS, REFERENCE_U95], [*_ASKED, *READING]),
    shown=[
        show("ln_gain", "Reading per watt, against the design", "%", 100),
        show("ln_conductivity", "Conductivity, against the design", "%", 100),
        show("ln_heat_capacity", "Heat capacity, against the design", "%", 100),
        show("ln_size", "Size, against the design", "%", 100),
    ],
    compares=False,
    unfilled=["power", "heating"],  # A recording has its measured power, and heats to its end.
    why_needless=lambda table: None if table.get("kind", "point") == "point" else _ONLY_POINT,
)
FORMS = {"probe": _FORM}
