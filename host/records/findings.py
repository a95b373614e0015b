"""What a probe's reading says: first of the food, against its limit, and then of the estimate."""

from collections.abc import Sequence
from typing import NamedTuple

from host.instruments import descriptor_of
from host.records import figures
from host.records.agreement import allowed_k, error_k
from host.records.rows import Record, Verification
from host.records.store import Store
from shared_models.holding.rules import COLD_HOLDING, RULES
from shared_models.units import TEMPERATURE
from shared_models.verdict import FAIL, PASS, UNCERTAIN, Limit

HOTTEST_C = 105.0  # The inside of wet food stays below this.

_WARM_C = 20.0  # Food above this may be held hot, and cooler then means more growth.
_ROUNDING_K = 0.025  # So that 165.0 °F meets 73.9 °C, which the page shows as 165.0 °F.
_ODD_K, _SUSPECT_K, _FAR_K = 6.0, 10.0, 40.0
_COLD_HOLDING_C = next(rule.bands[0][0] for rule in RULES if rule.name == COLD_HOLDING)


class Finding(NamedTuple):
    """`outcome` is a pass only if the food is shown to be safe, and the estimate agrees."""

    outcome: str
    finding: str
    warning: str | None  # The finding, if it speaks against the food or against a pass.
    limit_c: float | None
    meets_limit: bool | None
    refutes_pass: bool


def limit_of(result: Record) -> Limit | None:
    """The temperature that a probe is held against. Of the rules, only cold holding has one."""
    fields = result.fields
    if (limit_c := figures.number(fields, "limit_c")) is None:
        return Limit(_COLD_HOLDING_C, False) if COLD_HOLDING in figures.rules(fields) else None
    return Limit(limit_c, safe_above=limit_c > 35.0)  # `LimitField` takes none from 30 to 40 °C.


def against_limit(probe_c: float, limit: Limit | None) -> str | None:
    """What is wrong and what to do, if the reading is on the unsafe side.

    >>> against_limit(-15.0, Limit(-18.0, safe_above=False))[:52]
    'The probe read -15.0 °C, above the limit of -18.0 °C'
    """
    if limit is None:
        return None
    short_k = (limit.temperature_c - probe_c) * (1 if limit.safe_above else -1)
    if short_k <= _ROUNDING_K:
        return None
    side, remedy = ("below", "cook it further") if limit.safe_above else ("above", "cool it")
    digits = 1 if short_k >= 0.1 else 2
    return (
        f"The probe read {probe_c:.{digits}f} °C, {side} the limit of "
        f"{limit.temperature_c:.{digits}f} °C. Hold this food and what was made or kept with it, "
        f"then {remedy} or discard it, as your food safety plan says."
    )


def of(result: Record, check: Verification) -> Finding:
    limit = limit_of(result)
    outcome, text, warns = _weigh(result, check, limit)
    return Finding(
        outcome=outcome,
        finding=text,
        warning=text if warns else None,
        limit_c=limit.temperature_c if limit else None,
        meets_limit=not against_limit(check.probe_c, limit) if limit else None,
        refutes_pass=result.verdict == PASS and outcome == FAIL,
    )


def refuted(store: Store, results: Sequence[Record]) -> list[bool]:
    """For each result, whether it is a pass that its last probe reading has shown to be wrong."""
    checks = store.last_verifications(results)
    return [
        (each.device, each.id) in checks and of(each, checks[each.device, each.id]).refutes_pass
        for each in results
    ]


def _weigh(result: Record, check: Verification, limit: Limit | None) -> tuple[str, str, bool]:
    """The outcome, its words, and whether those are a warning."""
    passed, agrees = result.verdict == PASS, abs(error_k(check)) <= allowed_k(check)
    refutal = "This item passed, but the probe is {}. Do not rely on this pass."
    if unsafe := against_limit(check.probe_c, limit):
        return FAIL, f"{unsafe} {refutal.format('on the unsafe side')}" if passed else unsafe, True
    if passed and not agrees and _leans_unsafe(result, check, limit):
        if limit is None:  # Such a pass vouches for nothing beyond its interval.
            return FAIL, refutal.format("outside the interval, on a side that may be unsafe"), True
        text = "This item meets its limit, but the probe is outside the interval, toward that limit"
        return UNCERTAIN, f"{text}. Other passes may be wrong.", True
    comparison = f"The probe {'agrees with' if agrees else 'is outside'} the estimate's interval."
    if not passed and (why := _why_not_cleared(result, limit)):
        return UNCERTAIN, f"This reading does not clear the food: {why}. {comparison}", False
    meets = f"The reading meets the limit of {limit.temperature_c:.1f} °C. " if limit else ""
    return PASS if agrees else UNCERTAIN, meets + comparison, False


def _why_not_cleared(result: Record, limit: Limit | None) -> str | None:
    if why := descriptor_of(result.instrument).why_not_cleared:
        return why
    if limit is None:
        return "there is no limit to hold it against"
    return "it failed, and the probe may have missed its core" if result.verdict == FAIL else None


def _leans_unsafe(result: Record, check: Verification, limit: Limit | None) -> bool:
    is_warmer = check.probe_c > check.estimate_c
    if limit:
        return is_warmer != limit.safe_above
    if descriptor_of(result.instrument).safe_above:
        return not is_warmer
    return is_warmer or check.estimate_c > _WARM_C


def question(result: Record, check: Verification) -> str | None:
    """Why the reading looks like a slip. It may be right, so what that would mean is said too."""
    if not (slip := _slip(check)):
        return None
    unsafe = against_limit(check.probe_c, limit_of(result))
    meaning = " If it is right, the food misses its limit: hold it." if unsafe else ""
    far = f"{check.probe_c:.1f} °C is far from the estimate of {check.estimate_c:.1f} °C"
    return f"{far}{slip}.{meaning}"


def _slip(check: Verification) -> str | None:
    probe_c, off_k = check.probe_c, abs(error_k(check))
    if off_k > _ODD_K and (off_k > _SUSPECT_K or off_k > allowed_k(check)):
        meant = {
            ", and looks like °F taken for °C": TEMPERATURE.convert(probe_c, "F"),
            ", and looks like °C taken for °F": 1.8 * probe_c + 32,
            ", and looks like a wrong sign": -probe_c,
        }
        apart_k, slip = min((abs(t_c - check.estimate_c), slip) for slip, t_c in meant.items())
        if apart_k < off_k / 3 or apart_k < _SUSPECT_K < off_k:
            return slip
    if off_k > _FAR_K or (probe_c > HOTTEST_C and off_k > allowed_k(check)):
        return "; check the number and the probe's unit"
    return None
