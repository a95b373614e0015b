"""The sentences that describe a food's exposure."""

from shared_models.growth.colony import ESTIMATE, HIGH, LOW, Colony
from shared_models.holding.exposure import Exposure
from shared_models.holding.plan import Hazard
from shared_models.holding.rules import Timers


def duration(duration_s: float) -> str:
    """
    >>> [duration(each) for each in (150.1, 5400.0, 259200.0)]
    ['3 min', '1.5 h', '3.0 days']
    """
    if duration_s < 3600:
        return f"{duration_s / 60:.0f} min" if duration_s >= 60 else f"{duration_s:.0f} s"
    return f"{duration_s / 3600:.1f} h" if duration_s < 172800 else f"{duration_s / 86400:.1f} days"


def growth(hazard: Hazard, colony: Colony, doubted: bool = False) -> str:
    low, likely, high = (colony.worst(track) for track in (LOW, ESTIMATE, HIGH))
    span = "or more, given the doubts" if doubted else f"{low:.2f} to {high:.2f}"
    text = (
        f"Growth of {hazard.organism.name} at the worst point is {likely:.2f} log "
        f"({span}); the limit is {hazard.limit_log:g}."
    )
    if hazard.toxin_log is not None and high >= hazard.toxin_log:
        text += " Toxin may have formed, and reheating does not destroy it."
    return text


def rule(tracks: list[Timers], doubted: bool) -> str:
    demand, name = tracks[LOW].rule.demand, tracks[LOW].rule.name
    for track, word in (
        (LOW, "was broken"),
        (ESTIMATE, "was likely broken"),
        (HIGH, "may have been broken"),
    ):
        band = tracks[track].broken()
        if band is not None:
            return f"The {name} rule {word}: {demand(band)}."
    return f"The {name} rule {'cannot be vouched for' if doubted else 'has been kept'}."


def findings(exposure: Exposure, doubted: bool = False) -> list[str]:
    """A sentence for each organism and rule, then what the growth figures rest on."""
    pairs = list(zip(exposure.plan.hazards, exposure.colonies))
    lines = [growth(hazard, colony, doubted) for hazard, colony in pairs]
    lines += [rule(tracks, doubted) for tracks in exposure.timers]
    for hazard, colony in pairs:
        name, facts = hazard.organism.name, hazard.organism.facts
        if colony.extrapolated:
            lines.append(
                f"The food left the {facts['range_from']:g} to {facts['range_to']:g} °C for which "
                f"the rates of {name} were measured; cautious ones were used there."
            )
        if not facts["verified"]:
            lines.append(f"The parameters of {name} are unverified.")
        elif hazard.model != facts["model"] and facts["lag_assumed"]:
            lines.append(f"The lag of {name} is unverified.")
    return lines
