"""Fitting a simple probe's record as a clean one, as a rough one, or by its first part alone."""

import math

from shared_models.probe.settings import Probe
from shared_models.probe.simple_explanation import Explanation
from shared_models.probe.simple_model import FourierGrid, SimpleModel
from shared_models.probe.simple_record import SPANS, Record
from shared_models.probe.simple_shapes import Shape
from shared_models.probe.steadiness import early_only, is_steady
from shared_models.verdict import COVERAGE_95

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

FEWEST_AVERAGES = 6
_MOST_EXCESS = 4.0
_ROUGH_NOISE = 0.01  # As a share of the curve's height.
_EARLY_SHARE = 0.25
_GROSS_BEND = 0.15


class Sample:
    """One record, to be fitted whole or in part."""

    def __init__(
        self,
        probe: Probe,
        shape: Shape,
        times_s: "Sequence[float]",
        rise_k: "Sequence[float]",
        power_w: float,
    ) -> None:
        self._probe, self._grid, self._power_w = probe, FourierGrid(shape), power_w
        self._readings = times_s, rise_k

    def explain(self, record: Record) -> tuple[Explanation, str]:
        """The best explanation, and any doubt that comes with it."""
        clean = None
        if record.noise_k < _ROUGH_NOISE * max(record.rise_k):
            clean = self._explained(self._model(record))
            if not is_sound(clean) and (bent := self._bent(clean)):
                return bent
        # It takes finer averages to show what the errors are like.
        finer = Record(*self._readings, self._probe.heating_s, spans=2 * SPANS)
        model = self._model(finer)
        if clean and is_sound(clean) and not clean.best.wander(model):
            return clean, ""
        del clean
        rough = self._explained(model, is_rough=True)
        finer.wander = rough.best.wander(model)
        return self._explained(model, is_rough=True) if finer.wander else rough, ""

    def _bent(self, clean: Explanation) -> tuple[Explanation, str] | None:
        """As `explain`, if the curve bends away smoothly and late, as at a wall."""
        whole = clean.model.record
        first = Record(*self._readings, None, _EARLY_SHARE * whole.heating_s)
        if first.heated < FEWEST_AVERAGES or not is_steady(*self._readings, whole.heating_s):
            return None
        early = self._explained(self._model(first), may_stray=False)
        if early.best.excess < _MOST_EXCESS / 2:
            excess_k = early.best.misses_k(clean.model)[whole.heated - 1]
            return early, early_only(excess_k, first.end_s)
        # The first part misfits too. Were the sensor lagging, that part would misfit the most.
        is_late = early.best.excess < clean.best.excess / 4
        return (clean, "") if is_late and clean.bend() < -_GROSS_BEND else None

    def _model(self, record: Record) -> SimpleModel:
        return SimpleModel(self._grid, record, self._power_w)

    def _explained(
        self, model: SimpleModel, is_rough: bool = False, may_stray: bool = True
    ) -> Explanation:
        told_k = self._probe.settings["drift_u95"] / COVERAGE_95
        measured_k = model.record.baseline.slope_sigma_k_per_s * model.record.end_s
        return Explanation(model, math.sqrt(told_k**2 + measured_k**2), is_rough, may_stray)


def is_sound(found: Explanation) -> bool:
    most = _MOST_EXCESS / 2 if found.strays else _MOST_EXCESS
    return found.best.excess < most and not found.model.record.is_gross()
