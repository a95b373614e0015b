"""How well estimates agree with a piercing probe, and whether they have drifted from it."""

import math
import statistics
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from scipy.special import stdtrit

from host.records.rows import Verification
from shared_models.verdict import COVERAGE_95

READS_HIGH = "reads higher than the probe"
READS_LOW = "reads lower than the probe"
SCATTERS = "misses its interval too often"

_ALLOWANCE = 0.5
_THRESHOLD = 5.0
_LARGEST_Z = 3.0  # The cap keeps one misplaced probe from raising an alert alone.
# Log-likelihood ratios of missing the interval 30 % of the time, against the promised 5 %.
_MISS = math.log(0.30 / 0.05)
_HIT = math.log(0.70 / 0.95)


class Agreement(NamedTuple):
    """The agreement for one device, product and revision. `bias_k` is estimate minus probe."""

    device: str
    product: str | None
    revision: int | None
    checks: int
    bias_k: float
    bias_u95_k: float | None
    scatter_k: float | None
    coverage: float
    drift: str | None


def error_k(check: Verification) -> float:
    return check.estimate_c - check.probe_c


def allowed_k(check: Verification) -> float:
    """The 95 % half-width of the error, from the estimate's and the probe's."""
    return math.hypot(check.estimate_u95_k, check.probe_u95_k)


def agreements(checks: Iterable[Verification]) -> list[Agreement]:
    """One agreement for each calibration. A second reading of a result corrects the first."""
    groups: dict[tuple[str, str, int], dict[str, Verification]] = {}
    for check in checks:
        key = (check.device, check.product or "", check.revision or 0)
        groups.setdefault(key, {})[check.id] = check
    return [_agreement(list(groups[key].values())) for key in sorted(groups)]


def drift(scores: Iterable[float]) -> str | None:
    """The drift that these errors show, if any. Each is in its own standard deviations.

    Three of Page's cumulative sums, S = max(0, S + step): for a high bias (step z - 0.5), a low
    one (-z - 0.5) and missed intervals (Biometrika 41, 1954). An episode begins when one reaches
    5, and ends when that one is back at 0. They stop at 5, so that about ten good checks end it.
    """
    sums = {READS_HIGH: 0.0, READS_LOW: 0.0, SCATTERS: 0.0}
    trouble = None
    for score in scores:
        z = max(-_LARGEST_Z, min(_LARGEST_Z, score))
        steps = (z - _ALLOWANCE, -z - _ALLOWANCE, _MISS if abs(z) > COVERAGE_95 else _HIT)
        for name, step in zip(sums, steps, strict=True):
            sums[name] = max(0.0, min(_THRESHOLD, sums[name] + step))
        if trouble is None or sums[trouble] == 0.0:
            trouble = next((name for name in sums if sums[name] == _THRESHOLD), None)
    return trouble


def _agreement(checks: Sequence[Verification]) -> Agreement:
    errors_k = [error_k(check) for check in checks]
    scores = [COVERAGE_95 * error_k(check) / allowed_k(check) for check in checks]
    count = len(checks)
    scatter_k = bias_u95_k = None
    if count > 1:
        scatter_k = statistics.stdev(errors_k)
        bias_u95_k = float(stdtrit(count - 1, 0.975)) * scatter_k / math.sqrt(count)
    coverage = sum(abs(score) <= COVERAGE_95 for score in scores) / count
    names = (checks[0].device, checks[0].product, checks[0].revision)
    bias_k = statistics.fmean(errors_k)
    return Agreement(*names, count, bias_k, bias_u95_k, scatter_k, coverage, drift(scores))
