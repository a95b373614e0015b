"""`corecast design-probe`: how a point probe would behave, before it is built."""

import argparse
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from edge.console import add_flags, add_output_flags, answer, flag_settings
from host.instruments.probe.design import REFERENCES, Design, read_design
from host.instruments.probe.plots import draw_design
from host.instruments.probe.studies import CONTACTS_W_PER_M2_K, PaperStudy, smallest_sample
from host.plots import Plot, add_plot_flag
from host.progress import progress
from shared_models import units
from shared_models.fields import Quantity
from shared_models.probe.settings import POWER, PROBE_FIELDS

EXAMPLE = "corecast design-probe --design slim-probe.toml --duration 350s"
_FIELDS = (
    Quantity("power", "the heater's power", POWER, (1e-4, 50.0), 0.1),
    Quantity("duration", "how long a record is", units.TIME, (30.0, 1200.0), 350.0),
    Quantity("smaller", "the size of a smaller heater to compare", units.FRACTION, (0.1, 1), 0.25),
    *(field for field in PROBE_FIELDS if field.name == "reduction"),
)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--design", type=Path, metavar="FILE", help="your probe, in TOML (default: the published)"
    )
    add_flags(parser, "the study", _FIELDS)
    add_plot_flag(parser, "the errors and the smallest samples")
    add_output_flags(parser, judges=False)


def run(args: argparse.Namespace) -> int:
    plot = Plot(args)
    given, design = flag_settings(args, _FIELDS), read_design(args.design)
    study = PaperStudy(design, given["duration"], given["reduction"])
    report = {
        "references": [
            {
                "material": name,
                "effective_radius_m": study.radii_m[name],
                "rise_k": given["power"] * study.rise_k_per_w(food),
                **_errors(study.errors(food)),
            }
            for name, food in REFERENCES.items()
        ],
        "contacts": [
            {"contact_w_per_m2_k": h, **_errors(study.errors(REFERENCES["glycerol"], 1 / h))}
            for h in CONTACTS_W_PER_M2_K
        ],
        "smallest_samples": list(_samples(design, given["smaller"], given["duration"])),
    }
    plot.draw(draw_design, report)
    answer(args, report, _describe(report))
    return 0


def _errors(errors: tuple[float, float]) -> dict[str, float]:
    return {"conductivity_error": errors[0], "diffusivity_error": errors[1]}


def _samples(design: Design, smaller: float, duration_s: float) -> Iterator[dict[str, float]]:
    """A smaller heater settles sooner, so each is also tried on half the time."""
    trials = [(scale, duration_s * share) for scale in (1.0, smaller) for share in (1, 0.5)]
    for scale, time_s in progress(trials, "Sizing the sample", len(trials)):
        sample = smallest_sample(design.with_heater_scaled(scale), time_s)
        yield {"heater_scale": scale, "duration_s": time_s, **vars(sample)}


def _describe(report: Mapping[str, Any]) -> Iterator[str]:
    yield "The published method in good contact"
    yield "  Material  Last rise  Effective radius  Conductivity  Diffusivity"
    for row in report["references"]:
        radius_mm = row["effective_radius_m"] * 1e3
        yield f"  {row['material']:9}{row['rise_k']:8.2f} K{radius_mm:15.3f} mm{_shares(row)}"
    yield "\nIts error in glycerol, against the contact"
    yield "         Contact  Conductivity  Diffusivity"
    for row in report["contacts"]:
        yield f"{row['contact_w_per_m2_k']:10.0f} W/m²K{_shares(row)}"
    yield "\nThe smallest sample: its wall moves the last reading in agar by 1 %"
    yield "  Heater  Record    Radius    Height"
    for row in report["smallest_samples"]:
        yield (
            f"{row['heater_scale']:8.0%}{row['duration_s']:6.0f} s"
            f"{row['radius_m'] * 1e3:7.1f} mm{row['height_m'] * 1e3:7.1f} mm"
        )


def _shares(row: Mapping[str, float]) -> str:
    return f"{row['conductivity_error']:+14.1%}{row['diffusivity_error']:+13.1%}"
