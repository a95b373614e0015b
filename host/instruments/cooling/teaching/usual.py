"""How the taught pieces look. Every later piece is compared with this."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.stats import median_abs_deviation

from host.reading.numbers import Floats
from shared_models.taught.novelty import PIECE_LIMIT

# Differences below these mean nothing, even where the taught pieces happened to be more alike. They
# are in the order of `features.NAMES`, and grow when few pieces were seen.
_LEAST_SPREADS = np.array([0.1, 0.03, 0.01, 0.1, 0.03, 0.07, 0.02, 0.007, 0.015])
_ENOUGH_PIECES = 50
_ODD_DEVIATIONS = 5.0
_MOST_ODD = 0.15  # More than this share are part of the product, as from a turned-down oven.


class UsualPieces(NamedTuple):
    mean: Floats
    covariance: Floats
    is_odd: NDArray[np.bool_]  # Odd pieces, such as folded ones, count in neither.

    @property
    def spreads(self) -> Floats:
        return np.sqrt(np.diag(self.covariance))

    @property
    def precision(self) -> Floats:
        return np.asarray(np.linalg.inv(self.covariance), float)


def usual_pieces(features: Floats) -> UsualPieces:
    floor = _LEAST_SPREADS * max(_ENOUGH_PIECES / len(features), 1) ** 0.75
    scale = np.hypot(median_abs_deviation(features, scale="normal"), floor)
    far = np.abs(features - np.median(features, axis=0)) > _ODD_DEVIATIONS * scale
    is_odd = far[:, far.mean(axis=0) <= _MOST_ODD].any(axis=1)
    while True:
        kept = features[~is_odd] if is_odd.mean() <= 2 * _MOST_ODD else features
        mean, covariance = kept.mean(axis=0), np.cov(kept.T) + np.diag(floor**2)
        if len(kept) == len(features):
            is_odd[:] = False
        # Each piece's distance from the others alone, by the Sherman-Morrison formula.
        offsets = (features - mean) * len(kept) / (len(kept) - 1)
        own = np.sum(offsets * np.linalg.solve(covariance, offsets.T).T, axis=1)
        distances = np.where(is_odd, 0, own / np.maximum(1 - own / len(kept), 1e-9))
        if distances.max() < 2 * PIECE_LIMIT or is_odd.mean() >= _MOST_ODD:
            return UsualPieces(mean, covariance, is_odd)
        is_odd[distances.argmax()] = True
