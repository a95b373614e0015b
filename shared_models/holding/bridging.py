"""How much silence may be bridged with straight lines, when there is one after another."""

SILENT_AFTER_S = 120.0
_EARNED_SHARE = 0.05  # So a lot that is watched for months may lose a few readings every day.


def lost_s(silent_s: float, pace_s: float) -> float:
    """The part of a silence that counts. A brief one does not, nor does one missed reading.

    >>> [lost_s(silent_s, 60.0) for silent_s in (60.0, 120.0, 600.0)]
    [0.0, 0.0, 480.0]
    """
    return max(silent_s - 2 * pace_s, 0.0) if silent_s > SILENT_AFTER_S else 0.0


def bridged_after_s(bridged_s: float, silent_s: float, pace_s: float) -> float:
    """The running total after a silence. It falls by a share of the time that was watched.

    >>> bridged_after_s(500.0, 60.0, 60.0), bridged_after_s(500.0, 600.0, 60.0)
    (497.0, 980.0)
    """
    return max(bridged_s + (lost_s(silent_s, pace_s) or -_EARNED_SHARE * silent_s), 0.0)
