"""Judging pieces of a product that was taught with a probe, or is yet to be."""

import math
from operator import sub

from edge.cooling.item import Judgement
from edge.cooling.measuring.curves import HIDDEN
from edge.cooling.measuring.pieces import age_at_s, any_outline, measure
from edge.cooling.measuring.surface_map import Cooling, fit_weights
from edge.cooling.tracking.sighting import Sighting
from edge.cooling.view import View
from shared_models.errors import InputError
from shared_models.numerics.vectors import dot
from shared_models.taught.model import Model
from shared_models.taught.novelty import Novelty
from shared_models.taught.result import NOT_TAUGHT, Product, Result
from shared_models.trace import SURFACE_C, Trace

_VIEW_TOLERANCE = 0.02
_TRACE_POINTS = 12


class TaughtJudge:
    def __init__(self, view: View, product: Product, rows: int, columns: int) -> None:
        model = product.model
        self.misfit = ""
        try:
            check_view(view, model, rows)
        except InputError as error:  # Only the camera knows its rows, so a push cannot be refused.
            self.misfit = str(error)
        self.expected = any_outline(view, None)
        if model:
            self.expected = any_outline(view, model.area_m2, model.slenderness)
        self._pixel_m = view.pixel_m
        self._product = product
        self._rows = rows
        self._columns = columns
        self._novelty = Novelty(model) if model else None

    @property
    def change(self) -> str:
        return self._novelty.change if self._novelty else ""

    def recall(self, change: str) -> None:
        if self._novelty and not self._novelty.change:
            self._novelty.change = change

    def surface_c(self, reading_c: float) -> float:
        """Teaching takes in whatever the food's emissivity does to a reading."""
        return reading_c

    def judge(self, sighting: Sighting, stuck: frozenset[int]) -> Judgement:
        """Stuck pixels are filled in, and count for too little in a piece to be left out."""
        model, novelty = self._product.model, self._novelty
        if self.misfit or model is None or novelty is None:
            refusal = f"Nothing passes: {self.misfit}." if self.misfit else NOT_TAUGHT
            return Judgement(Result(self._product, [refusal]))
        piece = measure(sighting, model.window, self._pixel_m, self._rows, self._columns)
        result = Result(self._product, piece.doubts)
        if piece.surface is None or piece.features is None:
            return Judgement(result)
        thick = Cooling(*piece.features[:3])
        ages_s = model.window.ages_s(_TRACE_POINTS)
        surface_c = thick.at(model.window.phases(ages_s))
        result.surface = Trace(SURFACE_C, ages_s, surface_c, [0.0] * _TRACE_POINTS)
        result.residual_k = piece.surface.misfit_k
        if result.residual_k > model.values["most_misfit_k"] and HIDDEN not in result.reasons:
            result.reasons.append(HIDDEN)
        # A spoiled view says nothing of the piece, nor of the line.
        if not result.reasons and (unlike := novelty.see(piece.features, piece.surface.belt_c)):
            result.reasons.append(unlike)
        if not result.reasons:
            reached_c, u95_k = model.estimate(piece.features, piece.across_m, piece.surface.belt_c)
            lag_k = _age_effect_k(model, thick, sighting.lag_u95_s)
            result.judge(reached_c, math.hypot(u95_k, lag_k))
        return Judgement(result, None, ages_s, surface_c)


def check_view(view: View, model: Model | None, rows: int | None = None) -> None:
    """Refuse a view other than the taught one."""
    any_outline(view, None)
    if model is None:
        return
    values = model.values
    pairs = [
        ("a pixel", 1e3 * values["pixel_m"], 1e3 * view.pixel_m, "mm"),
        ("a belt speed", 1e3 * values["belt_speed_m_per_s"], 1e3 * view.belt_speed_m_per_s, "mm/s"),
        ("a time from the oven to the picture", values["first_age_s"], age_at_s(view, 1), "s"),
    ]
    if rows:
        pairs.append(("a picture's width", values["width_m"], rows * view.pixel_m, "m"))
    for name, taught, given, unit in pairs:
        if abs(given - taught) > _VIEW_TOLERANCE * taught:
            raise InputError(
                f"the product was taught with {name} of {taught:.3g} {unit}, but this view has "
                f"{given:.3g} {unit}; correct the view, or teach the product again"
            )


def _age_effect_k(model: Model, thick: Cooling, lag_s: float) -> float:
    """What the estimate would gain if the piece were `lag_s` older than believed."""
    window = model.window
    ages_s = window.ages_s(5)
    phases = window.phases(ages_s)
    changes_k = list(map(sub, thick.at(window.phases(ages_s, -lag_s)), thick.at(phases)))
    return dot([dot(each, changes_k) for each in fit_weights(phases)], model.values["slopes"][:3])
