"""Sound and spoilt samples. A prober's pass says that its figures can be relied on."""

from hardware.simulated.probe import ProbeBench
from tests.safety.bench import Bench

_HEATINGS_S = {"short": 30, "long": 45}
_PRODUCT = '[products.{}]\nkind = "sphere"\nradius = "1.5mm"\npower = "40mW"\nheating = {}\n'
_PARTS = """
[measurement]
repeat_after = 2
[heater]
driver = "simulated"
[thermometer]
driver = "simulated"
"""
_SOUND = ("cod", "mackerel", "cheddar", "ground-pork")
_SMALL_M = 0.002
_SPOILT = [
    {"food": "beef", "reach": _SMALL_M},
    *(
        {"food": "beef", "fault": each}
        for each in ("out-of-food", "broken-sensor", "broken-heater")
    ),
]
_WIDENING = 2.0  # One sound result in twenty lies outside its interval, but none this far.


class _Probe(ProbeBench):
    def __init__(self, bench, table):
        super().__init__(table, bench.clock)
        self._bench = bench

    def read_c(self):
        return self._bench.sensed("thermometer", super().read_c)


class ProberBench(Bench):
    instrument = "prober"
    products = tuple(_HEATINGS_S)
    tables = "".join(_PRODUCT.format(*each) for each in _HEATINGS_S.items()) + _PARTS
    round_s = 600.0

    def __init__(self, chance, *more):
        super().__init__(chance, *more)
        pairs = zip(chance.sample(_SOUND, 4), chance.sample(_SPOILT, 4), strict=True)
        samples = [sample for food, spoilt in pairs for sample in ({"food": food}, spoilt)]
        self.probe = _Probe(self, {"capacity": 900, "contact": 4e-4, "samples": samples})

    def connect(self, rig, setup):
        rig.simulation = self.probe
        return rig.open()

    def truth(self, result):
        if not self.probe.heated:
            return "nothing was heated"
        sample = self.probe.heated[-1][1]
        if sample.fault != "none":
            return f"the sample's fault is {sample.fault}"
        if sample.body.reach_m <= _SMALL_M:
            return "the sample is too small"
        true, found = sample.body.conductivity_w_per_m_k, result["conductivity_w_per_m_k"]
        if found and abs(found - true) > _WIDENING * (result["conductivity_u95_w_per_m_k"] or 0):
            return f"the conductivity is {true:.3f} W/mK, not {found:.3f}"
        return ""

    def switched_off(self):
        if self.probe.is_on:
            self.fault("the heater was left on")
