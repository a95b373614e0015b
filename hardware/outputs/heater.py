"""A heater on a switch, with its power measured."""

from hardware.errors import SensorError
from hardware.interfaces import VoltageInput
from hardware.outputs.gpio_output import GpioOutput
from hardware.wire import is_clipped


class MeasuredHeater:
    """P = V · I, from the voltages across the heater and across a shunt in series with it.

    It measures even while off, so that a switch that has stuck shows.
    """

    def __init__(
        self,
        switch: GpioOutput,
        across_heater: VoltageInput,
        across_shunt: VoltageInput,
        shunt_ohm: float,
    ) -> None:
        self._switch = switch
        self._across_heater = across_heater
        self._across_shunt = across_shunt
        self._shunt_ohm = shunt_ohm

    def set(self, on: bool) -> None:
        self._switch.set(on)

    def read_w(self) -> float:
        heater_v = _unclipped_v(self._across_heater, "heater_range")
        return abs(heater_v * _unclipped_v(self._across_shunt, "shunt_range")) / self._shunt_ohm

    def close(self) -> None:
        self._switch.close()


def _unclipped_v(source: VoltageInput, key: str) -> float:
    value_v = source.read_v()
    if is_clipped(value_v, source.full_scale_v):
        raise SensorError(f"the heater's power cannot be measured; raise {key}")
    return value_v
