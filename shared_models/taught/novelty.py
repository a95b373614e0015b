"""Whether a piece, and the line that it came on, still look as they did when they were taught.

The measure is the squared Mahalanobis distance of the features, which is about 9 for a usual piece
and, for the mean of n usual pieces, 9/n. The limits lie at about 1 false alarm in 100 for a piece,
and 1 in 2,000 for a mean, when 50 pieces were taught (Hotelling's T², with room for slow drift).
"""

import math

from shared_models.numerics.covariance import deviation
from shared_models.numerics.vectors import dot
from shared_models.taught import features as named
from shared_models.taught.model import MOST_DRIFT_K, Model

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

PIECE_LIMIT = 30.0
RECENT = 8
_LINE_LIMIT = 8.0
_SETTLED_LIMIT = 5.5
_FEW, _FEW_LIMIT = 3, 16.0  # A sudden change shows in a few pieces, before it does in the mean.
_SETTLED_PIECES = 24  # After so many without a change, a line that changes has done so anew.
_WORTH_NAMING = 2.0  # Standard deviations.

UNLIKE = "The piece is unlike the taught ones: {}. Check it with a probe."
MOVED = "The line has changed since it was taught: {}. Put it right, or teach the product again."
CHANGING = "The last few pieces are unlike the taught ones: {}. Check them with a probe."
_BELT_WARMER = "the bare belt reads {:.0f} K warmer (a camera that has drifted, or a warmer belt)"


class Novelty:
    """Follows one product's pieces, in the order in which they leave the picture."""

    def __init__(self, model: Model) -> None:
        self.change = ""  # What has changed, for as long as the line has.
        self._settled = 0
        self._values = model.values
        self._recent: list[tuple[list[float], float]] = []

    def see(self, features: "Sequence[float]", belt_c: float) -> str:
        """Why the taught estimate does not hold for this piece, or nothing if it does."""
        offsets = [own - mean for own, mean in zip(features, self._values["usual"])]
        distance = self._distance(offsets)
        # One folded piece, however odd, must not pass for a changed line.
        weight = math.sqrt(PIECE_LIMIT / max(distance, PIECE_LIMIT))
        self._recent = self._recent[1 - RECENT :] + [(offsets, weight)]
        if (drift_k := belt_c - self._values["belt_c"]) > MOST_DRIFT_K:
            self.change, self._settled = _BELT_WARMER.format(drift_k), 0
        elif self._distance(self._mean(RECENT)) > (_SETTLED_LIMIT if self.change else _LINE_LIMIT):
            latest = self._median(RECENT)
            # A line that is recovering keeps its earlier description.
            if not self.change or self._distance(latest) > _FEW_LIMIT:
                self.change = self._describe(latest)
            self._settled = 0
        else:
            # A line on its way from one change to another looks usual for a moment.
            self._settled += 1
            self.change = self.change if self._settled < RECENT else ""
        if self.change:
            return MOVED.format(self.change)
        if not distance <= PIECE_LIMIT:
            return UNLIKE.format(self._describe(offsets))
        if self._distance(self._mean(_FEW)) > _FEW_LIMIT:
            return CHANGING.format(self._describe(self._median(_FEW)))
        return ""

    def _distance(self, offsets: "Sequence[float]") -> float:
        return deviation(self._values["precision"], offsets) ** 2

    def _mean(self, count: int) -> list[float]:
        """Pieces from before the first count as usual ones."""
        weighted = [[weight * k for k in offsets] for offsets, weight in self._recent[-count:]]
        return [sum(feature) / count for feature in zip(*weighted)]

    def _median(self, count: int) -> list[float]:
        """The median of the later half, which a change has reached by the time it is noticed."""
        later = [offsets for offsets, _ in self._recent[-max(count // 2 + 1, _FEW) :]]
        return [sorted(feature)[len(later) // 2] for feature in zip(*later)]

    def _describe(self, offsets: "Sequence[float]") -> str:
        values = self._values
        return describe(offsets, values["usual"], values["spreads"], values["precision"])


class Changes:
    """Reports a changed line once, however often it crosses the limit."""

    def __init__(self) -> None:
        self._changed_at = -_SETTLED_PIECES

    def news(self, change: str, pieces: int) -> str:
        """The `change`, if it is a new one. `pieces` is how many have been judged so far."""
        is_new = pieces - self._changed_at >= _SETTLED_PIECES
        if change:
            self._changed_at = pieces
        return change if is_new else ""


def describe(
    offsets: "Sequence[float]",
    usual: "Sequence[float]",
    spreads: "Sequence[float]",
    precision: "Sequence[Sequence[float]]",
) -> str:
    """The two largest differences from the usual piece, in words.

    If none is large by itself, they are those that the other features explain least.
    """
    sizes = [abs(offset) / spread for offset, spread in zip(offsets, spreads)]
    if max(sizes) < _WORTH_NAMING:
        pulls = [dot(row, offsets) / math.sqrt(row[at]) for at, row in enumerate(precision)]
        sizes = [abs(pull) if pull * offset > 0 else 0.0 for pull, offset in zip(pulls, offsets)]
    phrases: list[str] = []
    for at in sorted(range(len(sizes)), key=lambda at: -sizes[at]):
        phrase = _phrase(named.NAMES[at], offsets[at], usual[at])
        if (sizes[at] >= _WORTH_NAMING or not phrases) and phrase not in phrases:
            phrases.append(phrase)
    return ", and ".join(phrases[:2])


def _phrase(name: str, offset: float, usual: float) -> str:
    more = offset > 0
    if name == named.LEVEL:
        return f"the surface is {abs(offset):.1f} K {'warmer' if more else 'colder'}"
    if name == named.FALL:
        share = f"the surface cools {100 * abs(offset) / max(usual, 0.1):.0f} %"
        if more:
            return share + " faster (a draught, a wetter surface or a colder inside)"
        return share + " more slowly (weaker air, a drier surface or a stop of the belt)"
    if name == named.BEND:
        return "the cooling curve bends otherwise (changing air, or another inside)"
    if name == named.AREA:
        return f"the outline has {math.exp(offset):.2f} times the area (another size or product)"
    if name == named.SLENDERNESS:
        return (
            f"the outline is {'more slender' if more else 'rounder'} (folded, or another product)"
        )
    if more == (name in (named.TIP_LEVEL, named.RIM_LEVEL)):
        return "the thick part is colder against the rim (folded, doubled, icy or thicker)"
    return "the thick part differs less from the rim (thinner, or another shape)"
