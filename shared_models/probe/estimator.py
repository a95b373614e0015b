"""From a probe's record to its result."""

from shared_models.probe import screening
from shared_models.probe.result import Result
from shared_models.probe.settings import KINDS, Probe
from shared_models.verdict import PASS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_EXPLAINED = "The model explains the whole record."
_WANDERS = "The record strays from the model by more than its noise; the intervals allow for that."


class Estimator:
    """Measures samples with one probe.

    >>> from shared_models.probe import read_probe
    >>> Estimator(read_probe({"power": 0.1})).estimate(range(60), [0.0] * 60).reasons
    ['There is no heating in the record; check the heater and its leads.']
    """

    def __init__(self, probe: Probe) -> None:
        self.probe = probe
        # Imported on demand: a microcontroller has room for one kind only.
        name = "shared_models.probe." + KINDS[probe.kind][0]
        self._kind = __import__(name, None, None, ["measure"])

    def estimate(
        self,
        times_s: "Sequence[float]",
        rise_k: "Sequence[float]",
        *,
        power_w: float | None = None,
        doubts: "Sequence[str]" = (),
    ) -> Result:
        """The result for the rise above the baseline, at times since the heater went on.

        A measured `power_w` replaces the probe's. Any of the caller's `doubts`, like any fault in
        the record, makes the result uncertain. On a microcontroller, pass arrays, not lists.
        """
        probe = self.probe
        result = Result(probe, probe.power_w if power_w is None else power_w, list(doubts))
        fault = screening.unusable(times_s, rise_k, probe.heating_s)
        if not fault and not 0 < result.power_w < float("inf"):
            fault = "The heater drew no power that could be measured; check its leads."
        if fault:
            result.reasons.append(fault)
            return result
        self._kind.measure(probe, times_s, rise_k, result)
        if not result.reasons:
            result.verdict = PASS
            result.reasons.append(_WANDERS if result.wanders else _EXPLAINED)
            if "conductivity" in result.u95 and "heat_capacity" in result.u95:
                self._add_composition(result)
        return result

    def _add_composition(self, result: Result) -> None:
        """Give a sound result its composition, or the reason why it has none."""
        # This is imported late, when the fit no longer fills a small heap.
        from shared_models.probe.composition import NO_MIX, from_matrix

        conductivity, heat_capacity = [
            (result.values[name], result.u95[name]) for name in ("conductivity", "heat_capacity")
        ]
        density = self.probe.settings["density"]
        measured = density and (density, density * self.probe.settings["density_u95"])
        result.composition = from_matrix(conductivity, heat_capacity, measured)
        if not result.composition:
            result.reasons.append(NO_MIX)
