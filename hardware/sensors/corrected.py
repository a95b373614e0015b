"""A thermometer with its calibration applied. It runs on MicroPython."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from hardware.interfaces import Thermometer
    from shared_models.correction import Correction


class CorrectedThermometer:
    def __init__(self, raw: "Thermometer", correction: "Correction") -> None:
        self.raw = raw
        self._correction = correction

    def read_c(self) -> float:
        return self._correction.true_c(self.raw.read_c())

    def close(self) -> None:
        self.raw.close()
