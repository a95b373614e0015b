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
    "plane": ("simple", ("radius",)),
    "sphere": ("simple", ("radius",)),
    "disc": ("simple", ("radius",)),
    "disc-centre": ("simple", ("radius",)),
    "needle": ("simple", ("radius", "length")),
    "two-needles": ("simple", ("radius", "length", "spacing")),
}
# The settings that only some kinds have, and the kinds that each of the paper's reductions suits.
_ONLY_FOR = {
    "length": ("needle", "two-needles"),
    "spacing": ("two-needles",),
    "depth": ("disc-centre",),
    "capacity": tuple(kind for kind in sorted(KINDS) if kind != "point"),
}
_REDUCTIONS = {"slope": "point", "r2": "point", "series": "sphere", "pade": "sphere"}
_LEAST_SPACING = 4  # In radii.

POWER = units.Dimension("W", "0.1 or 100mW", {"w": 1.0, "mw": 0.001})

_CAPACITY = units.Dimension("J/K", "0.15 or 150mJ/K", {"j/k": 1.0, "mj/k": 0.001})

HEATER_FIELDS: tuple[Field, ...] = (
    Quantity("power", "the heater's power", POWER, (1e-4, 50.0), REQUIRED),
    Quantity("heating", "when the heater went off, if the record goes on", units.TIME, (1, 86400)),
)

PROBE_FIELDS: tuple[Field, ...] = (
    Choice("kind", "the probe's kind", sorted(KINDS), "point"),
    Quantity("radius", "the heater's radius", units.LENGTH, (1e-5, 0.1)),
    Quantity("length", "a needle's heated length", units.LENGTH, (0.001, 1.0)),
    Quantity("spacing", "between two needles' axes", units.LENGTH, (1e-4, 0.1)),
    Quantity("depth", "of a disc-centre probe's sensor in the food", units.LENGTH, (0.0, 0.05)),
    Quantity("capacity", "the probe's own heat capacity, to 5 %", _CAPACITY, (1e-6, 10.0)),
    Quantity("density", "the sample's, if measured", units.DENSITY, (100.0, 2000.0)),
    Choice("method", "ours, or the paper's for comparison", ("default", "paper"), "default"),
    Choice("reduction", "the paper's, for a point or a sphere", sorted(_REDUCTIONS), "slope"),
)

TOLERANCE_FIELDS: tuple[Field, ...] = (
    Quantity("power_u95", "of the power", units.FRACTION, (0.0, 0.2), 0.005),
    Quantity("density_u95", "of the density", units.FRACTION, (0.0, 0.2), 0.005),
    Quantity(
        "drift_u95", "of the baseline over one record", units.TEMPERATURE_DIFFERENCE, (0, 5), 0.01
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
    _refuse_misfits(settings, kind, table.get("reduction") is not None)
    return Probe(settings, calibration)


def _refuse_misfits(settings: Settings, kind: str, chose_reduction: bool) -> None:
    """Refuse settings that the kind would otherwise ignore, or cannot have."""
    label = settings.label
    for name, kinds in _ONLY_FOR.items():
        if settings[name] is not None and kind not in kinds:
            raise InputError(f"{label(name)} is only for {' or '.join(kinds)}, not for {kind}")
    owner = _REDUCTIONS[settings["reduction"]]
    if chose_reduction and owner != kind:
        raise InputError(
            f"{label('reduction')} {settings['reduction']} is only for a {owner} probe"
        )
    if settings["spacing"] and settings["spacing"] < _LEAST_SPACING * settings["radius"]:
        raise InputError(
            f"{label('spacing')}: {units.LENGTH.show(settings['spacing'])} is under "
            f"{_LEAST_SPACING} times the radius; check both, and their units"
        )
    if settings["method"] == "paper" and (settings["spacing"] or settings["depth"]):
        raise InputError(
            f"{label('method')}: the paper has no formula for a sensor away from the heater; "
            "leave it out"
        )
