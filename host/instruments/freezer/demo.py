"""The cold store: each of the handheld's verdicts beside the truth about its pack."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from edge.freezer.config import KIND, Rig
from edge.freezer.wording import WORDS, describe
from edge.instruments import Instrument, Setup
from hardware.simulated.cold_store import TruePack
from host.demos.running import DemoDevice
from shared_models.verdict import PASS, UNCERTAIN


class HandheldDemo:
    once_s = 1200.0

    def __init__(self, setup: Setup) -> None:
        rig = Rig(setup)
        self.instrument: Instrument = rig.open(panels=())
        self._limit = setup.products.job.model.limit
        self.heading = (
            "A simulated operator presses the sensor on blocks of meat, and makes some mistakes. "
            f"The warmest point must be below {self._limit}.\n"
            "Between packs the sensor rests until it has zeroed itself.\n"
        )
        self._pressed = rig.simulation.pressed
        self._verdicts: Counter[str] = Counter()
        self._unsafe_passes = 0

    def show(self, result: Mapping[str, Any]) -> str:
        pack = next(pack for at_s, pack in self._pressed[::-1] if at_s <= result["uptime_s"])
        verdict, true_c = result["verdict"], pack.slab.warmest_c
        self._verdicts[verdict] += 1
        self._unsafe_passes += verdict == PASS and true_c > self._limit.temperature_c
        line = f"{describe(result)}  truly {true_c:5.1f} °C  {_story(pack)}".rstrip()
        return line + (f"\n       {result['reasons']}" if verdict == UNCERTAIN else "")

    def summary(self) -> list[str]:
        counts = ", ".join(f"{self._verdicts[each]} {word.lower()}" for each, word in WORDS.items())
        return [f"{self._verdicts.total()} checks: {counts}. Unsafe passes: {self._unsafe_passes}."]


def _story(pack: TruePack) -> str:
    slab = pack.slab
    notes = {
        f"frozen {(slab.front_m or 0) * 1e3:.0f} mm deep": slab.front_m,
        "thawing": slab.slope_k_per_m < 0,
        f"{pack.packaging_m * 1e3:g} mm of packaging": pack.packaging_m,
        f"fault: {pack.fault}": pack.fault != "none",
    }
    return ", ".join(note for note, applies in notes.items() if applies)


DEVICE = DemoDevice(HandheldDemo, KIND.template, pace=8.0)
