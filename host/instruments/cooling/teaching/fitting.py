"""Fitting a taught set to its examples."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from edge.cooling.measuring.curves import HIDDEN
from edge.cooling.measuring.pieces import Measured
from host.instruments.cooling.teaching import advice, screening
from host.instruments.cooling.teaching.examples import Examples, Reading
from host.instruments.cooling.teaching.lanes import lane_offsets, reach_m
from host.instruments.cooling.teaching.prior import Track, physics_prior
from host.instruments.cooling.teaching.progress import half_widths
from host.instruments.cooling.teaching.regression import LeftOut, fit_regression, leave_out
from host.instruments.cooling.teaching.usual import UsualPieces, usual_pieces
from host.reading.numbers import Floats
from shared_models.checks import check_values
from shared_models.coefficients import CoefficientSet
from shared_models.cooling.calibration import METHOD
from shared_models.errors import InputError
from shared_models.foods import Properties
from shared_models.taught import KEY
from shared_models.taught.features import AREA, NAMES
from shared_models.taught.model import PLACES, Model
from shared_models.taught.novelty import describe
from shared_models.verdict import Limit

USUAL_PROBE_U95_K = 0.5
_LEAST_MISFIT_K = 0.8  # A misfit above this plus twice the usual one shows a hand or steam.
_LEAST_SCATTER_U95_K = 0.5


def teach(
    examples: Examples,
    food: Properties,
    probe_u95_k: float = USUAL_PROBE_U95_K,
    limit: Limit | None = None,
    old: Model | None = None,
    track: Track = iter,
) -> CoefficientSet:
    """Fit a set, and mark the readings that it leaves out. `limit` affects only the advice."""
    setting, readings = examples.setting, examples.readings
    screening.set_aside_impossible(readings)
    screening.refuse_too_few(readings)
    pieces, usual, most_misfit_k = _usual_pieces(examples)
    screening.refuse_too_few(readings)

    seen = np.array([piece.features for piece in pieces])
    across_m = np.array([piece.across_m for piece in pieces])
    lanes = lane_offsets(seen, across_m, np.linspace(0, setting.width_m, PLACES))
    features = seen - lanes.own
    row_of = {id(piece): row for row, piece in enumerate(pieces)}

    def in_use() -> tuple[list[Reading], list[int], Floats]:
        used = [reading for reading in readings if not reading.aside]
        return used, [row_of[id(r.piece)] for r in used], np.array([r.probe_c for r in used])

    used, rows, probes_c = in_use()
    typical = pieces[np.argmin(np.sum(((seen - usual.mean) / usual.spreads) ** 2, axis=1))]
    assert typical.surface is not None
    means = np.append(np.median(seen[rows], axis=0), np.median(probes_c))
    prior = physics_prior(
        typical.surface, setting.pixel_m, food, setting.window, setting.probe_delay_s, means, track
    )
    count = len(used)
    while screening.set_aside_worst(
        used, left_out := leave_out(features[rows], probes_c, *prior[:2])
    ):
        screening.refuse_too_few(readings)
        used, rows, probes_c = in_use()
        screening.refuse_too_many_wrong(count - len(used), count)

    screening.refuse_all_alike(probes_c.tolist())
    line = fit_regression(features[rows], probes_c, prior.slopes, prior.covariance)
    values = setting._asdict() | {
        "readings": len(used),
        "centre": line.centre,
        "reached_c": line.reached_c,
        "slopes": line.slopes,
        "leverage": _symmetric(line.leverage),
        "scatter_u95_k": max(left_out.scatter_u95_k, _LEAST_SCATTER_U95_K),
        "probe_u95_k": probe_u95_k,
        "across_k": lanes.across @ line.slopes,
        "across_u95_k": lanes.unknown_u95_k(line.slopes),
        "hold_drops_k": prior.hold_drops_k,
        "usual": usual.mean,
        "spreads": usual.spreads,
        "precision": _symmetric(usual.precision),
        "belt_c": np.median([piece.surface.belt_c for piece in pieces if piece.surface]),
        "most_misfit_k": most_misfit_k,
    }
    estimates_c = np.array([line.estimate_c(own) for own in features])
    is_probed = np.isin(np.arange(len(pieces)), rows)
    areas = seen[:, NAMES.index(AREA)]
    hints = [
        *advice.on_readings(readings, left_out, limit),
        *advice.on_coverage(is_probed, areas, estimates_c, across_m, 3 * reach_m(seen)),
    ]
    if old and old.probe_delay_s != setting.probe_delay_s:
        old = None
    fit = _comparison(readings, used, left_out, probe_u95_k, old) | {
        "pieces": len(pieces),
        "narrowing": half_widths(features[rows], probes_c, *prior[:2]),
        "advice": hints,
    }
    return _checked(CoefficientSet(METHOD, 1, {KEY: _plain(values)}, fit))


def _usual_pieces(examples: Examples) -> tuple[list[Measured], UsualPieces, float]:
    """The pieces that are neither hidden nor odd. The readings of the others are set aside."""
    misfits_k = [piece.surface.misfit_k if piece.surface else 0.0 for piece in examples.pieces]
    most_k = _LEAST_MISFIT_K + 2 * float(np.median(misfits_k))
    pairs = list(zip(examples.pieces, misfits_k, strict=True))
    reasons = {id(piece): HIDDEN for piece, misfit_k in pairs if misfit_k > most_k}
    clear = [piece for piece in examples.pieces if id(piece) not in reasons]
    features = np.array([piece.features for piece in clear])
    usual = usual_pieces(features)
    looks = usual.mean, usual.spreads, usual.precision
    for at in np.flatnonzero(usual.is_odd):
        how = describe(features[at] - usual.mean, *(each.tolist() for each in looks))
        reasons[id(clear[at])] = f"Its piece is unlike the others, and would not pass: {how}."
    for reading in examples.readings:
        reading.aside = reading.aside or reasons.get(id(reading.piece))
    return [piece for piece in clear if id(piece) not in reasons], usual, most_k


def _comparison(
    readings: Sequence[Reading],
    used: Sequence[Reading],
    left_out: LeftOut,
    probe_u95_k: float,
    old: Model | None,
) -> dict[str, Any]:
    """Each reading beside what a fit without it estimates, and what the old set does."""
    u95_k = np.hypot(left_out.u95_k, probe_u95_k)
    place_of = {id(reading): at for at, reading in enumerate(used)}
    rows, old_errors_k = [], []
    for reading in readings:
        at, piece, old_c = place_of.get(id(reading)), reading.piece, None
        if old and at is not None and piece and piece.features and piece.surface:
            old_c = old.estimate(piece.features, piece.across_m, piece.surface.belt_c)[0]
            old_errors_k.append(abs(old_c - reading.probe_c))
        numbers = {
            "probe_c": reading.probe_c if np.isfinite(reading.probe_c) else None,
            "estimate_c": None if at is None else left_out.estimates_c[at],
            "u95_k": None if at is None else u95_k[at],
            "old_estimate_c": old_c,
        }
        rounded = {key: None if n is None else round(float(n), 2) for key, n in numbers.items()}
        rows.append({"name": reading.name, **rounded, "set_aside": reading.aside})
    return {
        "readings": rows,
        "mean_error_k": round(float(np.mean(np.abs(left_out.errors_k))), 2),
        "u95_k": round(float(np.median(u95_k)), 2),
        "old_mean_error_k": round(float(np.mean(old_errors_k)), 2) if old_errors_k else None,
        "old_revision": old.revision if old else 0,
    }


def _symmetric(matrix: Floats) -> Floats:
    return (matrix + matrix.T) / 2


def _plain(values: dict[str, Any]) -> dict[str, Any]:
    """The values as plain numbers for JSON, to eight digits."""
    short = np.vectorize(lambda number: float(f"{number:.8g}"))
    return {k: v if isinstance(v, int) else short(v).tolist() for k, v in values.items()}


def _checked(taught: CoefficientSet) -> CoefficientSet:
    try:
        check_values(taught)
    except InputError as error:
        raise InputError(
            f"the readings give no believable set ({error}); check them, and the view's flags"
        ) from None
    return taught
