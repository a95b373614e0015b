"""`corecast sensitivity`: what a sensor can detect in a food (the paper's section 5)."""

import argparse
from collections.abc import Iterator
from typing import Any

import numpy as np

from edge.console import add_flags, add_output_flags, answer, flag_settings
from host.instruments.freezer.flags import add_file_flags, pack_from
from host.instruments.freezer.plots import draw_sensitivity
from host.plots import Plot, add_plot_flag
from shared_models import units
from shared_models.errors import InputError
from shared_models.fields import Quantity, Settings
from shared_models.freezer import Pack
from shared_models.freezer.curve import LATEST_S, SignalCurve
from shared_models.freezer.fit import SLOPE, STEP, SignalFit
from shared_models.freezer.response import EARLIEST_S, Response, combined
from shared_models.freezer.screening import MIN_DURATION_S
from shared_models.freezer.search import Search
from shared_models.freezer.settings import FOOD_FIELDS, PROPERTIES_U95
from shared_models.freezer.uncertainty import NOISE, Budget

EXAMPLE = "corecast sensitivity --food beef --difference 5K --contact 0.001"
_FOOD_FIELDS = (*FOOD_FIELDS, PROPERTIES_U95)
_FIELDS = (
    Quantity("surface", "the food's surface", units.TEMPERATURE, (-60.0, 30.0), -20.0),
    Quantity(
        "difference", "the block less the surface", units.TEMPERATURE_DIFFERENCE, (-60, 60), 15.0
    ),
    Quantity("slope", "positive when warmer inside", units.SLOPE, (-3000.0, 3000.0), 100.0),
    Quantity("contact", "contact resistance", units.CONTACT_RESISTANCE, (0.0, 0.1), 5e-4),
    Quantity("duration", "of the record", units.TIME, (MIN_DURATION_S, LATEST_S), 60.0),
    Quantity("rate", "of sampling", units.RATE, (1.0, 1000.0), 10.0),
    Quantity("noise", "standard deviation of one sample", units.VOLTAGE, (0.0, 0.01), 50e-6),
)
_SHOWN_S = (1.0, 2.0, 5.0, 10.0, 20.0, 30.0, 45.0, 60.0, 90.0)
# The paper calls 200 K/m the limit where 100 K/m moves the last reading by 2 mV.
_PAPER_LIMIT_V = 4e-3


def configure(parser: argparse.ArgumentParser) -> None:
    add_flags(parser, "the food", _FOOD_FIELDS)
    add_flags(parser, "the check", _FIELDS)
    add_file_flags(parser)
    add_plot_flag(parser, "the signal and its sensitivities")
    add_output_flags(parser, judges=False)


def run(args: argparse.Namespace) -> int:
    plot = Plot(args)
    pack = pack_from(args, _FOOD_FIELDS)
    given = flag_settings(args, _FIELDS)
    curves = _curves(pack, given)
    try:
        limits = _detection_limits(pack, given)
    except ArithmeticError:
        raise InputError("there is no signal to study; give a --difference or a --slope") from None
    limits["paper_limit_k_per_m"] = _PAPER_LIMIT_V / abs(curves["per_slope_v_m_per_k"][-1])
    document = {**limits, "curves": curves, "revision": pack.revision}
    plot.draw(draw_sensitivity, document)
    answer(args, document, _describe(document))
    return 0


def _curves(pack: Pack, given: Settings) -> dict[str, list[float]]:
    """The signal and its derivatives (Eqs. 11 to 14, corrected), each second and at the end."""
    times_s = [*np.arange(EARLIEST_S, given["duration"]).tolist(), given["duration"]]
    response = Response(pack.sensor, *pack.properties(given["surface"]), times_s)
    step_k, slope, contact = given["difference"], given["slope"], given["contact"]
    per_difference, per_slope = response.columns(contact)
    return {
        "time_s": times_s,
        "signal_v": response.signal_v(step_k, slope, contact),
        "per_difference_v_per_k": list(per_difference),
        "per_slope_v_m_per_k": list(per_slope),
        "per_contact_v_w_per_m2k": combined(response.changes(contact)["contact"], step_k, slope),
    }


def _detection_limits(pack: Pack, given: Settings) -> dict[str, float]:
    """The half-widths that the estimator would give for such a record."""
    times_s = np.arange(EARLIEST_S, given["duration"] + 1e-6, 1 / given["rate"]).tolist()
    curve = SignalCurve(times_s, [0.0] * len(times_s))
    response = Response(pack.sensor, *pack.properties(given["surface"]), curve.times_s)
    curve.levels_v = response.signal_v(given["difference"], given["slope"], given["contact"])
    curve.peak_v, curve.noise_v = max(map(abs, curve.levels_v)), given["noise"]
    budget = Budget(pack, SignalFit(Search(response, curve)))
    return {
        "noise_limit_k_per_m": budget.parts(0.0, 1.0)[NOISE] ** 0.5,
        "slope_u95_k_per_m": budget.u95[SLOPE],
        "surface_u95_k": budget.u95[STEP],
    }


def _describe(document: dict[str, Any]) -> Iterator[str]:
    yield "Time s  Signal mV  mV per K  mV per 100 K/m  mV per 0.0001 m²K/W"
    rows = list(zip(*document["curves"].values(), strict=True))
    for time_s, signal_v, per_difference, per_slope, per_contact in rows:
        if time_s in _SHOWN_S or time_s == rows[-1][0]:
            yield (
                f"{time_s:6g}{signal_v * 1e3:11.2f}{per_difference * 1e3:10.3f}"
                f"{per_slope * 1e5:16.3f}{per_contact * 0.1:21.3f}"
            )
    yield ""
    yield "Smallest slope that can be detected (95 %)"
    yield f"  against noise alone           {document['noise_limit_k_per_m']:6.0f} K/m"
    yield f"  with food and sensor in doubt {document['slope_u95_k_per_m']:6.0f} K/m"
    yield f"  by the paper's rule of 4 mV   {document['paper_limit_k_per_m']:6.0f} K/m"
    yield f"The surface is known to ± {document['surface_u95_k']:.1f} K."
