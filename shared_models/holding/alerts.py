"""A lot's alerts. A breach is reported once it is likely, and the risk of one before that."""

from shared_models.growth.colony import ESTIMATE, HIGH
from shared_models.holding import wording
from shared_models.holding.exposure import Exposure, Moment
from shared_models.holding.rules import COLD_HOLDING
from shared_models.messages import Message, alert

CALM_S = 1800.0  # A trouble that returns sooner is the same episode.


class Episodes:
    """Tells when a trouble begins, so that it raises one alert and not one for each sample."""

    def __init__(self) -> None:
        self.calm_s: dict[str, float] = {}  # Each open episode, and how long it has been quiet.

    def begins(self, name: str, troubled: bool, duration_s: float = 0.0) -> bool:
        """Note how things stand after `duration_s`. True if that starts an episode.

        >>> episodes = Episodes()
        >>> [episodes.begins("warm", air_c > 5, 1000.0) for air_c in (6, 4, 6, 4, 4, 6)]
        [True, False, False, False, False, True]
        """
        is_open = name in self.calm_s
        if troubled:
            self.calm_s[name] = 0.0
        elif is_open:
            self.calm_s[name] += duration_s
            if self.calm_s[name] >= CALM_S:
                del self.calm_s[name]
        return troubled and not is_open


def new_alerts(exposure: Exposure, episodes: Episodes, now: Moment, span_s: float) -> list[Message]:
    """Those whose episodes began in the last `span_s`."""
    alerts = _of_growth(exposure, episodes) + _of_rules(exposure, episodes, now, span_s)
    if episodes.begins("at_risk", exposure.breached(HIGH)) and not exposure.breached(ESTIMATE):
        text = " ".join(["The food can no longer pass."] + wording.findings(exposure))
        alerts.append(alert("at_risk", text))
    return alerts


def _of_growth(exposure: Exposure, episodes: Episodes) -> list[Message]:
    alerts = []
    for hazard, colony in zip(exposure.plan.hazards, exposure.colonies):
        name, grown = hazard.organism.name, colony.worst(ESTIMATE)
        for kind, limit in (("growth", hazard.limit_log), ("toxin", hazard.toxin_log)):
            if episodes.begins(f"{kind} {name}", limit is not None and grown >= limit):
                fields = {"organism": name, "log_growth": grown}
                alerts.append(alert(kind, wording.growth(hazard, colony), fields))
    return alerts


def _of_rules(exposure: Exposure, episodes: Episodes, now: Moment, span_s: float) -> list[Message]:
    alerts = []
    for tracks in exposure.timers:
        timers = tracks[ESTIMATE]
        rule, band = timers.rule, timers.broken()
        if rule.name == COLD_HOLDING:  # Each spell of warmth is its own episode.
            band = 0 if timers.inside(now.extremes, 0.0) else None
        if episodes.begins(rule.name, band is not None, span_s):
            text = (
                f"The {rule.name} rule is broken: {rule.demand(band or 0)}. "
                f"The warmest point is at {now.extremes[1]:.1f} °C."
            )
            fields = {"rule": rule.name, "warmest_c": now.extremes[1]}
            alerts.append(alert("rule_broken", text, fields))
    return alerts
