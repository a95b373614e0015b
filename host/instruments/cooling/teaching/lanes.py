"""What a piece's place across the belt adds to its features, through the camera's pixel offsets.

The same rows of pixels see every piece of a lane, so their offsets bend all its curves alike. That
error is small, but it shows in features that otherwise hardly vary, so the pieces themselves
measure it, probed or not. A lane that really is colder differs as cold pieces do, and stays so.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh

from host.reading.numbers import Floats
from shared_models.taught.features import AREA, NAMES, SLENDERNESS
from shared_models.verdict import COVERAGE_95

# Offsets of about 0.1 K change the features by this much, in the order of `features.NAMES`.
_OFFSETS = np.array([0.007, 0.022, 0.014, 0.007, 0.022, 0.007, 0.015, 1e-4, 1e-4])
_ROUNDS = 3
_REACH = 0.25  # A piece's thick part spans about this share of its width.


class Lanes(NamedTuple):
    own: Floats  # (piece, feature), each estimated from the other pieces.
    across: Floats  # (place, feature)
    unseen: Floats  # It is 0 at a place in a lane, and 1 where no piece came by.

    def unknown_u95_k(self, slopes: Floats) -> Floats:
        """What the offsets may do to an estimate, at places where they were not measured."""
        return np.asarray(COVERAGE_95 * np.linalg.norm(slopes * _OFFSETS) * np.sqrt(self.unseen))


def reach_m(features: Floats) -> float:
    """Pieces within this distance of each other, across the belt, share most of an offset."""
    log_widths = (features[:, NAMES.index(AREA)] - features[:, NAMES.index(SLENDERNESS)]) / 2
    return float(_REACH * np.exp(log_widths.mean()))


def lane_offsets(features: Floats, across_m: Floats, places_m: Floats) -> Lanes:
    """Estimate the offsets by Gaussian-process regression of the features on `across_m`."""

    def likeness(at_m: Floats) -> Floats:
        return np.exp(-0.5 * ((at_m[:, None] - across_m) / reach_m(features)) ** 2)

    centred = features - features.mean(axis=0)
    strengths, modes = np.linalg.eigh(likeness(across_m))
    own = np.zeros_like(features)
    for _ in range(_ROUNDS):
        within = np.cov((centred - own).T) + np.diag(_OFFSETS**2) / 20
        # In these directions both the offsets and the pieces' own variation are independent.
        ratios, directions = eigh(np.diag(_OFFSETS**2), within)
        back, scores = np.linalg.inv(directions), centred @ directions
        damping = 1 / (1 + np.outer(strengths, ratios))
        left = modes @ (damping * (modes.T @ scores))
        own = (scores - left / (modes**2 @ damping)) @ back
    near = likeness(places_m)
    return Lanes(own, near @ (left * ratios) @ back, 1 - near.max(axis=1) ** 2)
