"""Recording a probe's reading against a result, with an alert when a drift begins."""

import secrets
from datetime import UTC, datetime

from host.records import figures
from host.records.agreement import Agreement, agreements, allowed_k, error_k
from host.records.rows import HOST_CLOCK, Filter, Record, Verification, utc_text
from host.records.store import Store
from shared_models.errors import InputError, quoted
from shared_models.messages import ALERT, encode
from shared_models.verdict import PASS

NO_CORE = (
    "A prober measures thermal properties, and has no core temperature to verify. Check it by "
    "measuring a reference material, such as agar gel or glycerol"
)

_WARM_C = 20.0  # Stored food above this may be held hot, and cooler then means more growth.


def find_result(store: Store, id_: str, device: str | None) -> Record:
    found = store.records(Filter(id=id_, device=device), limit=2)
    if not found:
        raise InputError(
            f"no result has the id {quoted(id_)}; 'corecast verify --device NAME' lists the latest"
        )
    if len(found) > 1:
        raise InputError(f"several devices have a result {quoted(id_)}; give --device")
    return found[0]


def compare(
    result: Record, against: str | None, probe_c: float, probe_u95_k: float, operator: str | None
) -> Verification:
    """The probe's reading beside the key `against`, or the usual one. Nothing is stored yet."""
    quantity, u95_key = _figure(result, against)
    estimate_c, u95_k = temperature(result, quantity), temperature(result, u95_key)
    if estimate_c is None or u95_k is None:
        raise InputError(
            f"the result {quoted(result.id)} has no {quantity} with an interval; probe another item"
        )
    return Verification(
        device=result.device,
        id=result.id,
        time=datetime.now(UTC),
        product=result.product,
        lot=result.lot,
        revision=result.revision,
        operator=operator,
        quantity=quantity,
        estimate_c=estimate_c,
        estimate_u95_k=u95_k,
        probe_c=probe_c,
        probe_u95_k=probe_u95_k,
    )


def when_to_probe(result: Record) -> str | None:
    """For a taught product, whose cold spot is still warming when the probe goes in."""
    if (delay_s := figures.number(result.fields, "probe_delay_s")) is None:
        return None
    return (
        f"Read the probe in the piece's cold spot {delay_s:g} s after the oven, as when teaching."
    )


def _figure(result: Record, against: str | None) -> figures.Figure:
    instrument, usual = result.fields.get("instrument"), figures.probed(result.fields)
    if instrument == "prober":
        raise InputError(f"{result.device} is a prober. {NO_CORE}")
    if against in (None, usual.key):
        return usual
    if usual == figures.REACHED:
        raise InputError(
            f"the result {quoted(result.id)} has no {against}; compare with what its cold spot "
            "reached, which is the default"
        )
    if against != figures.PEAK.key:
        raise InputError(f"only a taught product has a {against}; compare with this one's core")
    if instrument in ("handheld", "monitor"):
        raise InputError(f"a {instrument} gives no peak; compare with its core")
    return figures.PEAK


def record(store: Store, check: Verification) -> list[Record]:
    """Store it. Returns the alert, if a drift begins with it."""

    def alerts(earlier: list[Verification]) -> list[Record]:
        before = {each[:3] for each in agreements(earlier) if each.drift}
        after = agreements([*earlier, check])
        return [_alert(each, check) for each in after if each.drift and each[:3] not in before]

    return store.add_verification(check, alerts)


def refutes_pass(result: Record, check: Verification) -> bool:
    """Whether the result passed, though the probe is on the other side of its limit.

    A pass that names no limit, as a monitor's, vouches for nothing beyond its interval.
    """
    if result.verdict != PASS:
        return False
    if (limit_c := temperature(result, "limit_c")) is None:
        return _is_outside_unsafely(result, check)
    return (check.estimate_c - limit_c) * (check.probe_c - limit_c) < 0


def warning(result: Record, check: Verification) -> str | None:
    """What the probe says against a pass, if anything."""
    if refutes_pass(result, check):
        where = "on the unsafe side of the limit"
        if temperature(result, "limit_c") is None:
            where = "outside the interval, on a side that may be unsafe"
        return f"This item passed, but the probe is {where}. Do not rely on this pass."
    if result.verdict == PASS and _is_outside_unsafely(result, check):
        return (
            "This item meets its limit, but the probe is outside the interval, toward that limit. "
            "Other passes may be wrong."
        )
    return None


def _is_outside_unsafely(result: Record, check: Verification) -> bool:
    if abs(error_k(check)) <= allowed_k(check):
        return False
    is_warmer = check.probe_c > check.estimate_c
    if (limit_c := temperature(result, "limit_c")) is not None:
        return is_warmer == (limit_c > check.estimate_c)
    if result.fields.get("instrument") == "station":
        return not is_warmer
    return is_warmer or check.estimate_c > _WARM_C


def temperature(result: Record, key: str) -> float | None:
    return figures.number(result.fields, key)


def _alert(agreement: Agreement, check: Verification) -> Record:
    id_ = f"drift-{secrets.token_hex(8)}"
    fields = agreement._asdict() | {
        "id": id_,
        "time": utc_text(check.time),
        "alert": "drift",
        "text": f"{check.device} {agreement.drift}. Check the probe, then calibrate again.",
    }
    payload = encode(fields).decode()
    alert = Record(check.device, ALERT, id_, check.time, HOST_CLOCK, check.time, payload)
    return alert._replace(
        product=check.product, lot=check.lot, operator=check.operator, revision=check.revision
    )
