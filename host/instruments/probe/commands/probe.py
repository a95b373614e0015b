"""`corecast probe`: a food's thermal properties from a probe's record."""

import argparse
from collections.abc import Iterator
from pathlib import Path

from edge.console import add_flags, add_output_flags, exit_status, flag_values
from host.calibration.sets import add_calibration_flag, calibration_from
from host.foods import add_foods_flag, save_food
from host.instruments.probe.plots import draw_sample
from host.instruments.probe.records import HEATER, HEATER_ON, ROLES, power_of, read_record, start_c
from host.plots import Plot, add_plot_flag
from host.reading import Reader, add_reading_flags
from shared_models.errors import InputError
from shared_models.probe import Calibration, Estimator, Result, read_probe
from shared_models.probe.composition import PARTS
from shared_models.probe.settings import FIELDS, HEATER_FIELDS, PROBE_FIELDS, TOLERANCE_FIELDS
from shared_models.verdict import PASS

EXAMPLE = "corecast probe point-sample.csv --kind point --power 0.1"
_SHOWN = (
    ("conductivity", "Conductivity", 1, "W/mK"),
    ("diffusivity", "Diffusivity", 1e6, "mm²/s"),
    ("heat_capacity", "Heat capacity", 1e-6, "MJ/m³K"),
    ("effusivity", "Effusivity", 1e-3, "kW√s/m²K"),
    ("contact", "Contact resistance", 1e3, "m²K/kW"),
)
_MOST_UNFROZEN_W_PER_M_K = 0.75  # Water's is 0.68 at most.
_USUAL_J_PER_KG_K = 3000.0


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "record", type=Path, help="a table with the columns time_s (0: heater on) and rise_k"
    )
    add_flags(parser, HEATER, HEATER_FIELDS, optional=True)
    add_flags(parser, "the probe", PROBE_FIELDS)
    add_flags(parser, "95 % half-widths, which set the interval", TOLERANCE_FIELDS)
    add_calibration_flag(parser, "probe")
    parser.add_argument(
        "--samples", type=Path, metavar="FILE", help="your analysed samples, to fit composition to"
    )
    parser.add_argument("--save-food", metavar="NAME", help="keep the result as one of your foods")
    add_foods_flag(parser)
    add_reading_flags(parser, ROLES, HEATER_ON)
    add_plot_flag(parser, "the rise, its fit and the composition")
    add_output_flags(parser, judges=True)


def run(args: argparse.Namespace) -> int:
    plot = Plot(args)
    reader = Reader(args)
    calibration = calibration_from(args, Calibration.parse)
    log = reader.read(args.record)
    table = flag_values(args, FIELDS) | {"power": power_of(log, args.power)}
    probe, record = read_probe(table, calibration, "--"), read_record(log)
    result = Estimator(probe).estimate(*record)
    if args.samples:
        from host.instruments.probe.samples import read_samples  # SciPy is slow to load.

        read_samples(args.samples).revise(result)
    plot.draw(draw_sample, args.record.name, probe, record, result)
    document, lines = result.as_dict(), list(_describe(result))
    if args.save_food is not None:
        try:
            food = food_table(result, probe.settings["density"], start_c(log))
            foods_path, set_path = save_food(args, args.save_food, food)
        except InputError as error:
            raise InputError(f"--save-food: nothing was saved: {error}") from None
        document |= {"foods_file": str(foods_path), "set_file": str(set_path)}
        lines += [f"Saved in {foods_path}.", f"To use it on a device, push {set_path}."]
    reader.answer(document, lines)
    return exit_status(args, [result.verdict])


def _describe(result: Result) -> Iterator[str]:
    for name, label, scale, unit in _SHOWN:
        if name in result.values:
            u95 = f" ± {result.u95[name] * scale:.4f}" if name in result.u95 else ""
            yield f"{label:20}{result.values[name] * scale:.4f}{u95} {unit}"
    if mix := result.composition:
        for part, share, low, high in zip(PARTS, mix.shares, mix.low, mix.high, strict=True):
            yield f"{part.title():20}{100 * share:.0f} % ({100 * low:.0f} to {100 * high:.0f})"
    yield f"{'Measurement':20}{result.verdict.upper()}"
    yield from (f"  {reason}" for reason in result.reasons)


def food_table(
    result: Result, density_kg_per_m3: float | None, start_c: float | None
) -> dict[str, float]:
    """The keys of `[foods.NAME]`, or `InputError` if the result is not fit to be one.

    A probe sees only density times specific heat, and so do the instruments above freezing.
    Without a measured density, that product is split by the composition, or else by convention.
    """
    if result.verdict != PASS:
        raise InputError(f"the measurement is uncertain. {' '.join(result.reasons)}")
    if "conductivity" not in result.values:
        raise InputError(f"a {result.kind} probe gives no conductivity; use another kind")
    conductivity, heat_capacity = result.values["conductivity"], result.values["heat_capacity"]
    if conductivity > _MOST_UNFROZEN_W_PER_M_K:
        raise InputError(f"at {conductivity:.2f} W/mK the sample seems frozen; measure it thawed")
    if start_c is not None and start_c < 0:  # Frozen bread or butter conducts no better than meat.
        raise InputError(f"at {start_c:.1f} °C the sample may be frozen; measure it thawed")
    composition = result.composition
    likely = composition.density_kg_per_m3 if composition else heat_capacity / _USUAL_J_PER_KG_K
    density = density_kg_per_m3 or likely
    table = {
        "conductivity": round(conductivity, 4),
        "density": round(density, 1),
        "specific_heat": round(heat_capacity / density, 1),
    }
    if composition:
        table |= {
            part: round(share, 3) for part, share in zip(PARTS, composition.shares, strict=True)
        }
    return table
