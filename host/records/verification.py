"""Recording a probe's reading against a result, with an alert when a drift begins."""

import secrets
from datetime import UTC, datetime

from host.records.agreement import Agreement, agreements
from host.records.rows import HOST_CLOCK, Filter, Record, Verification, utc_text
from host.records.store import Store
from shared_models.errors import InputError, quoted
from shared_models.messages import ALERT, encode
from shared_models.verdict import PASS

_LARGEST_C = 1000.0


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
    result: Record, quantity: str, probe_c: float, probe_u95_k: float, operator: str | None
) -> Verification:
    """The probe's reading beside the result's key `quantity`. Nothing is stored yet."""
    estimate_c, u95_k = temperature(result, quantity), temperature(result, "core_u95_k")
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


def record(store: Store, check: Verification) -> list[Record]:
    """Store it. Returns the alert, if a drift begins with it."""

    def alerts(earlier: list[Verification]) -> list[Record]:
        before = {each[:3] for each in agreements(earlier) if each.drift}
        after = agreements([*earlier, check])
        return [_alert(each, check) for each in after if each.drift and each[:3] not in before]

    return store.add_verification(check, alerts)


def refutes_pass(result: Record, check: Verification) -> bool:
    """Whether the result passed, though the probe is on the other side of its limit."""
    limit_c = temperature(result, "limit_c")
    if result.verdict != PASS or limit_c is None:
        return False
    return (check.estimate_c - limit_c) * (check.probe_c - limit_c) < 0


def temperature(result: Record, key: str) -> float | None:
    value = result.fields.get(key)
    return float(value) if isinstance(value, int | float) and abs(value) < _LARGEST_C else None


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
