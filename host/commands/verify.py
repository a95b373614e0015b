"""`corecast verify`: check results against a piercing probe."""

import argparse
from collections.abc import Iterator
from typing import Any

from edge.console import ANSWERED, add_flags, add_output_flags, answer, flag_values
from host.plots import Plot, add_plot_flag
from host.plots.references import draw_checks
from host.records import verification
from host.records.agreement import Agreement, agreements, allowed_k, error_k
from host.records.database import add_database_flag
from host.records.rows import Filter, Record, Verification, utc_text
from host.records.store import Store, open_store
from shared_models.errors import InputError
from shared_models.fields import Choice, Quantity, Settings, Text
from shared_models.messages import DeviceName
from shared_models.units import TEMPERATURE, TEMPERATURE_DIFFERENCE

EXAMPLE = "corecast verify 3f9a1c07d2e4b865-412 --probe 73.1C --operator QA"

_QUANTITIES = {"core": "core_c", "peak": "peak_core_c"}
_FIELDS = (
    Quantity("probe", "what the probe read in that item's core", TEMPERATURE, (-80.0, 140.0)),
    Quantity(
        "probe_accuracy", "the probe's 95 % half-width", TEMPERATURE_DIFFERENCE, (0.01, 3.0), 0.5
    ),
    Choice("against", "the core as measured, or its later peak", tuple(_QUANTITIES), "core"),
    Text("operator", "who probed it"),
    DeviceName("device", "only this device; without a RESULT, also list its latest results"),
)
_LATEST = 10
_SUSPECT_K = 10.0


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "result", nargs="?", metavar="RESULT", help="the probed result's id; leave out for a report"
    )
    add_flags(parser, "the reading", _FIELDS)
    add_database_flag(parser)
    add_plot_flag(parser, "estimates against the probe")
    add_output_flags(parser, judges=False)


def run(args: argparse.Namespace) -> int:
    plot = Plot(args)
    given = Settings(flag_values(args, _FIELDS), _FIELDS, "--")
    if (args.result is None) != (given["probe"] is None):
        raise InputError(f"a result's id and --probe go together, as in {EXAMPLE}")
    device, reading, latest = given["device"], None, []
    with open_store(args, create=False) as store:
        if args.result is not None:
            reading = _record(store, args, given)
            device = reading["device"]
        elif device:
            results = store.records(Filter(device=device), _LATEST, newest_first=True)
            latest = [_describe(result) for result in results]
        checks = store.verifications(device)
    found = agreements(checks)
    plot.draw(draw_checks, checks)
    devices = [each._asdict() for each in found]
    document = {"format": 1, "verification": reading, "devices": devices, "latest": latest}
    lines = [*(_reading_lines(reading) if reading else ()), *_report(found), *_listing(latest)]
    answer(args, document, lines)
    return ANSWERED


def _record(store: Store, args: argparse.Namespace, given: Settings) -> dict[str, Any]:
    id_ = Text("result", "the result's id").read(args.result.strip())
    result = verification.find_result(store, id_, given["device"])
    check = verification.compare(
        result,
        _QUANTITIES[given["against"]],
        given["probe"],
        given["probe_accuracy"],
        given["operator"],
    )
    if args.probe.strip()[-1].isdigit() and _looks_like_fahrenheit(check):
        raise InputError(f"--probe {check.probe_c:g} looks like °F; end it with F, or with C")
    alerts = verification.record(store, check)
    return check._asdict() | {
        "time": utc_text(check.time),
        "error_k": error_k(check),
        "covered": abs(error_k(check)) <= allowed_k(check),
        "refutes_pass": verification.refutes_pass(result, check),
        "alert": alerts[0].fields["text"] if alerts else None,
    }


def _looks_like_fahrenheit(check: Verification) -> bool:
    converted_c = TEMPERATURE.convert(check.probe_c, "F")
    return abs(converted_c - check.estimate_c) < _SUSPECT_K < abs(error_k(check))


def _describe(result: Record) -> dict[str, Any]:
    core_c = verification.temperature(result, "core_c")
    return {
        "id": result.id,
        "time": utc_text(result.time),
        "core_c": core_c,
        "verdict": result.verdict,
    }


def _reading_lines(reading: dict[str, Any]) -> Iterator[str]:
    yield (
        f"Recorded: the probe read {reading['probe_c']:.1f} °C, "
        f"{'within' if reading['covered'] else 'outside'} the interval of "
        f"{reading['estimate_c']:.1f} ± {reading['estimate_u95_k']:.1f} °C "
        f"and its own ± {reading['probe_u95_k']:.2g} K."
    )
    if reading["refutes_pass"]:
        yield "WARNING: this item passed, but the probe is on the unsafe side of the limit."
    if reading["alert"]:
        yield f"ALERT: {reading['alert']}"
    yield ""


def _report(found: list[Agreement]) -> Iterator[str]:
    if not found:
        yield "No result has been checked against a probe yet."
    for each in found:
        bias = f"bias {each.bias_k:+.2f} K"
        if each.scatter_k is not None:
            bias = (
                f"bias {each.bias_k:+.2f} ± {each.bias_u95_k:.2f} K, scatter {each.scatter_k:.2f} K"
            )
        yield f"{each.device}, {each.product or 'no product'}, revision {each.revision or 0}"
        yield f"  {each.checks} checked: {bias}, {each.coverage * 100:.0f} % within the interval"
        if each.drift:
            yield f"  DRIFT: it {each.drift}."


def _listing(latest: list[dict[str, Any]]) -> Iterator[str]:
    if latest:
        yield "\nLatest results:"
    for each in latest:
        core = "no estimate" if each["core_c"] is None else f"{each['core_c']:.1f} °C"
        yield f"  {each['id']}  {each['time']}  {core:>11}  {each['verdict'] or ''}"
