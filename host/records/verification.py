"""Recording a probe's reading against a result, with an alert when a drift begins."""

from datetime import UTC, datetime, timedelta

from host.instruments import descriptor_of
from host.records import figures
from host.records.agreement import Agreement, agreements
from host.records.findings import against_limit, limit_of
from host.records.rows import Filter, Record, Verification, host_alert
from host.records.store import Store
from shared_models.errors import InputError, quoted

_REPEAT = timedelta(minutes=1)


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
        unsafe = against_limit(probe_c, limit_of(result))
        lack = f"result {quoted(result.id)} has no {quantity} with an interval; probe another item"
        raise InputError(f"{unsafe} The {lack}" if unsafe else f"the {lack}")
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
    instrument, usual = descriptor_of(result.instrument), figures.probed(result.fields)
    if instrument.why_no_core:
        raise InputError(f"{result.device} is a {instrument.name}. {instrument.why_no_core}")
    if against in (None, usual.key):
        return usual
    if usual == figures.REACHED:
        raise InputError(
            f"the result {quoted(result.id)} has no {against}; compare with what its cold spot "
            "reached, which is the default"
        )
    if against != figures.PEAK.key:
        raise InputError(f"only a taught product has a {against}; compare with this one's core")
    if not instrument.has_peak:
        raise InputError(f"a {instrument.name} gives no peak; compare with its core")
    return figures.PEAK


def record(store: Store, check: Verification) -> list[Record]:
    """Store it, unless it was just stored. Returns the alert, if a drift begins with it."""

    def alerts(earlier: list[Verification]) -> list[Record] | None:
        same_item = [each for each in earlier if each.id == check.id]
        if same_item and _repeats(check, same_item[-1]):
            return None
        before = {each[:3] for each in agreements(earlier) if each.drift}
        after = agreements([*earlier, check])
        return [_alert(each, check) for each in after if each.drift and each[:3] not in before]

    return store.add_verification(check, alerts)


def _repeats(check: Verification, last: Verification) -> bool:
    """As after a double click, or a request that was sent again for want of an answer."""
    return abs(check.time - last.time) < _REPEAT and check._replace(time=last.time) == last


def temperature(result: Record, key: str) -> float | None:
    return figures.number(result.fields, key)


def _alert(agreement: Agreement, check: Verification) -> Record:
    text = f"{check.device} {agreement.drift}. Check the probe, then calibrate again."
    alert = host_alert(check.device, "drift", check.time, agreement._asdict() | {"text": text})
    return alert._replace(
        product=check.product, lot=check.lot, operator=check.operator, revision=check.revision
    )
