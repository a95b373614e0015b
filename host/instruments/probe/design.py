"""A point probe's design: sizes and materials. The default is Voudouris and Hayakawa's (1994)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from edge.files import read_toml
from shared_models import units
from shared_models.errors import InputError
from shared_models.fields import Quantity, Section, Settings


class Material(NamedTuple):
    conductivity_w_per_m_k: float
    heat_capacity_j_per_m3_k: float

    @property
    def diffusivity_m2_per_s(self) -> float:
        return self.conductivity_w_per_m_k / self.heat_capacity_j_per_m3_k


# Table 1: the reference materials, near this temperature.
REFERENCES_AT_C = 24.0
REFERENCES = {
    "glycerol": Material(0.2876, 1259.0 * 2436.0),
    "agar": Material(0.613, 997.0 * 4179.0),
}
# Table 1: conductivity, density and specific heat of each part.
_MATERIALS = {
    "heater": (21.8, 8900.0, 410.0),
    "wire": (401.0, 8933.0, 385.0),
    "insulation": (0.26, 2180.0, 993.0),
    "filler": (2.38, 2380.0, 3830.0),
    "rod": (0.24, 1100.0, 1700.0),
    "holder": (13.8, 7917.0, 455.0),
}


def _size(name: str, about: str, default_mm: float, least_mm: float, most_mm: float) -> Quantity:
    return Quantity(name, about, units.LENGTH, (least_mm / 1e3, most_mm / 1e3), default_mm / 1e3)


# Table 2. The heater lies midway in the filler, and the sensor midway between it and the tip.
_SIZES = (
    _size("probe_radius", "the probe's radius", 1.524, 0.2, 5),
    _size("probe_length", "its whole length", 31.58, 3, 300),
    _size("immersion", "how far its tip is below the food's top", 21.58, 2, 200),
    _size("filler_length", "the filled length at the tip", 5.583, 0.3, 30),
    _size("heater_radius", "the heater's radius", 0.7874, 0.05, 5),
    _size("heater_length", "its length", 3.683, 0.1, 30),
    _size("wire_radius", "of one wire with the leads' whole section", 0.0539, 0.005, 1),
    _size("insulation_thickness", "around that wire", 0.1178, 0.005, 1),
    _size("sample_radius", "the holder's inner radius", 16, 1, 200),
    _size("sample_height", "its inner height", 38, 3, 400),
    _size("wall_thickness", "of its wall, lid and base", 4, 0.1, 20),
)
_CONDUCTANCES = (
    Quantity("inner_contact", "between parts", units.SURFACE_COEFFICIENT, (10.0, 1e7), 1e5),
    Quantity("bath_h", "from the outside to the bath", units.SURFACE_COEFFICIENT, (1, 1e5), 500.0),
)
_SENSOR = Quantity("sensor", "from the tip to the sensor, on the axis", units.LENGTH, (1e-5, 0.03))
_SCALED = ("probe_radius_m", "filler_length_m", "heater_radius_m", "heater_length_m", "sensor_m")


@dataclass(frozen=True)
class Design:
    """A heater potted in filler at the tip of a rod, on the axis of a closed holder in a bath."""

    probe_radius_m: float
    probe_length_m: float
    immersion_m: float
    filler_length_m: float
    heater_radius_m: float
    heater_length_m: float
    wire_radius_m: float
    insulation_thickness_m: float
    sample_radius_m: float
    sample_height_m: float
    wall_thickness_m: float
    sensor_m: float
    inner_contact_w_per_m2_k: float
    bath_h_w_per_m2_k: float
    materials: Mapping[str, Material]

    def with_sample(self, radius_m: float, height_m: float) -> "Design":
        """This design in another holder, with the heater at the holder's middle."""
        immersion_m = (height_m + self.filler_length_m) / 2
        return replace(
            self,
            sample_radius_m=radius_m,
            sample_height_m=height_m,
            immersion_m=immersion_m,
            probe_length_m=self.probe_length_m + immersion_m - self.immersion_m,
        )

    def with_heater_scaled(self, factor: float) -> "Design":
        """This design with its heater, and the tip around it, `factor` times the size."""
        sizes: dict[str, Any] = {name: getattr(self, name) * factor for name in _SCALED}
        scaled = replace(self, **sizes)
        if self.wire_radius_m + self.insulation_thickness_m >= scaled.heater_radius_m:
            return replace(
                scaled,
                wire_radius_m=self.wire_radius_m * factor,
                insulation_thickness_m=self.insulation_thickness_m * factor,
            )
        return scaled


def design_from(table: Mapping[str, object]) -> Design:
    """The published design, with whatever `table` changes."""
    parts = [Section(name, f"the {name}'s material", {}) for name in _MATERIALS]
    given = Settings(table, [*_SIZES, _SENSOR, *_CONDUCTANCES, *parts])
    design = Design(
        **{f"{field.name}_m": given[field.name] for field in _SIZES},
        **{f"{field.name}_w_per_m2_k": given[field.name] for field in _CONDUCTANCES},
        sensor_m=given["sensor"] or (given["filler_length"] - given["heater_length"]) / 4,
        materials={name: _material(name, given[name]) for name in _MATERIALS},
    )
    _check_fit(design)
    return design


def read_design(path: Path | None) -> Design:
    """The design in a TOML file; without one, the published design."""
    table = read_toml(path) if path else {}
    if path and not table:
        raise InputError(f"{path} is empty; give the sizes that differ from the published probe's")
    try:
        return design_from(table)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _material(part: str, table: Mapping[str, object]) -> Material:
    conductivity, density, specific_heat = _MATERIALS[part]
    fields = (
        Quantity("conductivity", "conductivity", units.CONDUCTIVITY, (0.01, 500.0), conductivity),
        Quantity("density", "density", units.DENSITY, (20.0, 25000.0), density),
        Quantity("specific_heat", "specific heat", units.SPECIFIC_HEAT, (100, 5e3), specific_heat),
    )
    given = Settings(table, fields, f"{part}.")
    return Material(given["conductivity"], given["density"] * given["specific_heat"])


def _check_fit(design: Design) -> None:
    lead_m = design.wire_radius_m + design.insulation_thickness_m
    lid_m = design.immersion_m + design.wall_thickness_m
    for inner, inner_m, outer, outer_m in (
        ("wire_radius plus insulation_thickness", lead_m, "probe_radius", design.probe_radius_m),
        ("heater_radius", design.heater_radius_m, "probe_radius", design.probe_radius_m),
        ("probe_radius", design.probe_radius_m, "sample_radius", design.sample_radius_m),
        ("heater_length", design.heater_length_m, "filler_length", design.filler_length_m),
        ("sensor", design.sensor_m, "filler_length", design.filler_length_m),
        ("filler_length", design.filler_length_m, "immersion", design.immersion_m),
        ("immersion", design.immersion_m, "sample_height", design.sample_height_m),
        ("immersion plus wall_thickness", lid_m, "probe_length", design.probe_length_m),
    ):
        if inner_m >= outer_m:
            raise InputError(
                f"{inner} ({inner_m * 1e3:g} mm) must be less than {outer} "
                f"({outer_m * 1e3:g} mm); change one of them"
            )
