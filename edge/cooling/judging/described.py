"""Judging items of a product that was described by its shape, size and surroundings."""

import math
from functools import partial

from edge.cooling.item import Judgement
from edge.cooling.judging.hidden_stop import MAYBE_OLDER, could_be_older
from edge.cooling.measuring.curves import curve
from edge.cooling.measuring.sizes import size_seen, unseen_thickness_u95_m
from edge.cooling.tracking.outlines import CRUMB_M, ExpectedItem
from edge.cooling.tracking.sighting import WATCH_S, Sighting
from edge.cooling.view import View, true_surface_c
from shared_models.cooling import Estimator, Line
from shared_models.cooling.line import USUAL_EMISSIVITY
from shared_models.verdict import PASS

_SIZE_U95_PIXELS = 0.3


class DescribedJudge:
    change = misfit = ""  # It knows of no line or view that it could differ from.

    def __init__(self, view: View, estimator: Estimator, rows: int, columns: int) -> None:
        self._view = view
        self._estimator = estimator
        self._rows = rows
        self._columns = columns
        line, pixel_m = estimator.line, view.pixel_m
        length = view.item_length_m and view.item_length_m / pixel_m
        self.expected = ExpectedItem(line.shape, line.size_m / pixel_m, length, CRUMB_M / pixel_m)

    def judge(self, sighting: Sighting, stuck: frozenset[int]) -> Judgement:
        item, pixel_m = sighting.outline, self._view.pixel_m
        end_s = sighting.pictures[0].time_s + 2 * WATCH_S if sighting.pictures else 0.0
        pictures = [picture for picture in sighting.pictures if picture.time_s <= end_s]
        samples, curve_doubts, leak_k = curve(item, pictures, self._columns, stuck)
        readings_c = {
            sample.time_s + sample.ahead * sighting.pace_s - sighting.left_oven_s: sample.reading_c
            for sample in samples
        }
        ages_s = sorted(age_s for age_s in readings_c if age_s >= 0)
        surface_c = [self.surface_c(readings_c[age_s]) for age_s in ages_s]
        line, view = self._estimator.line, self._view
        size_m, size_doubts = size_seen(item, line, view, self._rows) if pictures else (None, [])
        measured_u95_m = size_m and math.hypot(_SIZE_U95_PIXELS * pixel_m, 0.01 * size_m)
        estimate = partial(
            self._estimator.estimate,
            surface_c=surface_c,
            size_m=size_m,
            size_u95_m=measured_u95_m or unseen_thickness_u95_m(line),
            lag_u95_s=sighting.lag_u95_s,
            blur_u95_k=leak_k,
        )
        result = estimate(ages_s, doubts=[*sighting.doubts, *curve_doubts, *size_doubts])
        unwatched_s = sighting.unwatched_s
        if result.verdict == PASS and could_be_older(
            result, estimate, ages_s, surface_c, unwatched_s
        ):
            result = estimate(ages_s, doubts=[MAYBE_OLDER])
        return Judgement(result, size_m, ages_s, surface_c)

    def surface_c(self, reading_c: float) -> float:
        return surface_of(self._view, self._estimator.line, reading_c)


def surface_of(view: View, line: Line, reading_c: float) -> float:
    """The food's true surface temperature, for a camera's reading."""
    if view.camera_emissivity is None:
        return reading_c
    reflected_c = line.ambient_c if view.reflected_c is None else view.reflected_c
    emissivity = line.emissivity or USUAL_EMISSIVITY
    return true_surface_c(reading_c, view.camera_emissivity, emissivity, reflected_c)
