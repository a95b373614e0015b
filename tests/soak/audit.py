"""Holds the records against what each device printed, which never went through the broker."""

import json
import re
from collections import Counter, defaultdict

from host.records.rows import Filter
from tests.safety.audit import false_passes

_CONFIGURED_H = 10
# No disk is full here and no file is damaged, so none of these has a cause.
_UNCALLED_FOR = ("messages_lost", "outbox_full", "damaged", "lot_lost", "set_unusable")


def reported(log):
    return re.findall(r"item ([0-9a-f]{32})\n", log.read_text())


def stored(store):
    return store.count(Filter("result"))


def verdicts(store):
    """By device: how many results were of unsafe food, and how many passed."""
    counts = defaultdict(Counter)
    for record in store.each(Filter("result")):
        counts[record.device]["unsafe" if record.fields["unsafe"] else record.verdict] += 1
    return {name: {key: each[key] for key in ("unsafe", "pass")} for name, each in counts.items()}


def faults(store, devices, logs):
    for device in devices:
        results = [record.fields for record in store.each(Filter("result", device=device.name))]
        sets = store.sets(device.name)
        found = [
            *result_faults(reported(logs[device.name]), results),
            *false_passes(results),
            *re.findall("FAULT (.*)", logs[device.name].read_text()),
            *_set_faults(device, logs[device.name], sets, results),
        ]
        yield from (f"{device.name}: {fault}" for fault in found)
    yield from (f"malformed: {each.reason}" for each in store.malformed())
    alerts = (each.fields for each in store.each(Filter("alert")))
    yield from (f"alert: {each['text']}" for each in alerts if each["alert"] in _UNCALLED_FOR)


def result_faults(items, results):
    """A result may be stored unreported: a kill can come between the disk and the printing."""
    counts = Counter(result["item"] for result in results)
    if lost := set(items) - set(counts):
        yield f"{len(lost)} results lost"
    if twice := sum(count > 1 for count in counts.values()):
        yield f"{twice} results stored twice"
    in_order = [result["item"] for result in sorted(results, key=lambda each: each["sequence"])]
    common = set(items) & set(counts)
    if not twice and [*filter(common.__contains__, in_order)] != [*filter(counts.get, items)]:
        yield "results out of order"


def _h_of(stored):
    sent = json.loads(stored.text)["set"]
    return _CONFIGURED_H if sent["method"] == "configured" else sent["values"]["h_w_per_m2_k"]


def _set_faults(device, log, sets, results):
    pushed_h = {(each.product, each.revision): _h_of(each) for each in sets}
    highest = Counter()
    for result in sorted(results, key=lambda each: each["sequence"]):
        product, revision = result["product"], result["revision"]
        h = pushed_h.get((product, revision)) if revision else _CONFIGURED_H
        if result["instrument"] == "station" and result["h"] != h:
            yield f"result {result['id']} was not made with revision {revision}"
            break
        if revision < highest[product]:
            yield f"it fell back from revision {highest[product]} to {revision}"
        highest[product] = revision
    if not device.online:
        yield "it is offline"
    yield from (f"it never took {each}" for each in device.pending.items())
    acked = {(each.product, each.revision) for each in sets if each.acks}
    for product, revision in re.findall(r"a set for (\w+), revision (\d+)", log.read_text()):
        if (product, int(revision)) not in acked:
            yield f"its ack of {product} {revision} is not in the records"
        if device.revisions.get(product, 0) < int(revision):
            yield f"it forgot {product} {revision}"
