"""The settings of a probe: flags of `corecast probe`, and keys of a prober's configuration."""

from shared_models import units
from shared_models.errors import InputError
from shared_models.fields import REQUIRED, Choice, Field, Quantity, Settings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

    from shared_models.probe.calibration import Calibration

# Each kind's module in this package, and the settings that it cannot do without.
# The module has `measure(probe, times_s, rise_k, result)`, which fills the result in.
KINDS: dict[str, tuple[str, tuple[str, ...]]] = {
    "point": ("point", ()),
}

POWER = units.Dimension("W", "0.1 or 100mW", {"w": 1.0, "mw": 0.001})

HEATER_FIELDS: tuple[Field, ...] = (
    Quantity("power", "the heater's power", POWER, (1e-4, 50.0), REQUIRED),
    Quantity("heating", "when the heater went off, if the record goes on", units.TIME, (1, 86400)),
)

PROBE_FIELDS: tuple[Field, ...] = (
    Choice("kind", "the probe's kind", sorted(KINDS), "point"),
    Quantity("radius", "the heater's radius", units.LENGTH, (1e-5, 0.1)),
    Quantity("length", "a needle's heated length", units.LENGTH, (0.001, 1.0)),
    Choice("method", "ours, or the paper's for comparison", ("default", "paper"), "default"),
    Choice("reduction", "how the paper picks a point probe's line", ("slope", "r2"), "slope"),
)

TOLERANCE_FIELDS: tuple[Field, ...] = (
    Quantity("power_u95", "of the power", units.FRACTION, (0.0, 0.2), 0.005),
    Quantity(
        "drift_u95", "of the baseline over one record", units.TEMPERATURE_DIFFERENCE, (0, 5), 0.02
    ),
)

FIELDS = HEATER_FIELDS + PROBE_FIELDS + TOLERANCE_FIELDS


class Probe:
    """A probe's checked settings. Those of one kind only are read from `settings` by name."""

    def __init__(self, settings: Settings, calibration: "Calibration | None") -> None:
        self.settings = settings
        self.calibration = calibration
        self.revision = calibration.revision if calibration else 0
        self.kind: str = settings["kind"]
        self.method: str = settings["method"]
        self.power_w: float = settings["power"]
        self.heating_s: float | None = settings["heating"]


def read_probe(
    table: "Mapping[str, object]", calibration: "Calibration | None" = None, prefix: str = ""
) -> Probe:
    """The probe that a table of `FIELDS` describes, or `InputError`.

    >>> read_probe({"power": "100mW"}).power_w
    0.1
    """
    settings = Settings(table, FIELDS, prefix)
    kind = settings["kind"]
    for name in KINDS[kind][1]:
        if settings[name] is None:
            raise InputError(f"{settings.label(name)} is missing: a {kind} probe needs it")
    for name in ("radius", "length") if kind == "point" else ():
        if settings[name] is not None:
            raise InputError(
                f"{settings.label(name)} does not apply to a point probe; give its sizes to "
                f"'corecast calibrate probe --design', or choose another {settings.label('kind')}"
            )
    if calibration and kind != "point":
        raise InputError(f"the calibration is for a point probe, not a {kind}; leave it out")
    return Probe(settings, calibration)
