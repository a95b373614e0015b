"""The laboratory bench: each of the prober's results beside the truth about its sample."""

from collections.abc import Mapping
from typing import Any

from edge.instruments import Instrument, Setup
from edge.probe.config import KIND, Rig
from edge.probe.prober import describe
from host.demos.running import DemoDevice
from shared_models.verdict import PASS

_AMPLE_M = 0.01


class ProberDemo:
    once_s = 900.0
    heading = (
        "A simulated bead, with its own mass and an imperfect contact, is put into samples. "
        "Some go wrong.\nFor each, the prober waits for a steady temperature, heats, and fits.\n"
    )

    def __init__(self, setup: Setup) -> None:
        rig = Rig(setup)
        self.instrument: Instrument = rig.open()
        self._bench = rig.simulation
        self._errors: list[float] = []

    def show(self, result: Mapping[str, Any]) -> str:
        if result["baseline_c"] is None:  # It never heated.
            return f"{describe(result)}  {result['reasons']}"
        sample = next(each for at_s, each in self._bench.heated[::-1] if at_s <= result["uptime_s"])
        body = sample.body
        if result["verdict"] != PASS:
            story = f"{body.reach_m * 1e3:g} mm of it" if body.reach_m < _AMPLE_M else sample.fault
            story = "" if story == "none" else f", {story}"
            return f"{describe(result)}  truly {sample.food}{story}\n           {result['reasons']}"
        true_k = body.conductivity_w_per_m_k
        self._errors.append(abs(result["conductivity_w_per_m_k"] / true_k - 1))
        true_mm2_per_s = 1e6 * true_k / body.heat_capacity_j_per_m3_k
        return f"{describe(result)}  truly {true_k:.3f} and {true_mm2_per_s:.3f}: {sample.food}"

    def summary(self) -> list[str]:
        worst = f", with conductivity within {max(self._errors):.1%}" if self._errors else ""
        heater = "on" if self._bench.is_on else "off"
        return [f"{len(self._errors)} sound measurements{worst}. The heater is {heater}."]


DEVICE = DemoDevice(ProberDemo, KIND.template, pace=8.0)
