"""The taught line of fillets: each piece's result beside what its cold spot truly reached.

As a program, it teaches the fillets afresh and rewrites the set that the demo starts with.
"""

from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from edge.config import read_config, set_up
from edge.cooling.config import Rig
from edge.files import write_text
from edge.instruments import Instrument, Setup
from hardware.simulated.clock import SimulatedClock
from hardware.simulated.pieces.line import PieceLine
from host.cli import main
from host.demos.running import DemoDevice
from host.instruments.cooling.demos.sausages import Score
from shared_models.commands import USUAL_READINGS
from shared_models.messages import RECORDING

CONFIG = Path(__file__).with_name("fillets.toml")

_PROBE_DELAY_S = 50.0
_LESSON_PACE = 25.0  # Each piece can just be followed.
_TEACHING_SEED = 2  # The demo itself then shows pieces that the set has never seen.
_CHANGEOVER_S = 60.0  # Until the last product's pieces have left the picture.


class BeltDemo:
    once_s = 150.0

    def __init__(self, setup: Setup) -> None:
        rig = Rig(setup)
        self.instrument: Instrument = rig.open()
        self.heading = (
            "Simulated fillets leave a humid oven and pass under a thermal camera. The station was "
            f"taught them with {USUAL_READINGS} probe readings.\nEach cold spot must have reached "
            f"{setup.products.job.model.limit} by {_PROBE_DELAY_S:g} s after the oven. A piece is "
            "UNCERTAIN when its 95 % interval includes that limit.\n"
        )
        assert isinstance(rig.simulation, PieceLine)
        self._line, self._setup = rig.simulation, setup
        self._changed_s = -_CHANGEOVER_S
        self._score = Score("reached", "cold spot")

    def tend(self) -> float | None:
        """Put the chosen product on the belt, and speed up during a changeover or a lesson."""
        now_s, product = self._setup.clock.monotonic_s(), self._setup.products.job.product
        if product != self._line.production.name:
            self._line.change(piece=product)
            self._changed_s = now_s
        is_taught = self.instrument.status()["teaching_wanted"] is not None
        return _LESSON_PACE if is_taught or now_s - self._changed_s < _CHANGEOVER_S else None

    def show(self, result: Mapping[str, Any]) -> str:
        piece = self._line.nearest(result["across_m"], result["left_oven_s"])
        delay_s = result["probe_delay_s"] or _PROBE_DELAY_S
        return self._score.line(result, piece.reached_c(delay_s) if piece else None)

    def summary(self) -> list[str]:
        return self._score.summary()


DEVICE = DemoDevice(
    BeltDemo,
    CONFIG,
    pace=4.0,
    tend=BeltDemo.tend,
    hint="It opens on a taught line of fillets. To teach that line another product, open Teach "
    "and choose patty.\n",
)


def teach_fillets(out: Path) -> int:
    """A lesson as on the page, with the simulated thermocouple, and `corecast calibrate belt`."""
    with TemporaryDirectory(prefix="corecast-") as scratch:
        config = read_config(CONFIG)._replace(state=Path(scratch, "state"))
        config.settings["simulation"]["seed"] = _TEACHING_SEED
        fillet = config.settings["products"]["fillet"]
        del fillet["calibration"]
        files: list[str] = []
        with set_up(config, SimulatedClock()) as setup:
            station = Rig(setup).open()
            station.teach(USUAL_READINGS, _PROBE_DELAY_S)
            while len(files) < USUAL_READINGS:
                for told in (each.fields for each in station.step() if each.what == RECORDING):
                    write_text(path := Path(scratch, f"piece-{told['piece']}"), str(told["csv"]))
                    files.append(str(path))
        out.unlink(missing_ok=True)  # So that the new set is revision 1 again.
        flags = [f"--{name}={value}" for name, value in fillet.items()]
        return main(["calibrate", "belt", *files, *flags, f"--out={out}"])


if __name__ == "__main__":
    raise SystemExit(teach_fillets(CONFIG.with_name("fillet.json")))
