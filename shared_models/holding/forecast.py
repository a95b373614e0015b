"""How long a food has left, if the air and the tray stay as they are."""

from shared_models.growth.colony import HIGH
from shared_models.holding.exposure import Exposure, Moment
from shared_models.storage import Estimator

HORIZON_S = 30 * 86400.0
_FINEST_S = 30.0
_GROWTH = 1.25


def time_left_s(
    estimator: Estimator, exposure: Exposure, now: Moment, more_k: float
) -> float | None:
    """The time until a limit may be broken, at most `HORIZON_S`. None if the food would freeze.

    Steps lengthen as the food settles. One that breaks a limit is taken again in shorter ones.
    """
    left_s, step_s, growth = 0.0, _FINEST_S, _GROWTH
    while left_s < HORIZON_S:
        ahead, charged = estimator.copy(), exposure.copy()
        reading = ahead.coast(step_s)
        if not reading.known:
            return None
        then = Moment.of(reading, more_k)
        charged.advance(step_s, now, then)
        if not charged.breached(HIGH):
            estimator, exposure, now = ahead, charged, then
            left_s, step_s = left_s + step_s, step_s * growth
        elif step_s > _FINEST_S:
            step_s, growth = step_s / 3, 1.0
        else:
            return left_s
    return HORIZON_S
